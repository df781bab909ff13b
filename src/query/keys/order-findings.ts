// Signs that a sort does not order as the user meant it to.

import { shellWord } from "../../base/wording";
import { isNil, Kind, kindOf } from "../../json/value";
import { Tally } from "../../merging/tally";
import { showExample, showValue } from "../findings/finding";
import type { Watch } from "../findings/watch";
import { Path } from "../paths/path";
import { numericOf } from "../scalars/numbers";
import { versionKeyOf } from "../scalars/versions";
import type { Scope } from "../scope";
import type { SortKey } from "./order";

export function watchSortKeys(scope: Scope, keys: readonly SortKey[]): void {
  for (const { selector, isNumeric, isVersion } of keys) {
    if (!(selector instanceof Path)) continue;
    if (!isVersion) scope.watchChosen(isNumeric ? watchForNumber(selector) : watchNumericStrings(selector));
    if (!selector.isSingle) scope.watchChosen(watchSeveralValues(selector));
  }
}

function watchNumericStrings(path: Path): Watch {
  const clues = new Tally();
  const finding = {
    text: `every ${path.text} is a number in a string, and strings sort as text: "10" before "9"`,
    hint: `to sort them as numbers, write ${shellWord(`${path.text}:num`)}`,
  };
  return {
    clues,
    isSettledBy(record) {
      const value = path.get(record);
      if (isNil(value)) return false;
      if (kindOf(value) !== Kind.String || Number.isNaN(numericOf(value))) return true;
      clues.add();
      return false;
    },
    finding: () => (clues.count > 0 ? finding : undefined),
  };
}

function watchForNumber(path: Path): Watch {
  const clues = new Tally();
  let example = "";
  let hint = "";
  return {
    clues,
    isSettledBy(record) {
      const values = path.isSingle ? [path.get(record)] : path.all(record);
      if (values.some((value) => kindOf(value) === Kind.Number || !Number.isNaN(numericOf(value)))) return true;
      const value = values.find((each) => !isNil(each));
      if (value === undefined || !clues.add()) return false;
      example = showExample(record, value);
      hint =
        versionKeyOf(value) === undefined
          ? ":num reads only strings that hold a number and nothing else"
          : `to sort versions, write ${shellWord(`${path.text}:version`)}`;
      return false;
    },
    finding: () =>
      clues.count === 0
        ? undefined
        : { text: `no ${path.text} is a number, so :num changes nothing; the first is ${example}`, hint, isNote: true },
  };
}

function watchSeveralValues(path: Path): Watch {
  const clues = new Tally();
  let text: string | undefined;
  return {
    clues,
    isSettledBy(record) {
      if (clues.count > 0) return false;
      const values = path.all(record);
      if (values.length < 2) return false;
      clues.add();
      text = `${path.text} has several values at ${record.place}; the sort used the first, ${showValue(values[0])}, and the rest only for ties`;
      return false;
    },
    finding() {
      const hint = `to sort by the greatest or the least, write ${shellWord(`max(${path.text})`)} or ${shellWord(`min(${path.text})`)}`;
      return text === undefined ? undefined : { text, hint, isNote: true };
    },
  };
}
