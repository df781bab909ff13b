// Turns records into bytes that can be stored anywhere, with their places, and back.

import { Ascii } from "../kernel/ascii";
import { Packed } from "../kernel/batch-layout";
import type { Builder } from "../kernel/builder";
import { bytes, unaligned } from "../kernel/heap";
import type { Arrival } from "../merging/mergeable";
import { JsonRecord, type Origin } from "./record";
import { endOf, MISSING, sourceOf } from "./value";

const HAS_KEY = 0x40;
const HAS_PREFIX = 0x80;
/** Stands before a lineage. No record begins with it. */
const LINEAGE_MARK = Ascii.Colon;
/** The same for its path. */
const PATH_MARK = Ascii.Comma;

export class RecordPacker {
  private readonly origins = new Map<number, Origin>();
  private readonly view = new JsonRecord();
  private lastOrigin: Origin | undefined;

  constructor(private readonly dropsPlaces = false) {}

  readonly pack = (record: JsonRecord, target: Builder): void => {
    const { key, prefix, path, lineage } = record;
    const origin = this.numberOf(record.origin);
    target.byte(record.traits | (key ? HAS_KEY : 0) | (prefix ? HAS_PREFIX : 0));
    if (!this.dropsPlaces) target.float64(record.line).float64(record.index).uint32(origin);
    if (key) target.value(key);
    if (prefix) target.value(prefix);
    if (path) target.byte(PATH_MARK).value(path);
    if (lineage) target.byte(LINEAGE_MARK).text(JSON.stringify(lineage));
    target.copy(record.start, record.end);
  };

  /** Shows what `pack` wrote. The byte at `end` is overwritten. */
  unpack(start: number, end: number): JsonRecord {
    const { view } = this;
    const traits = bytes[start + Packed.Traits];
    let at = start + (this.dropsPlaces ? Packed.Line : Packed.Header);
    view.key = traits & HAS_KEY ? at : MISSING;
    if (view.key) at = endOf(at);
    view.prefix = traits & HAS_PREFIX ? at : MISSING;
    if (view.prefix) at = endOf(at);
    view.path = bytes[at] === PATH_MARK ? at + 1 : MISSING;
    if (view.path) at = endOf(at + 1);
    view.lineage = bytes[at] === LINEAGE_MARK ? JSON.parse(sourceOf(at + 1)) : undefined;
    if (view.lineage) at = endOf(at + 1);
    view.start = at;
    view.end = end;
    view.traits = traits & ~(HAS_KEY | HAS_PREFIX);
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
