import type { Builder } from "../kernel/builder";
import { wordAt, words } from "../kernel/heap";
import { type Batch, LazyBatch } from "./batch";
import type { JsonRecord } from "./record";
import type { ValueBatches } from "./value-batches";

export type RecordPlace = Pick<JsonRecord, "origin" | "line" | "index">;

/** How far a record's line and index are from those of the first record. */
enum Distance {
  Line = 0,
  Index = 4,
  Size = 8,
}

/**
 * Records of one input as one stretch of bytes, which is held or sent with a single copy. It has the distance of each
 * record, and then a line of compact JSON for each.
 */
export class CompactBatch extends LazyBatch {
  constructor(
    size: number,
    readonly first: RecordPlace,
    readonly start: number,
    readonly end: number,
    batches: ValueBatches,
  ) {
    super(size, () =>
      batches.ofText(start + size * Distance.Size, end, size, (view, position) => {
        view.origin = first.origin;
        view.line = first.line + wordAt(start + position * Distance.Size + Distance.Line);
        view.index = first.index + wordAt(start + position * Distance.Size + Distance.Index);
        return view;
      }),
    );
  }
}

/** Begins a compact batch in `target`, and gives its first place. Undefined if a record has more than such a batch keeps. */
export function writeDistances(batch: Batch, target: Builder): RecordPlace | undefined {
  const { origin, line, index } = batch.record(0);
  target.clear().reserve(batch.size * Distance.Size);
  for (let position = 0; position < batch.size; position++, target.end += Distance.Size) {
    const record = batch.record(position);
    const [lines, records] = [record.line - line, record.index - index];
    if (record.origin !== origin || (lines | 0) !== lines || (records | 0) !== records) return undefined;
    if (record.key || record.path || record.prefix || record.lineage) return undefined;
    words[(target.end + Distance.Line) >> 2] = lines;
    words[(target.end + Distance.Index) >> 2] = records;
  }
  return { origin, line, index };
}
