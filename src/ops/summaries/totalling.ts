// What sumBy and meanBy share.

import { Flow } from "../../base/flow";
import { counted } from "../../base/wording";
import type { JsonRecord } from "../../json/record";
import { isNil, type Numeric, type Value } from "../../json/value";
import { numericOf } from "../../query/scalars/numbers";
import type { Emit, Result } from "../../results/result";
import { RowBuilder } from "../../results/row-builder";
import { beginRow, keyColumns } from "../../results/rows";
import type { Operand } from "../arguments";
import type { Command, Context, Operator } from "../command";
import { BUCKET, BY, FILL_GAPS, groupingBy, onlyOne, PROP, selectorsOf, VALUE_EXPR, VALUE_FN } from "../operands";
import { type Aggregator, groupedState } from "./aggregators";
import { fillGaps } from "./gaps";
import { groupAt, leavesAsSeen } from "./group-order";

const PATH: Operand = { name: "PATH", help: "the path of the numbers", or: ["prop", "expr", "fn"] };

export const TOTALLING = {
  details: "Numeric strings count. Null and missing are skipped, and so is anything else, with a warning.",
  operands: [PATH],
  flags: [PROP, VALUE_EXPR, VALUE_FN, BY, BUCKET, FILL_GAPS],
  memory: "keys",
  gives: (args) => (args.has("by") ? "summary" : "number"),
  summarises: true,
} satisfies Partial<Command>;

interface Totals extends Aggregator {
  add(group: number, number: Numeric): void;
  total(group: number): Numeric | undefined;
}

export function totalling(context: Context, name: "sum" | "mean", totals: Totals): Operator {
  const whole = onlyOne(selectorsOf(context, PATH), `${name}By`, "for several, use stats or aggregate");
  const grouping = groupingBy(context, [whole]);
  const selector = grouping.following(whole);
  const keys = keyColumns(grouping.labels, [name]);
  const unfit = context.scope.misfits((count, example) => ({
    text: `${name}By skipped ${counted(count, "value")} for not being a number, such as ${example}`,
  }));
  const addValue = (leaf: number, value: Value, record: JsonRecord) => {
    const number = numericOf(value);
    if (!Number.isNaN(number)) totals.add(leaf, number);
    else if (!isNil(value)) unfit.add(record, value);
  };
  const add = (leaf: number, record: JsonRecord) => {
    if (selector.isSingle) addValue(leaf, selector.get(record), record);
    else for (const value of selector.all(record)) addValue(leaf, value, record);
  };
  const each = (emit: Emit) => {
    fillGaps(grouping, context);
    const row = new RowBuilder(emit);
    for (const leaf of leavesAsSeen(grouping)) {
      beginRow(row, keys, groupAt(grouping, leaf, 0));
      row.name(name);
      row.scalar(totals.total(leaf) ?? null);
      if (row.close() === Flow.Enough) return;
    }
  };
  return {
    kind: "fold",
    state: groupedState(grouping, [totals]),
    columns: { order: [...keys, name], figures: [name] },
    push(record) {
      grouping.assign(record, add);
      return Flow.More;
    },
    result: (): Result =>
      keys.length > 0 ? { kind: "records", each } : { kind: "number", value: totals.total(0) ?? null },
  };
}
