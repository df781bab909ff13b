// journalctl writes a message that has control characters, or is not UTF-8, as an array of its bytes.

import { valuesOf } from "../../json/children";
import { stringValue } from "../../json/literal";
import { Kind, kindOf, numberOf, type Value } from "../../json/value";
import { Builder } from "../../kernel/builder";
import { decode } from "../../kernel/utf8";
import { ValuePool } from "../batches/vector";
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

export function isJournalMessage(selector: Selector): boolean {
  const segments = selector instanceof Path ? selector.syntax.segments : [];
  return segments.length === 1 && "name" in segments[0] && segments[0].name === JOURNAL_MESSAGE;
}

/** If the path is journald's message, what gives the texts for a batch of its values. */
export function journalReader(selector: Selector): ((values: Int32Array, size: number) => Int32Array) | undefined {
  if (!isJournalMessage(selector)) return undefined;
  const [text, pool] = [new Builder(), new ValuePool()];
  return (values, size) => {
    pool.clear();
    return values
      .slice(0, size)
      .map((value) => (kindOf(value) === Kind.Array ? pool.add(journalText(value, text)) : value));
  };
}
