// Writes a row for each group of a summary, a batch of groups at a time.

import { Flow } from "../../base/flow";
import { Batch } from "../../json/batch";
import { membersOf } from "../../json/children";
import { BATCH_SIZE } from "../../json/lists";
import { JsonRecord } from "../../json/record";
import { Kind, kindOf, MISSING, type Value } from "../../json/value";
import { ValueBatches } from "../../json/value-batches";
import { valuesOnLines } from "../../json/value-lines";
import { Ascii } from "../../kernel/ascii";
import { Builder } from "../../kernel/builder";
import { uncounted } from "../../merging/tally";
import type { Counts } from "../../query/aggregates/counts";
import type { Means, Sums } from "../../query/aggregates/numbers";
import { inTurn } from "../../query/batches/evaluation";
import { Vector } from "../../query/batches/vector";
import type { GroupTable } from "../../query/keys/group-table";
import { RowWriter } from "../../tables/key-list";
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
export function totalColumn(names: readonly string[], totals: Counts | Sums | Means): RowColumns {
  const vector = new Vector();
  const results = ({ size, rows }: Batch) => {
    vector.reset(size);
    for (let position = 0; position < size; position++) vector.put(position, totals.finalize(rows[position]));
    return [vector];
  };
  return { names, results };
}

export class GroupRows {
  private readonly writer: RowWriter;
  private readonly batches: ValueBatches;
  private readonly json = new Builder();
  /** Most summaries are one batch, which is then computed only once. */
  private last: { readonly groups: Batch; readonly values: Int32Array[] } | undefined;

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
    const give = (computed: readonly Int32Array[], part: Batch) => {
      const describe = (view: JsonRecord, position: number) => {
        view.index = part.record(position).index;
        return view;
      };
      const isIndexed = !this.context.demand.takesRecordsWhole;
      return emit(this.batches.ofLines(this.write(computed, part), part.size, isIndexed, describe));
    };
    for (const batch of groups) if (inTurn(batch, compute, give) === Flow.Enough) return;
  }

  private readonly compute = (groups: Batch): Int32Array[] => {
    if (this.last?.groups === groups) return this.last.values;
    this.last = undefined;
    this.last = { groups, values: this.columns.results(groups).map((vector) => vector.jsonOrNull(groups.size)) };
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
