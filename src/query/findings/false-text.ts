// The text "false", as a cell of CSV has it, is truthy. Whatever takes the truth of a value shows it to this.

import { shorten } from "../../base/wording";
import { stringOf } from "../../json/value";
import { Ascii } from "../../kernel/ascii";
import { Computed } from "../../kernel/batch-layout";
import { bytes } from "../../kernel/heap";
import type { ValueObserver, Vector } from "../batches/vector";
import type { Scope } from "../scope";

function isFalseText(vector: Vector, position: number): boolean {
  const value = vector.values[position];
  if (value < 0) {
    const datum = value === Computed.Other ? vector.get(position) : undefined;
    return typeof datum === "string" && /^false$/i.test(datum);
  }
  const mayBe =
    bytes[value] === Ascii.Quote &&
    (bytes[value + 1] | Ascii.CaseBit) === Ascii.LowerF &&
    bytes[value + 6] === Ascii.Quote;
  return mayBe && /^false$/i.test(stringOf(value));
}

export function notingFalseText(
  scope: Scope,
  source: string,
  hint = "compare it, as in x == true; in CSV and TSV, --infer reads true and false",
): ValueObserver {
  const examples = scope.occurrences((_, example) => ({
    text: `text is truthy, so ${shorten(source)} took ${example} for true`,
    hint,
    isNote: true,
  }));
  return (values, size, at) => {
    if (examples.hasExample) return;
    for (let position = 0; position < size; position++) {
      if (isFalseText(values, position)) return examples.add(at(position), values.jsonAt(position));
    }
  };
}
