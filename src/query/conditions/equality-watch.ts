// Notices an `=` that never holds, when there is a sign that it was mistyped.

import { isNil, Kind, kindOf } from "../../json/value";
import { Tally } from "../../merging/tally";
import { type Finding, showExample } from "../findings/finding";
import type { Watch } from "../findings/watch";
import type { Selector } from "../paths/selector";
import type { ConditionSyntax } from "../syntax/tree";
import { isRange } from "./bounds";
import { alternativesOf, literalEquals } from "./equality";
import { anyOf, orAnElement, type ValueTest } from "./value-test";

/** Values that look like syntax but are read as text, with what was probably meant. */
const LOOKALIKES: readonly (readonly [RegExp, string])[] = [
  [/^[[{]/, "to compare with an array or object, use --match; to test for one element, write it bare"],
  [/^[<>]/, "the orderings are written <= and >="],
  [/&&|\|\|| (and|or) /i, "give each test its own --where, with --any if one is enough"],
  [/^\d+(x+|\*)$/i, "for a range, write both ends: 500..599"],
  [/^-?[\d.]+, /, "write a list without spaces: 4,5"],
  [/^(\+|-?\.)\d+$/, "write a number as JSON does: 0.5, 7"],
  [/\d ?\.\. ?\d/, "a range has no spaces, and both ends are numbers, or both are real times"],
];

/** What SQL or a shell would make of a value. On a field with text, it may also be meant as it is. */
const HABITS: readonly (readonly [RegExp, string])[] = [
  [/(&&|\|\|| and | or ) *[\w.[\]]+ *(!?[=~]|[<>])/i, "give each test its own --where, with --any if one is enough"],
  [/^[%*].*[a-z]|[a-z].*[%*]$/i, "= has no wildcards; use a regular expression, as in 'name~^A'"],
];

export function watching(
  path: Selector,
  clues: Tally,
  settles: ValueTest,
  finding: () => Finding | undefined,
): Required<Watch> {
  return {
    clues,
    isSettledBy: (record) =>
      path.isSingle ? settles(path.get(record), record) : path.all(record).some((value) => settles(value, record)),
    finding,
  };
}

/** For a value such as `5xx` or `["a"]`, which is text, on a field that holds something else. On text it is a note. */
export function watchLookalike({ text, operand }: ConditionSyntax, path: Selector): Watch | undefined {
  const [lookalike, habit] = [LOOKALIKES, HABITS].map((table) => table.find(([pattern]) => pattern.test(operand))?.[1]);
  if ((lookalike ?? habit) === undefined || alternativesOf(operand).some(isRange)) return undefined;
  const equals = orAnElement(anyOf(alternativesOf(operand).map((member) => literalEquals(member, true))));
  const clues = new Tally();
  let finding: Finding | undefined;
  const holds: ValueTest = (value, at) => {
    const isNote = kindOf(value) === Kind.String && !operand.includes("..");
    const hint = isNote ? habit : lookalike;
    if (hint !== undefined && !isNil(value) && clues.add()) {
      const outcome = isNote ? "which no value equals" : "and never holds";
      finding = {
        text: `${text} compares with plain text, ${outcome}; it found ${showExample(at, value)}`,
        hint,
        isNote,
      };
    }
    return equals(value, at);
  };
  return watching(path, clues, holds, () => finding);
}
