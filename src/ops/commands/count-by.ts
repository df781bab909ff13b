import { Flow } from "../../base/flow";
import { counted } from "../../base/wording";
import type { JsonRecord } from "../../json/record";
import { isNil, type Numeric } from "../../json/value";
import type { Selector } from "../../query/paths/selector";
import { numericOf } from "../../query/scalars/numbers";
import type { Scope } from "../../query/scope";
import type { GroupVisitor } from "../../results/groups";
import { columnsOf } from "../../results/rows";
import { defineCommand } from "../command";
import { BUCKET, FILL_GAPS, groupingOf, KEY_EXPR, KEY_FN, KEYS, PROP, selectorsOf } from "../operands";
import type { Aggregator } from "../summaries/aggregators";
import { GroupCounts, groupedState } from "../summaries/aggregators";
import { fillGaps } from "../summaries/gaps";
import { groupAt, leavesBySize } from "../summaries/group-order";
import { Sums } from "../summaries/sums";

export const countBy = defineCommand({
  name: "countBy",
  summary: "Count the records by key, largest first",
  examples: [
    "jsontool countBy level app.log",
    "jsontool countBy time --bucket 5m app.log",
    "jsontool countBy service --weight ms app.log",
  ],
  operands: [KEYS],
  flags: [
    PROP,
    KEY_EXPR,
    KEY_FN,
    BUCKET,
    FILL_GAPS,
    { name: "weight", value: "PATH", help: "add this number instead of 1" },
  ],
  summarises: true,
  memory: "keys",
  gives: "counts",
  start(context) {
    const { args, scope, demand } = context;
    const keys = selectorsOf(context, KEYS);
    const weight = args.parsed("weight", (text) => scope.selector(text));
    const grouping = groupingOf(context, keys, { followed: weight?.movement?.axes });
    const { labels } = grouping;
    const totals = weight ? weights(grouping.following(weight), scope) : counts();
    const visit = (visitor: GroupVisitor) => {
      fillGaps(grouping, context);
      for (const leaf of leavesBySize(grouping, (each) => Number(totals.of(each)), demand.groups)) {
        visitor.begin(groupAt(grouping, leaf, totals.of(leaf)));
        if (visitor.end() === Flow.Enough) return;
      }
    };
    return {
      kind: "fold",
      state: groupedState(grouping, [totals.aggregator]),
      columns: columnsOf({ labels, hasItems: false }),
      push(record) {
        grouping.assign(record, totals.add);
        return Flow.More;
      },
      result: () => ({ kind: "groups", groups: { labels, hasItems: false, visit } }),
    };
  },
});

interface Totals {
  readonly aggregator: Aggregator;
  add(leaf: number, record: JsonRecord): void;
  of(leaf: number): Numeric;
}

function counts(): Totals {
  const aggregator = new GroupCounts();
  return { aggregator, add: (leaf) => aggregator.add(leaf), of: (leaf) => aggregator.total(leaf) };
}

function weights(weight: Selector, scope: Scope): Totals {
  const sums = new Sums();
  const unfit = scope.misfits((count, example) => ({
    text: `--weight ${weight.label}: ${counted(count, "value")} added nothing for not being a number, such as ${example}`,
  }));
  return {
    aggregator: sums,
    add(leaf, record) {
      for (const value of weight.isSingle ? [weight.get(record)] : weight.all(record)) {
        const number = numericOf(value);
        if (!Number.isNaN(number)) sums.add(leaf, number);
        else if (!isNil(value)) unfit.add(record, value);
      }
    },
    of: (leaf) => sums.total(leaf),
  };
}
