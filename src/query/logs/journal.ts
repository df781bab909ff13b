// journalctl writes a message that has control characters, or is not UTF-8, as an array of its bytes.

import { valuesOf } from "../../json/children";
import { stringValue } from "../../json/literal";
import type { JsonRecord } from "../../json/record";
import { Kind, kindOf, numberOf, type Value } from "../../json/value";
import { Builder } from "../../kernel/builder";
import { decode } from "../../kernel/utf8";
import { Path } from "../paths/path";
import type { Selector } from "../paths/selector";

export const JOURNAL_MESSAGE = "MESSAGE";

/** An array of bytes as a string in `builder`. Any other value stays as it is. */
export function journalText(value: Value, builder: Builder): Value {
  if (kindOf(value) !== Kind.Array) return value;
  const codes = valuesOf(value).map((element) => (kindOf(element) === Kind.Number ? Number(numberOf(element)) : NaN));
  if (codes.length === 0 || codes.some((code) => code !== (code & 0xff))) return value;
  return stringValue(decode(Buffer.from(codes), 0, codes.length), builder);
}

/** If the path is journald's message, the same test of its text. */
export function readingJournalBytes(
  selector: Selector,
  test: (value: Value, record: JsonRecord) => boolean,
): typeof test {
  const segments = selector instanceof Path ? selector.syntax.segments : [];
  if (segments.length !== 1 || !("name" in segments[0]) || segments[0].name !== JOURNAL_MESSAGE) return test;
  const text = new Builder();
  return (value, record) => test(journalText(value, text), record);
}
