import type { Batch } from "../../json/batch";
import { kernelValues } from "../../json/lists";
import type { PackedColumns } from "../../json/packed-batches";
import { Kind, kindOf, MISSING } from "../../json/value";
import { ValueBatches } from "../../json/value-batches";
import { Builder } from "../../kernel/builder";
import { kernel, wordAt, words } from "../../kernel/heap";
import { Row } from "../../kernel/layout";
import type { NameIndex } from "../../kernel/name-index";
import { RowWriter } from "../../tables/key-list";
import type { Scope } from "../scope";
import { memberPath } from "../syntax/path";
import { ColumnBatch } from "./column-batch";
import type { ReadJson } from "./vector";
import { Vector } from "./vector";

/** How far a record's line and index are from those of the first record. */
enum Distance {
  Line = 0,
  Index = 4,
  Size = 8,
}

/**
 * Packs only the members of a batch that are read, as columns, which takes less to hold or to send than its records.
 * The bytes are the distance of each record, and then for each column a line for each value.
 */
export class ColumnPacker {
  private readonly members: readonly string[];
  private readonly readers: readonly ReadJson[];
  private readonly packed = new Builder();
  private readonly lineWriter = new RowWriter();
  private readonly vectors: Vector[] = [];
  private readonly recordWriter: RowWriter;
  private readonly json = new Builder();
  private readonly batches: ValueBatches;

  constructor(members: readonly string[], scope: Scope, names: NameIndex) {
    this.members = [...new Set(members)];
    this.readers = this.members.map((name) => scope.optionalPath(memberPath([name])).jsonReader());
    this.recordWriter = new RowWriter(this.members);
    this.batches = new ValueBatches(names);
  }

  /** Undefined if some record is more than its members and its place. The `extra` columns follow the members. */
  pack(batch: Batch, extra: readonly Int32Array[] = []): PackedColumns | undefined {
    const { packed, lineWriter } = this;
    const { size } = batch;
    const first = this.members.length > 0 && holdsOnlyObjects(batch) && writeDistances(batch, packed.clear());
    if (!first) return undefined;
    for (const read of this.readers) lineWriter.write([read(batch)], size, packed);
    for (const values of extra) lineWriter.write([values], size, packed);
    return { size, first, start: packed.start, end: packed.end };
  }

  /** They last until the next call. */
  unpack({ size, first, start, end }: PackedColumns): { batch: Batch; extra: Vector[] } {
    const { members, json } = this;
    const columns = this.columnsIn(start + size * Distance.Size, end, size);
    const write = () => {
      const values = members.map((_, index) => columns[index].values);
      return this.batches.ofLines(this.recordWriter.write(values, size, json.clear()), size, true, (view, position) => {
        view.origin = first.origin;
        view.line = first.line + wordAt(start + position * Distance.Size + Distance.Line);
        view.index = first.index + wordAt(start + position * Distance.Size + Distance.Index);
        return view;
      });
    };
    const named = new Map(members.map((name, index) => [name, columns[index]]));
    return { batch: new ColumnBatch(size, named, write), extra: columns.slice(members.length) };
  }

  private columnsIn(start: number, end: number, size: number): Vector[] {
    let count = 0;
    for (let at = start; at < end; count++) {
      this.vectors[count] ??= new Vector();
      at = kernel.listLines(at, end, size, kernelValues.address);
      kernelValues.copyTo(this.vectors[count].reset(size).values, size);
    }
    return this.vectors.slice(0, count);
  }
}

function holdsOnlyObjects({ size, rows }: Batch): boolean {
  for (let position = 0; position < size; position++) {
    const start = rows[position] === 0 ? MISSING : wordAt(rows[position] + Row.Start);
    if (start <= MISSING || kindOf(start) !== Kind.Object) return false;
  }
  return true;
}

/** Gives the place of the first record, unless the others have more than a distance from that. */
function writeDistances(batch: Batch, target: Builder): PackedColumns["first"] | undefined {
  const { origin, line, index, isComputed } = batch.record(0);
  // In a row that a command has made, a path can also be the name of a column.
  if (isComputed) return undefined;
  target.reserve(batch.size * Distance.Size);
  for (let position = 0; position < batch.size; position++, target.end += Distance.Size) {
    const record = batch.record(position);
    const lines = record.line - line;
    const records = record.index - index;
    if (record.origin !== origin || (lines | 0) !== lines || (records | 0) !== records) return undefined;
    if (!record.isOnlyText) return undefined;
    words[(target.end + Distance.Line) >> 2] = lines;
    words[(target.end + Distance.Index) >> 2] = records;
  }
  return { origin, line, index };
}
