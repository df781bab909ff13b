// Writes a row for each group of a summary, a batch of groups at a time.

import { Flow } from "../../base/flow";
import { BATCH_SIZE, Batch, type RecordAt } from "../../json/batch";
import { membersOf } from "../../json/children";
import { JsonRecord } from "../../json/record";
import { endOf, Kind, MISSING, type Value } from "../../json/value";
import type { ValueBatches } from "../../json/value-batches";
import { valuesOnLines } from "../../json/value-lines";
import { Ascii } from "../../kernel/ascii";
import { Builder } from "../../kernel/builder";
import type { Counts } from "../../query/aggregates/counts";
import type { Means, Sums } from "../../query/aggregates/numbers";
import { inTurn } from "../../query/batches/evaluation";
import { Vector } from "../../query/batches/vector";
import { appendDatum } from "../../query/formula/values/writing";
import type { Grouping } from "../../query/keys/grouping";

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

/** Gives the rows of the groups in `order`, as pages of lines. Each page lasts until the next. */
export function* pagesOfRows({ table }: Grouping, order: Uint32Array, columns: RowColumns): Generator<Builder> {
  const { names, results, spreads = [] } = columns;
  const json = new Builder();
  const row = new JsonRecord();
  const labels = names.map((name) => new Builder().name(name));
  const addRows = (vectors: readonly Vector[], { size, rows }: Batch) => {
    for (let position = 0; position < size; position++) {
      json.byte(Ascii.OpenBrace);
      for (let depth = 0; depth < table.width; depth++) {
        const key = table.value(rows[position], depth);
        if (key !== MISSING) json.separate().append(labels[depth]).copy(key, endOf(key));
      }
      let taken: Set<string> | undefined;
      for (let index = 0; index < vectors.length; index++) {
        const vector = vectors[index];
        if (spreads[index] && vector.kindAt(position) === Kind.Object) {
          taken ??= new Set(names);
          appendMembers(json, vector.jsonAt(position), taken);
        } else appendDatum(json.separate().append(labels[table.width + index]), vector.get(position));
      }
      json.byte(Ascii.CloseBrace).byte(Ascii.LineFeed);
    }
    return Flow.More;
  };
  try {
    for (let first = 0; first < order.length; first += BATCH_SIZE) {
      const groups = new Int32Array(order.subarray(first, first + BATCH_SIZE));
      // A warning names the row.
      const rowAt: RecordAt = (position) => {
        row.index = first + position;
        return row;
      };
      json.clear();
      inTurn(new Batch(groups.length, groups, rowAt), results, addRows);
      yield json;
    }
  } finally {
    for (const builder of [json, ...labels]) builder.release();
  }
}

/** A name that is taken gets a trailing `_`. */
function appendMembers(json: Builder, object: Value, taken: Set<string>): void {
  for (let [name, value] of membersOf(object)) {
    while (taken.has(name)) name += "_";
    taken.add(name);
    json.separate().name(name).value(value);
  }
}

/** Hands pages of lines on as batches of records. */
export function emitPages(pages: Iterable<Builder>, batches: ValueBatches, emit: (batch: Batch) => Flow): void {
  let index = 0;
  for (const page of pages) {
    const lines = valuesOnLines(page);
    if (emit(batches.of(lines, lines.length, undefined, index)) === Flow.Enough) return;
    index += lines.length;
  }
}
