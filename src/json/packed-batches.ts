import { Flow } from "../base/flow";
import { Ascii } from "../kernel/ascii";
import { Builder } from "../kernel/builder";
import { kernel, lastCount, unaligned, wordAt } from "../kernel/heap";
import type { NameIndex } from "../kernel/name-index";
import type { Arrival } from "../merging/mergeable";
import { addTraits, Batch, type RecordAt, trustedRow } from "./batch";
import { BATCH_SIZE, kernelPositions, kernelValues } from "./lists";
import { RecordPacker } from "./packing";
import type { JsonRecord } from "./record";

/** Some members of records from one input, as the bytes between two addresses. */
export interface PackedColumns {
  readonly size: number;
  readonly first: Pick<JsonRecord, "origin" | "line" | "index">;
  readonly start: number;
  readonly end: number;
}

export interface PackedReceiver {
  /** `keys` has the address of each record's key, which follows its length. */
  receive(batch: Batch, keys: Int32Array): Flow;
  receiveColumns?(columns: PackedColumns): Flow;
}

const LENGTH = 4;

/** The start of packed columns in a block. A single record has only the size, which is 0 there. */
enum Header {
  Size = 0,
  Length = 4,
  Origin = 8,
  Line = 12,
  Index = 20,
  End = 28,
}

/**
 * Records as one block of bytes, which comes back as batches. A single record has the kernel's row, which spares finding
 * its values again, and then its key and its packed form, each after its length.
 */
export class PackedBatches {
  readonly block = new Builder();
  readonly packer = new RecordPacker();

  private readonly keys = new Int32Array(BATCH_SIZE);
  private readonly rows = new Int32Array(BATCH_SIZE);

  constructor(private readonly names: NameIndex) {}

  add(record: JsonRecord, key: { readonly start: number; readonly end: number }): void {
    const { block } = this;
    const { rowSize } = this.names;
    block.word(0);
    if (record.row === 0) block.repeat(0, rowSize);
    else block.copy(record.row, record.row + rowSize);
    addTraits(block.end - rowSize, record);
    const offset = block
      .uint32(key.end - key.start)
      .copy(key.start, key.end)
      .word(0).length;
    this.packer.pack(record, block);
    unaligned.setInt32(block.start + offset - LENGTH, block.length - offset, true);
    this.endEntry();
  }

  /** As `add` for each record, if the kernel can do that. `keys` is the address of a list of their keys. */
  addAll(batch: Batch, keys: number): boolean {
    const { block, packer } = this;
    const { size } = batch;
    const { rowSize } = this.names;
    const records = batch.rows.subarray(0, size).includes(0) ? undefined : packer.listAll(batch);
    if (!records) return false;
    block.reserve(records.length + kernel.measureKeys(keys, size) + size * (rowSize + 4 * LENGTH));
    block.end = kernel.packEntries(kernelPositions.put(batch.rows, size), size, rowSize, keys, records.list, block.end);
    return true;
  }

  addColumns({ size, first, start, end }: PackedColumns): void {
    const { block, packer } = this;
    block
      .word(size)
      .word(end - start)
      .word(packer.numberOf(first.origin));
    block.float64(first.line).float64(first.index).copy(start, end);
    this.endEntry();
  }

  /** Gives the records of a block, which takes the place of its own. */
  unpack(saved: Uint8Array, receiver: PackedReceiver, before: Before = { linesBefore: 0, recordsBefore: 0 }): Flow {
    const { start, end } = this.block.clear().import(saved);
    for (let at = start; at < end; ) {
      const [part, next] = wordAt(at) === 0 ? this.singlesAt(at, end, before) : this.columnsAt(at, before);
      const flow = part instanceof Batch ? receiver.receive(part, this.keys) : receiver.receiveColumns?.(part);
      if (flow === Flow.Enough) return flow;
      at = next;
    }
    return Flow.More;
  }

  private singlesAt(entry: number, end: number, { linesBefore, recordsBefore }: Before): [Batch, next: number] {
    const { keys, rows } = this;
    const lists = [kernelPositions.address, kernelValues.address] as const;
    const next = kernel.listEntries(entry, end, this.names.rowSize, BATCH_SIZE, ...lists);
    const size = lastCount();
    kernelPositions.copyTo(rows, size);
    kernelValues.copyTo(keys, size);
    const recordAt: RecordAt = (position) => {
      const start = keys[position] + unaligned.getUint32(keys[position] - LENGTH) + LENGTH;
      const record = this.packer.unpack(start, start + unaligned.getInt32(start - LENGTH, true));
      record.line += linesBefore;
      record.index += recordsBefore;
      record.row = trustedRow(rows[position]);
      return record;
    };
    return [new Batch(size, rows, recordAt, true), next];
  }

  private columnsAt(entry: number, { linesBefore, recordsBefore }: Before): [PackedColumns, next: number] {
    const first = {
      origin: this.packer.originNumbered(wordAt(entry + Header.Origin)),
      line: unaligned.getFloat64(entry + Header.Line) + linesBefore,
      index: unaligned.getFloat64(entry + Header.Index) + recordsBefore,
    };
    const start = entry + Header.End;
    const end = start + wordAt(entry + Header.Length);
    return [{ size: wordAt(entry + Header.Size), first, start, end }, nextEntryAfter(end)];
  }

  private endEntry(): void {
    this.block.repeat(Ascii.LineFeed, nextEntryAfter(this.block.length) - this.block.length);
  }
}

type Before = Pick<Arrival, "linesBefore" | "recordsBefore">;

/** Entries begin at whole words, and at least one byte ends a record. */
function nextEntryAfter(end: number): number {
  return (end + 4) & ~3;
}
