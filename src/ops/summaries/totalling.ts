// What sumBy and meanBy share.

import { counted } from "../../base/wording";
import { Totals } from "../../query/aggregates/totals";
import type { Receiver, Result } from "../../results/result";
import { keyColumns } from "../../results/rows";
import type { Operand } from "../arguments";
import type { Command, Context, Operator } from "../command";
import { BUCKET, BY, FILL_GAPS, groupingBy, keysOf, onlyOne, PROP, VALUE_EXPR, VALUE_FN } from "../operands";
import { aggregation, completeGroups, measureOf } from "./aggregation";
import { batchesOfGroups, GroupRows, groupsAsSeen, totalColumn } from "./group-rows";

const PATH: Operand = { name: "PATH", help: "the path of the numbers", or: ["prop", "expr", "fn"] };

export const TOTALLING = {
  details:
    "Numeric strings count, and so do true and false where there is no number. Null and missing are skipped, and so is anything else, with a warning.",
  operands: [PATH],
  flags: [PROP, VALUE_EXPR, VALUE_FN, BY, BUCKET, FILL_GAPS],
  memory: "keys",
  readsOnlyPaths: true,
  gives: (args) => (args.has("by") ? "summary" : "number"),
  summarises: true,
} satisfies Partial<Command>;

export function totalling(context: Context, name: "sum" | "mean"): Operator {
  const totals = new Totals(name, context.scope, `${name}By`);
  const whole = onlyOne(
    keysOf(
      context,
      PATH,
      (text) => context.scope.selector(text),
      (selector) => selector,
    ),
    `${name}By`,
    "for several, use stats or aggregate",
  );
  const grouping = groupingBy(context, [whole]);

  const columns = () => ({ order: [...keyColumns(grouping.labels, [name]), name], computed: [name] });
  const unusable = context.scope.occurrences((count, example) => ({
    text: `${name}By skipped ${counted(count, "value")} for not being a number, such as ${example}`,
  }));
  const measures = measureOf([totals], whole, grouping, unusable);

  const passTo = ({ pushBatch }: Receiver) => {
    completeGroups(grouping, measures, context);
    new GroupRows(grouping.table, totalColumn(columns().order, totals), context).emit(
      batchesOfGroups(groupsAsSeen(grouping)),
      pushBatch,
    );
  };
  return {
    ...aggregation(grouping, measures),
    get columns() {
      return columns();
    },
    conclude() {
      for (let group = 0; totals.hasBooleans && group < grouping.table.size; group++) totals.finalize(group);
    },

    result: (): Result =>
      grouping.keys.length > 0 ? { kind: "records", passTo } : { kind: "number", value: totals.finalize(0) ?? null },
  };
}
