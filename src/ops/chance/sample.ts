import { Flow } from "../../base/flow";
import { RecordPacker } from "../../json/packing";
import type { JsonRecord, Origin } from "../../json/record";
import { Builder } from "../../kernel/builder";
import type { Arrival, Mergeable } from "../../merging/mergeable";
import { type Parcel, type Parcels, requireRoom } from "../../merging/parcels";
import type { Emit } from "../../results/result";
import type { RecordStore } from "../../results/store";
import { NumberList } from "../../tables/number-list";
import type { Context } from "../command";
import type { Generator } from "./generator";

/** All the records of a segment, packed, and where each ends. */
interface Candidates {
  readonly records: Parcel;
  readonly ends: Float64Array<ArrayBuffer>;
  readonly origins: readonly Origin[];
}

/** The bytes of a draw. In a key, the record's position follows them. */
const DRAW = 8;

/**
 * The records with the lowest draws. A draw goes by the record's position, which a lane does not know. So a lane sends
 * all its records, and the main thread looks only at the few that are drawn.
 */
export class Sample implements Mergeable<Candidates> {
  private readonly lowest: RecordStore;
  private readonly packer = new RecordPacker();
  private readonly packed = new Builder();
  private readonly ends = new NumberList();
  private readonly key = new Builder();
  private position = 0;
  /** The high word of the lowest draw that has been turned away, which settles nearly all later ones. */
  private bar = Infinity;

  constructor(
    private readonly size: number,
    private readonly generator: Generator,
    private readonly context: Pick<Context, "createStore" | "isInLane">,
  ) {
    this.lowest = context.createStore(size);
  }

  add(record: JsonRecord): void {
    if (this.context.isInLane) {
      this.packer.pack(record, this.packed);
      this.ends.push(this.packed.length);
      requireRoom(this.packed);
    } else if (this.drawsNext()) this.lowest.add(record, this.key);
  }

  save(parcels: Parcels): Candidates {
    return {
      records: parcels.takeFrom(this.packed),
      ends: this.ends.save(parcels),
      origins: this.packer.saveOrigins(),
    };
  }

  merge({ records, ends, origins }: Candidates, { linesBefore, recordsBefore, parcels }: Arrival): void {
    this.packer.mergeOrigins(origins);
    for (let index = 0; index < ends.length; index++) {
      if (!this.drawsNext()) continue;
      const { start, end } = this.packed.clear().import(records, index === 0 ? 0 : ends[index - 1], ends[index]);
      const record = this.packer.unpack(start, end);
      record.line += linesBefore;
      record.index += recordsBefore;
      this.lowest.add(record, this.key);
    }
    for (const { buffer } of [records, ends]) parcels.recycle(buffer);
  }

  /** Gives the chosen records in the order in which they came. */
  drain(emit: Emit): void {
    const inOrder = this.context.createStore();
    // A store that has spilled gives more records than its limit.
    let left = this.size;
    this.lowest.drain((record, storedKey) => {
      if (left-- === 0) return Flow.Enough;
      const { start, end } = storedKey();
      inOrder.add(record, this.key.clear().copy(start + DRAW, end));
      return Flow.More;
    });
    inOrder.drain(emit);
  }

  /** Makes the next record's key. Returns whether that can still be among the lowest. */
  private drawsNext(): boolean {
    const position = this.position++;
    const high = this.generator.drawFor(position).high >>> 0;
    if (high > this.bar) return false;
    if (this.lowest.admits(this.generator.appendTo(this.key.clear()).float64(position))) return true;
    this.bar = high;
    return false;
  }
}
