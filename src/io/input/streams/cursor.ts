import { CUT_OFF_HINT, Failure } from "../../../base/failure";
import type { Pieces } from "./pieces";

/** Reads an input field by field, however it was cut into pieces. What it gives lasts until the next call. */
export class ByteCursor {
  /** What has arrived, and has not been taken. */
  rest: Buffer = Buffer.alloc(0);
  /** What follows `rest` in the last piece. */
  private later = this.rest;

  constructor(
    private readonly pieces: Pieces,
    private readonly format: string,
  ) {}

  async hasMore(length = 1): Promise<boolean> {
    while (this.rest.length < length) {
      // The next piece may overwrite this one.
      this.rest = Buffer.from(this.rest);
      if (this.later.length === 0) {
        const next = await this.pieces.next();
        if (next.done) return false;
        this.later = next.value;
      }
      // Only the field that spans two pieces is copied.
      const part = this.rest.length === 0 ? this.later : this.later.subarray(0, length - this.rest.length);
      this.rest = this.rest.length === 0 ? part : Buffer.concat([this.rest, part]);
      this.later = this.later.subarray(part.length);
    }
    return true;
  }

  /** The next bytes, which stay to be taken. */
  async peek(length: number): Promise<Buffer> {
    if (this.rest.length < length && !(await this.hasMore(length))) throw this.cutOff();
    return this.rest.subarray(0, length);
  }

  async take(length: number): Promise<Buffer> {
    const taken = await this.peek(length);
    this.advance(length);
    return taken;
  }

  /** Passes over bytes that have arrived. */
  advance(length: number): void {
    this.rest = this.rest.subarray(length);
  }

  /** Passes over any number of bytes, without holding them. */
  async skip(length: number): Promise<void> {
    for (let left = length; left > 0; ) left -= (await this.take(Math.min(left, this.rest.length || 1))).length;
  }

  /** All that has not been taken. */
  async *remainder(): Pieces {
    while (await this.hasMore()) yield await this.take(this.rest.length);
  }

  /** Whether anything but zero padding follows. Nothing may follow the padding. */
  async hasMoreThanPadding(): Promise<boolean> {
    if ((await this.hasMore()) && this.rest[0] !== 0) return true;
    for (; await this.hasMore(); this.advance(this.rest.length)) {
      if (this.rest.some((byte) => byte !== 0)) throw this.trailingData();
    }
    return false;
  }

  /** Does not wait, because a read that is still under way may never end. */
  close(): void {
    this.pieces.return?.().catch(() => {});
  }

  cutOff(): Failure {
    return new Failure(`the ${this.format} data is cut off`, { hint: CUT_OFF_HINT });
  }

  damaged(cause: string): Failure {
    return new Failure(`the ${this.format} data is damaged: ${cause}`);
  }

  trailingData(): Failure {
    return new Failure(`there is more data after the end of the ${this.format} stream`);
  }
}
