// Turns records into bytes that can be stored anywhere, with their places, and back.

import { Ascii } from "../kernel/ascii";
import { Packed, PackedBit, PackedMark, ToPack } from "../kernel/batch-layout";
import { Builder } from "../kernel/builder";
import { bytes, unaligned, words } from "../kernel/heap";
import type { Arrival } from "../merging/mergeable";
import type { Batch } from "./batch";
import { JsonRecord, type Origin } from "./record";
import { endOf, MISSING, sourceOf } from "./value";

/** The records of a batch, for the kernel to pack. */
export interface RecordsToPack {
  /** The address of a ToPack for each. */
  readonly list: number;
  readonly headerSize: number;
  /** The bytes that all take once they are packed. */
  readonly length: number;
}

export class RecordPacker {
  private readonly origins = new Map<number, Origin>();
  private readonly view = new JsonRecord();
  private lastOrigin: Origin | undefined;

  private listed: Builder | undefined;
  readonly headerSize: number;

  constructor(private readonly dropsPlaces = false) {
    this.headerSize = dropsPlaces ? Packed.Line : Packed.Header;
  }

  readonly pack = (record: JsonRecord, target: Builder): void => {
    const { key, prefix, path, lineage } = record;
    target.reserve(Packed.Header);
    this.writeHeader(record, target.end);
    target.end += this.headerSize;
    if (key) target.value(key);
    if (prefix) target.value(prefix);
    if (path) target.byte(PackedMark.Path).value(path);
    if (lineage) target.byte(PackedMark.Lineage).text(JSON.stringify(lineage));
    target.copy(record.start, record.end);
  };

  /** Undefined if a record has more than its text and its place. */
  listAll(batch: Batch): RecordsToPack | undefined {
    if (!batch.isInRows) return undefined;
    this.listed ??= new Builder();
    this.listed.reserve(batch.size * ToPack.Size);
    const list = this.listed.start;
    let length = 0;
    for (let position = 0; position < batch.size; position++) {
      const record = batch.record(position);
      if (!record.isOnlyText) return undefined;
      const item = list + position * ToPack.Size;
      words[(item + ToPack.Start) >> 2] = record.start;
      words[(item + ToPack.End) >> 2] = record.end;
      this.writeHeader(record, item + ToPack.Header);
      length += this.headerSize + record.end - record.start;
    }
    return { list, length, headerSize: this.headerSize };
  }

  private writeHeader({ traits, key, prefix, line, index, origin }: JsonRecord, at: number): void {
    bytes[at + Packed.Traits] = traits | (key ? PackedBit.HasKey : 0) | (prefix ? PackedBit.HasPrefix : 0);
    if (this.dropsPlaces) return;
    unaligned.setFloat64(at + Packed.Line, line);
    unaligned.setFloat64(at + Packed.Index, index);
    unaligned.setUint32(at + Packed.Origin, this.numberOf(origin));
  }

  /** Shows what `pack` wrote. The byte at `end` is overwritten. */
  unpack(start: number, end: number): JsonRecord {
    const { view } = this;
    const traits = bytes[start + Packed.Traits];
    let at = start + this.headerSize;
    view.key = traits & PackedBit.HasKey ? at : MISSING;
    if (view.key) at = endOf(at);
    view.prefix = traits & PackedBit.HasPrefix ? at : MISSING;
    if (view.prefix) at = endOf(at);
    view.path = bytes[at] === PackedMark.Path ? at + 1 : MISSING;
    if (view.path) at = endOf(at + 1);
    view.lineage = bytes[at] === PackedMark.Lineage ? JSON.parse(sourceOf(at + 1)) : undefined;
    if (view.lineage) at = endOf(at + 1);
    view.start = at;
    view.end = end;
    view.row = 0;
    view.traits = traits & PackedBit.Traits;
    bytes[end] = Ascii.LineFeed;
    if (this.dropsPlaces) return view;
    view.line = unaligned.getFloat64(start + Packed.Line);
    view.index = unaligned.getFloat64(start + Packed.Index);
    view.origin = this.originNumbered(unaligned.getUint32(start + Packed.Origin));
    return view;
  }

  /** What stands for an origin in packed bytes. */
  numberOf(origin: Origin): number {
    if (origin !== this.lastOrigin) this.origins.set(origin.number, origin);
    this.lastOrigin = origin;
    return origin.number;
  }

  originNumbered(number: number): Origin {
    const { view } = this;
    if (number !== view.origin.number) view.origin = this.origins.get(number) ?? view.origin;
    return view.origin;
  }

  /** The origins of the records packed since the last call, which another packer needs to unpack them. */
  saveOrigins(): Origin[] {
    const origins = [...this.origins.values()];
    this.origins.clear();
    this.lastOrigin = undefined;
    return origins;
  }

  mergeOrigins(origins: readonly Origin[]): void {
    for (const origin of origins) this.origins.set(origin.number, origin);
  }
}

/** Corrects the line and the index of a record that a worker has packed at `start`. */
export function movePacked(page: DataView, start: number, { linesBefore, recordsBefore }: Arrival): void {
  page.setFloat64(start + Packed.Line, page.getFloat64(start + Packed.Line) + linesBefore);
  page.setFloat64(start + Packed.Index, page.getFloat64(start + Packed.Index) + recordsBefore);
}
