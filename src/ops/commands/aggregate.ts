import type { Batch } from "../../json/batch";
import { splitList, splitNamed } from "../../query/syntax/splitting";
import { keyColumns } from "../../results/rows";
import type { Operand } from "../arguments";
import { defineCommand } from "../command";
import { BUCKET, BY, FILL_GAPS, groupingOf, keysBy } from "../operands";
import { aggregation, completeGroups } from "../summaries/aggregation";
import { batchesOfGroups, GroupRows, groupsAsSeen } from "../summaries/group-rows";

const COLUMNS: Operand = { name: "COLUMNS", help: "formulas such as n=count(),slowest=max(ms)" };

export const aggregate = defineCommand({
  name: "aggregate",
  aliases: ["agg", "summarize"],
  summary: "Compute columns over all records, or over each group",
  details:
    "In a column, a function such as sum or max goes over all the records of a group, and count() counts them. " +
    "An unnamed column is named by its formula. If it gives an object, each member becomes a column.",
  examples: [
    "jsontool aggregate 'n=count(),slowest=max(ms)' --by service app.log",
    "jsontool aggregate 'span=(max(time) - min(time))' app.log",
    "jsontool countBy service,level then aggregate 'fromPairs(level, count)' --by service -o table app.log",
  ],
  operands: [COLUMNS],
  flags: [BY, BUCKET, FILL_GAPS],
  memory: "values",
  readsOnlyPaths: true,
  gives: "summary",
  summarises: true,
  start(context) {
    const { args, scope } = context;
    const keys = keysBy(context);
    const items = splitList(args.operand(COLUMNS.name)).map(splitNamed);
    const names = keyColumns(
      items.map(({ name, text }) => name ?? text),
      [],
    );
    const columns = scope.columns(
      items.map(({ text }) => text),
      keys,
    );
    const grouping = groupingOf(context, keys, columns.axes);
    const order = () => [...keyColumns(grouping.labels, names), ...names];
    const spreads = items.map(({ name }) => name === undefined);
    const createRows = () =>
      new GroupRows(grouping.table, { names: order(), results: (groups) => columns.results(groups), spreads }, context);
    const inOrder = () => {
      completeGroups(grouping, columns, context);
      return batchesOfGroups(groupsAsSeen(grouping));
    };
    let final: { rows: GroupRows; groups: Batch[] } | undefined;
    return {
      ...aggregation(grouping, columns),
      get columns() {
        return { order: order(), computed: names };
      },
      conclude() {
        final = { rows: createRows(), groups: inOrder() };
        final.rows.rehearse(final.groups);
      },
      result: () => ({
        kind: "records",
        passTo: ({ pushBatch }) => (final?.rows ?? createRows()).emit(final?.groups ?? inOrder(), pushBatch),
      }),
    };
  },
});
