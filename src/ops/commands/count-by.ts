import { Flow } from "../../base/flow";
import { counted } from "../../base/wording";
import type { Batch } from "../../json/batch";
import type { Measures } from "../../query/aggregates/aggregate";
import { Counts, countingRecords } from "../../query/aggregates/counts";
import { Sums } from "../../query/aggregates/numbers";
import type { Grouping } from "../../query/keys/grouping";
import type { Selector } from "../../query/paths/selector";
import type { Scope } from "../../query/scope";
import type { GroupVisitor } from "../../results/groups";
import { columnsOf } from "../../results/rows";
import { defineCommand } from "../command";
import { BUCKET, FILL_GAPS, groupingOf, KEY_EXPR, KEY_FN, KEYS, PROP, selectorsOf } from "../operands";
import { aggregation, completeGroups, measureOf } from "../summaries/aggregation";
import { batchesOfGroups, GroupRows, groupAt, groupsBySize, totalColumn } from "../summaries/group-rows";

export const countBy = defineCommand({
  name: "countBy",
  summary: "Count the records by key, largest first",
  details: "It writes one object. A command after it, and -o csv or table, get a row with a count for each key.",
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
  readsOnlyPaths: true,
  gives: "counts",
  start(context) {
    const { args, scope, demand } = context;
    const keys = selectorsOf(context, KEYS);
    const weight = args.parsed("weight", (text) => scope.selector(text));
    const grouping = groupingOf(context, keys, weight?.movement?.axes);

    const [totals, measures] = weight ? weighing(weight, grouping, scope) : counting();
    const columns = () => columnsOf({ labels: grouping.labels, hasItems: false });
    const inOrder = () => {
      completeGroups(grouping, measures, context);
      return groupsBySize(grouping, (group) => Number(totals.finalize(group)), demand.groups);
    };
    const rows = (emit: (batch: Batch) => Flow) =>
      new GroupRows(grouping.table, totalColumn(columns().order, totals), context).emit(
        batchesOfGroups(inOrder()),
        emit,
      );
    const visit = (visitor: GroupVisitor) => {
      for (const group of inOrder()) {
        visitor.begin(groupAt(grouping, group, totals.finalize(group)));
        if (visitor.end() === Flow.Enough) return;
      }
    };
    return {
      ...aggregation(grouping, measures),
      get columns() {
        return columns();
      },
      result: () => ({ kind: "groups", groups: { labels: grouping.labels, hasItems: false, visit, rows } }),
    };
  },
});

function counting(): [Counts, Measures] {
  const counts = new Counts();
  return [counts, countingRecords(counts)];
}

function weighing(weight: Selector, grouping: Grouping, scope: Scope): [Sums, Measures] {
  const sums = new Sums();
  const unusable = scope.occurrences((count, example) => ({
    text: `--weight ${weight.label}: ${counted(count, "value")} added nothing for not being a number, such as ${example}`,
  }));
  return [sums, measureOf([sums], weight, grouping, unusable)];
}
