import { MIB } from "../base/units";
import type { Builder } from "../kernel/builder";

/** Bytes outside the heap, in a buffer that can move to another thread without being copied. */
export type Parcel = Uint8Array<ArrayBuffer>;

/** Spare buffers beyond this size in all are left to the garbage collector. */
const MOST_SPARE_BYTES = 64 * MIB;
/** A new buffer has room to spare, so that it also fits the next parcel, which will be about as large. */
const HEADROOM = 1.25;
/** Readers may look this far past a parcel's end. */
const PADDING = 8;

/** Makes parcels. It uses their buffers again, because the first write to fresh memory costs more than a copy does. */
export class Parcels {
  private readonly spares: ArrayBuffer[] = [];
  private spareBytes = 0;
  private made: ArrayBuffer[] = [];

  /** A parcel whose bytes are not cleared. */
  create(size: number): Parcel {
    const spare = this.takeSpare();
    const fits = spare !== undefined && spare.byteLength >= size + PADDING;
    const buffer = fits ? spare : Buffer.allocUnsafeSlow(Math.ceil(size * HEADROOM) + PADDING).buffer;
    this.made.push(buffer);
    return new Uint8Array(buffer, 0, size);
  }

  /** Moves a builder's bytes into a parcel. */
  takeFrom(builder: Builder): Parcel {
    if (builder.length === 0) return new Uint8Array();
    const parcel = this.create(builder.length);
    parcel.set(builder.view());
    builder.clear();
    return parcel;
  }

  /** The buffers of the parcels made since the last call, for a message's transfer list. */
  collect(): ArrayBuffer[] {
    const { made } = this;
    this.made = [];
    return made;
  }

  /** Takes back the buffer of a parcel that is no longer in use. */
  recycle(buffer: ArrayBuffer): void {
    if (buffer.byteLength === 0 || this.spareBytes > MOST_SPARE_BYTES) return;
    this.spares.push(buffer);
    this.spareBytes += buffer.byteLength;
  }

  takeSpare(): ArrayBuffer | undefined {
    const spare = this.spares.pop();
    this.spareBytes -= spare?.byteLength ?? 0;
    return spare;
  }
}
