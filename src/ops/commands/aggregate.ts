import { Flow } from "../../base/flow";
import { membersOf } from "../../json/children";
import { JsonRecord } from "../../json/record";
import { Kind, kindOf, MISSING, type Value } from "../../json/value";
import { Ascii } from "../../kernel/ascii";
import { Builder } from "../../kernel/builder";
import type { Column } from "../../query/formula/contract";
import type { Grouping } from "../../query/keys/grouping";
import { splitList, splitNamed } from "../../query/syntax/splitting";
import type { Emit } from "../../results/result";
import { keyColumns } from "../../results/rows";
import { ByteList } from "../../tables/byte-list";
import type { Operand } from "../arguments";
import { defineCommand } from "../command";
import { BUCKET, BY, FILL_GAPS, groupingOf, keysBy } from "../operands";
import { groupedState } from "../summaries/aggregators";
import { fillGaps } from "../summaries/gaps";
import { leavesAsSeen } from "../summaries/group-order";
import { type ListFigure, listFigure } from "../summaries/list-figures";

const COLUMNS: Operand = { name: "COLUMNS", help: "formulas such as n=count(),slowest=max(ms)" };

export const aggregate = defineCommand({
  name: "aggregate",
  aliases: ["agg", "summarize"],
  summary: "Compute columns over all records, or over each group",
  details:
    "In a column, a function such as sum or max goes over all the records of a group, and count() counts them. " +
    "A column with no name is named as typed, but the members of an object become columns.",
  examples: [
    "jsontool aggregate 'n=count(),slowest=max(ms)' --by service app.log",
    "jsontool aggregate 'span=(max(time) - min(time))' app.log",
    "jsontool countBy service,level then aggregate 'fromPairs(level, count)' --by service -o table app.log",
  ],
  operands: [COLUMNS],
  flags: [BY, BUCKET, FILL_GAPS],
  memory: "values",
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
    const columns = items.map(({ name, text }, index): NamedColumn => {
      const column = scope.column(text, keys);
      const figures = column.calls.map((call) => listFigure(call, scope.zone, context.isInLane));
      return { name: names[index], spreads: name === undefined, column, figures };
    });
    const calls = columns.flatMap(({ column }) => column.calls);
    const figures = columns.flatMap((each) => each.figures);
    const followed = columns.flatMap(({ column }) => column.axes);
    const grouping = groupingOf(context, keys, { followed, keepsOrder: true });
    const keyNames = keyColumns(grouping.labels, names);
    const add = (leaf: number, record: JsonRecord) => {
      for (let index = 0; index < calls.length; index++) {
        figures[index].group = leaf;
        calls[index].feed(figures[index], record);
      }
    };
    const compute = () => {
      fillGaps(grouping, context);
      for (const figure of figures) figure.prepare?.(grouping.leafCount);
      return computeRows(grouping, keyNames, columns);
    };
    let final: ByteList | undefined;
    return {
      kind: "fold",
      state: groupedState(
        grouping,
        figures.map(({ aggregator }) => aggregator),
      ),
      columns: { order: [...keyNames, ...names], figures: names },
      push(record) {
        grouping.assign(record, add);
        return Flow.More;
      },
      conclude() {
        final = compute();
      },
      result: () => ({ kind: "records", each: (emit) => emitRows(final ?? compute(), emit) }),
    };
  },
});

interface NamedColumn {
  readonly name: string;
  /** If it is an object, its members are the columns. */
  readonly spreads: boolean;
  readonly column: Column;
  readonly figures: readonly ListFigure[];
}

function computeRows(grouping: Grouping, keyNames: readonly string[], columns: readonly NamedColumn[]): ByteList {
  const [rows, json, row] = [new ByteList(), new Builder(), new JsonRecord()];
  const names = [...keyNames, ...columns.map(({ name }) => name)];
  const labels = names.map((name) => new Builder().name(name));
  const put = (position: number, value: Value) => {
    json.separate().append(labels[position]);
    return value === MISSING ? json.text("null") : json.value(value);
  };
  for (const leaf of leavesAsSeen(grouping)) {
    json.clear().byte(Ascii.OpenBrace);
    const lineage = grouping.lineage(leaf);
    for (let depth = 0; depth < lineage.length; depth++) {
      const key = grouping.levels[depth].firstValue(lineage[depth]);
      if (key !== MISSING) put(depth, key);
    }
    let taken: Set<string> | undefined;
    for (let index = 0; index < columns.length; index++) {
      const { spreads, column, figures } = columns[index];
      for (const figure of figures) figure.group = leaf;
      const value = column.result(figures, row);
      if (!spreads || kindOf(value) !== Kind.Object) put(keyNames.length + index, value);
      else {
        taken ??= new Set(names);
        appendMembers(json, value, taken);
      }
    }
    json.byte(Ascii.CloseBrace);
    row.index = rows.add(json.start, json.end) + 1;
  }
  for (const builder of [json, ...labels]) builder.release();
  return rows;
}

/** A name that is taken gets a trailing `_`. */
function appendMembers(json: Builder, object: Value, taken: Set<string>): void {
  for (let [name, value] of membersOf(object)) {
    while (taken.has(name)) name += "_";
    taken.add(name);
    json.separate().name(name).value(value);
  }
}

function emitRows(rows: ByteList, emit: Emit): void {
  const [json, row] = [new Builder(), new JsonRecord()];
  while (row.index < rows.length && emit(row.show(rows.appendTo(json.clear(), row.index))) === Flow.More) row.index++;
  json.release();
}
