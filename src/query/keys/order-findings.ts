// Signs that a sort does not order as the user meant it to.

import { counted, shellWord } from "../../base/wording";
import { isNil } from "../../json/value";
import { Tally, uncounted } from "../../merging/tally";
import { showValue } from "../findings/finding";
import { OrderAdvice, type OrderUse } from "../findings/order-advice";
import type { Watch } from "../findings/watch";
import { Path } from "../paths/path";
import type { Scope } from "../scope";
import type { SortKey, SortMeasure } from "./order";

/** The key, with what looks at its values. */
export function advised(key: SortKey, scope: Scope, use: Pick<OrderUse, "numbers" | "isSortKey"> = {}): SortKey {
  const { selector, isNumeric, isVersion, measure } = key;
  const { label } = selector;
  if (use.isSortKey && selector instanceof Path && !selector.isSingle) scope.watchChosen(watchSeveralValues(selector));
  if (measure) return { ...key, advice: warningOfUnread(measure, label, scope) };
  const numbers = use.numbers ?? (isNumeric ? "as typed" : undefined);
  const isSortKey = use.isSortKey && selector instanceof Path;
  return isVersion ? key : { ...key, advice: new OrderAdvice(scope, { label, numbers, isSortKey }) };
}

export function unadvised(key: SortKey): SortKey {
  return { ...key, advice: undefined };
}

function warningOfUnread({ read, hint }: SortMeasure, label: string, scope: Scope): SortKey["advice"] {
  const unread = scope.occurrences((count, example) => ({
    text: `${label}: ${counted(count, "value")} could not be ordered, such as ${example}`,
    hint,
  }));
  return {
    see(value, at) {
      if (!isNil(value) && Number.isNaN(read(value))) unread.add(at, value);
    },
  };
}

function watchSeveralValues(path: Path): Watch {
  const clues = new Tally();
  let text: string | undefined;
  return {
    clues,
    isSettledBy(record) {
      if (clues.count > 0) return false;
      const values = uncounted(() => path.all(record));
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
