import type { Batch } from "../../json/batch.js";
import { CompactBatch, writeDistances } from "../../json/compact-batch.js";
import { Kind, kindOf, MISSING } from "../../json/value.js";
import { ValueBatches } from "../../json/value-batches.js";
import { Builder } from "../../kernel/builder.js";
import { wordAt } from "../../kernel/heap.js";
import { Row } from "../../kernel/layout.js";
import type { NameIndex } from "../../kernel/name-index.js";
import { RowWriter } from "../../tables/key-list.js";
import type { Scope } from "../scope.js";
import { memberPath } from "../syntax/path.js";

/** Makes what gives records with only these members, which take less to hold. Other values than objects stay whole. */
export function narrowingTo(members: readonly string[], scope: Scope, names: NameIndex): (batch: Batch) => Batch {
  const kept = [...new Set(members)];
  const readers = kept.map((name) => scope.optionalPath(memberPath([name])).reader());
  const [writer, compact, batches] = [new RowWriter(kept), new Builder(), new ValueBatches(names)];
  const holdsObject = (row: number) => row !== 0 && kindOf(Math.max(MISSING, wordAt(row + Row.Start))) === Kind.Object;
  return (batch) => {
    const { size, rows } = batch;
    for (let position = 0; position < size; position++) if (!holdsObject(rows[position])) return batch;
    // In a row that a command has made, a path can also be the name of a column.
    if (kept.length === 0 || batch.record(0).isComputed) return batch;
    const first = writeDistances(batch, compact);
    if (!first) return batch;
    const columns = readers.map((read) => read(batch).values);
    writer.write(columns, size, compact);
    return new CompactBatch(size, first, compact.start, compact.end, batches);
  };
}
