// Writes a row for each group of a summary, a batch of groups at a time.

import { Flow } from "../../base/flow";
import { Batch } from "../../json/batch";
import { membersOf } from "../../json/children";
import { BATCH_SIZE, countUp } from "../../json/lists";
import { JsonRecord } from "../../json/record";
import { Kind, kindOf, MISSING, type Numeric, type Value } from "../../json/value";
import { ValueBatches } from "../../json/value-batches";
import { valuesOnLines } from "../../json/value-lines";
import { Ascii } from "../../kernel/ascii";
import { Builder } from "../../kernel/builder";
import { uncounted } from "../../merging/tally";
import type { Counts } from "../../query/aggregates/counts";
import type { Sums } from "../../query/aggregates/numbers";
import type { Totals } from "../../query/aggregates/totals";
import { ColumnBatch } from "../../query/batches/column-batch";
import { inTurn } from "../../query/batches/evaluation";
import { Vector } from "../../query/batches/vector";
import type { GroupTable } from "../../query/keys/group-table";
import type { Grouping } from "../../query/keys/grouping";
import { appendNumber, appendOrder, appendText } from "../../query/keys/order";
import type { Group } from "../../results/groups";
import type { Demand } from "../../results/result";
import { ByteList } from "../../tables/byte-list";
import { RowWriter } from "../../tables/key-list";
import { sortedOrder } from "../../tables/sorted-runs";
import type { Context } from "../command";

/** The columns that follow the keys. */
export interface RowColumns {
  /** Those of the keys, and then of the columns. */
  readonly names: readonly string[];
  /** Each column's values, for a batch whose `rows` are the numbers of groups. */
  results(groups: Batch): readonly Vector[];
  /** Where this is set and the value is an object, its members are the columns. */
  readonly spreads?: readonly boolean[];
}

/** One column: the results of an aggregate that needs no formula around it. */
export function totalColumn(names: readonly string[], totals: Counts | Sums | Totals): RowColumns {
  const vector = new Vector();
  const results = ({ size, rows }: Batch) => {
    if (totals.finalizeAll(rows, size, vector)) return [vector];
    vector.reset(size);
    for (let position = 0; position < size; position++) vector.put(position, totals.finalize(rows[position]));
    return [vector];
  };
  return { names, results };
}

/** The JSON of each value, or numbers that have not been written yet. */
type Column = Int32Array | Vector;

export class GroupRows {
  private readonly writer: RowWriter;
  private readonly batches: ValueBatches;
  private readonly json = new Builder();
  /** Most summaries are one batch, which is then computed only once. */
  private last: { readonly groups: Batch; readonly values: Column[] } | undefined;

  constructor(
    private readonly table: GroupTable,
    private readonly columns: RowColumns,
    private readonly context: Pick<Context, "names" | "demand">,
  ) {
    this.writer = new RowWriter(columns.names);
    this.batches = new ValueBatches(context.names);
  }

  /** Computes the columns only for their warnings and errors, which must come before the first row. */
  rehearse(groups: readonly Batch[]): void {
    for (const batch of groups) inTurn(batch, this.compute, () => Flow.More);
  }

  emit(groups: readonly Batch[], emit: (rows: Batch) => Flow): void {
    const compute = (batch: Batch) => uncounted(() => this.compute(batch));
    const names = this.columns.names.slice(this.table.width);
    const give = (computed: readonly Column[], part: Batch) => {
      const numbers = computed.flatMap((column, index) =>
        column instanceof Vector ? [[names[index], column] as const] : [],
      );
      return emit(new ColumnBatch(part.size, new Map(numbers), () => this.records(computed, part)));
    };
    for (const batch of groups) if (inTurn(batch, compute, give) === Flow.Enough) return;
  }

  private records(computed: readonly Column[], groups: Batch): Batch {
    const { size } = groups;
    const json = computed.map((column) => (column instanceof Vector ? column.json(size) : column));
    const isIndexed = !this.context.demand.takesRecordsWhole;
    return this.batches.ofLines(this.write(json, groups), size, isIndexed, (view, position) => {
      view.index = groups.record(position).index;
      return view;
    });
  }

  private readonly compute = (groups: Batch): Column[] => {
    if (this.last?.groups === groups) return this.last.values;
    this.last = undefined;
    const columnOf = (vector: Vector) => (vector.areSafeNumbers(groups.size) ? vector : vector.jsonOrNull(groups.size));
    this.last = { groups, values: this.columns.results(groups).map(columnOf) };
    return this.last.values;
  };

  /** Returns where each line starts, and where the last ends. */
  private write(computed: readonly Int32Array[], { size, rows }: Batch): Int32Array {
    const { table, json } = this;
    const { names, spreads = [] } = this.columns;
    const values = [...names.slice(0, table.width).map((_, depth) => table.values(rows, size, depth)), ...computed];
    const isObject = (value: Value) => kindOf(value) === Kind.Object;
    if (!computed.some((list, column) => spreads[column] && list.subarray(0, size).some(isObject))) {
      return this.writer.write(values, size, json.clear());
    }
    json.clear();
    for (let position = 0; position < size; position++) {
      const row = values.map((list) => list[position]);
      appendSpreadRow(json, names, row, (value, column) => spreads[column - table.width] && isObject(value));
    }
    return Int32Array.of(...valuesOnLines(json), json.end);
  }
}

/** Batches whose `rows` are the numbers of these groups. A warning names a group by its row. */
export function batchesOfGroups(order: Uint32Array): Batch[] {
  const row = new JsonRecord();
  return Array.from({ length: Math.ceil(order.length / BATCH_SIZE) }, (_, number) => {
    const first = number * BATCH_SIZE;
    const size = Math.min(BATCH_SIZE, order.length - first);
    return new Batch(size, new Int32Array(order.buffer, order.byteOffset + 4 * first, size), (position) => {
      row.index = first + position;
      return row;
    });
  });
}

/** The members of an object that is spread become columns. A name that is taken gets a trailing `_`. */
function appendSpreadRow(
  json: Builder,
  names: readonly string[],
  values: readonly Value[],
  isSpread: (value: Value, column: number) => boolean,
): void {
  const taken = new Set(names);
  json.byte(Ascii.OpenBrace);
  for (const [column, value] of values.entries()) {
    if (!isSpread(value, column) && value !== MISSING) json.separate().name(names[column]).value(value);
    for (let [name, member] of isSpread(value, column) ? membersOf(value) : []) {
      while (taken.has(name)) name += "_";
      taken.add(name);
      json.separate().name(name).value(member);
    }
  }
  json.byte(Ascii.CloseBrace).byte(Ascii.LineFeed);
}

// The orders in which groups are given, and a group as a result shows it.

export function groupAt({ table, gaps }: Grouping, group: number, count: Numeric): Group {
  return {
    lineage: table.lineage(group),
    count,
    isGap: count === 0 && gaps.has(group),
    value: (key) => table.value(group, key),
    name: (key) => table.name(group, key),
  };
}

/** Appends the order that --sort-keys or --bucket asks for at this depth. Returns whether there is one. */
export function appendAskedOrder(
  key: Builder,
  grouping: Grouping,
  depth: number,
  group: number,
  byName: boolean,
): boolean {
  const byBucket = depth === 0 && grouping.isBucketed;
  if (byName) appendText(key, grouping.table.name(group, depth));
  else if (byBucket) appendOrder(key, grouping.table.value(group, depth));
  return byName || byBucket;
}

/** The groups by the keys that `appendKey` gives them, and then as first seen. */
function groupsBy({ table }: Grouping, appendKey: (key: Builder, group: number) => void): Uint32Array {
  const [keys, key] = [new ByteList(), new Builder()];
  for (let group = 0; group < table.size; group++) {
    appendKey(key.clear(), group);
    keys.add(key.start, key.end);
  }
  key.release();
  return sortedOrder(keys);
}

/** By bucket if there is one, and otherwise as first seen. */
export function groupsAsSeen(grouping: Grouping): Uint32Array {
  const { size } = grouping.table;
  if (!grouping.isBucketed) return new Uint32Array(countUp(new Int32Array(size), 0, size, 0, 1).buffer);
  return groupsBy(grouping, (key, group) => appendAskedOrder(key, grouping, 0, group, false));
}

/** Flat groups go by their own size, within their bucket. Nested, those of each key go by their totals. */
export function groupsBySize(
  grouping: Grouping,
  sizeOf: (group: number) => number,
  order: Demand["groups"],
): Uint32Array {
  const { table } = grouping;
  if (order === "flat" || (order === "nested" && table.width === 1)) {
    return (
      (grouping.isBucketed ? undefined : byFewSizes(table.size, sizeOf)) ??
      groupsBy(grouping, (key, group) => {
        appendAskedOrder(key, grouping, 0, group, false);
        appendNumber(key, -sizeOf(group));
      })
    );
  }
  const totals = grouping.keys.map(() => new Float64Array(table.size));
  for (let group = 0; group < table.size; group++) {
    for (const [depth, prefix] of table.lineage(group).entries()) totals[depth][prefix] += sizeOf(group);
  }
  return groupsBy(grouping, (key, group) => {
    for (const [depth, prefix] of table.lineage(group).entries()) {
      const isAsked = appendAskedOrder(key, grouping, depth, group, order === "nested by name");
      if (!isAsked) appendNumber(key, -totals[depth][prefix]);
      key.uint32(prefix);
    }
  });
}

const FEW_SIZES = 4096;

/** A counting sort, largest first. However many groups there are, few counts differ. Undefined if many sizes do. */
function byFewSizes(groupCount: number, sizeOf: (group: number) => number): Uint32Array | undefined {
  const tallies = new Map<number, { count: number; next: number }>();
  for (let group = 0; group < groupCount; group++) {
    const size = sizeOf(group);
    const tally = tallies.get(size);
    if (tally) tally.count++;
    else if (Number.isNaN(size) || tallies.set(size, { count: 1, next: 0 }).size > FEW_SIZES) return undefined;
  }
  let position = 0;
  for (const [, tally] of [...tallies].sort(([left], [right]) => right - left)) {
    tally.next = position;
    position += tally.count;
  }
  const order = new Uint32Array(groupCount);
  for (let group = 0; group < groupCount; group++) {
    const tally = tallies.get(sizeOf(group));
    if (tally) order[tally.next++] = group;
  }
  return order;
}
