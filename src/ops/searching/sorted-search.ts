import { Flow } from "../../base/flow";
import { counted } from "../../base/wording";
import { jsonOrText } from "../../json/literal";
import type { JsonRecord } from "../../json/record";
import { Kind, kindOf } from "../../json/value";
import { Builder } from "../../kernel/builder";
import { OrderAdvice } from "../../query/findings/order-advice";
import { appendOrder, isUnordered } from "../../query/keys/order";
import { compareKeys } from "../../tables/sorted-runs";
import type { Flag, Operand } from "../arguments";
import type { Context, Operator } from "../command";

export const SOUGHT: Operand = { name: "VALUE", help: "JSON, or else text" };
export const SORTED_BY: Flag = {
  name: "prop",
  short: "p",
  value: "PATH",
  help: "the path that the records are sorted by (default: .)",
  replacesCondition: true,
};

export function sortedSearch({ args, scope }: Context, which: "first" | "last"): Operator {
  const path = scope.selector(args.value("prop") ?? ".");
  const sought = appendOrder(new Builder(), jsonOrText(args.operand(SOUGHT.name)), false, scope.zone);
  const disorder = scope.occurrences((count, example) => ({
    text: `the records are not sorted by ${path.label}: ${counted(count, "value")} came too late, such as ${example}`,
    hint: "put sortBy … then before the search",
  }));
  let [key, previous] = [new Builder(), new Builder()];
  const compare = (record: JsonRecord) =>
    compareKeys(appendOrder(key.clear(), path.get(record), false, scope.zone), sought);
  const advice = new OrderAdvice(scope, { label: path.label });
  let index = 0;
  let found = -1;
  return {
    kind: "sequence",
    mayStop: true,
    push(record) {
      const order = compare(record);
      if (advice.wantsStrings && kindOf(path.get(record)) === Kind.String) advice.see(path.get(record), record);
      if (compareKeys(key, previous) < 0) disorder.add(record, path.get(record));
      if (order === 0) found = index;
      index++;
      // Reading on past records without the path lets a mistyped one be noticed.
      const isSettled = order === 0 ? which === "first" : order > 0 && (found !== -1 || !isUnordered(key));
      [key, previous] = [previous, key];
      return isSettled ? Flow.Enough : Flow.More;
    },
    result: () => ({ kind: "number", value: found, isFalse: found === -1 }),
    search: {
      canSkipTo: (record) => (which === "first" ? compare(record) < 0 : compare(record) <= 0),
      skipped(count) {
        index = count;
      },
    },
  };
}
