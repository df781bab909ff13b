import type { Origin } from "../json/record";
import { bytes, kernel } from "../kernel/heap";
import { findStrayByte, isContinuation, isWellFormed } from "../kernel/utf8";
import type { FramingListener } from "./contract";
import { placeIn } from "./diagnosis";
import type { InputWindow } from "./window";

const NOWHERE = 0x7fffffff;

/** Finds the first byte of an input that is not UTF-8, and warns when reading gets there. */
export class StrayBytes {
  next = NOWHERE;
  private hasReported = false;
  private known = { at: 0, line: 0 };

  constructor(
    private readonly window: InputWindow,
    private readonly origin: Origin,
    private readonly listener: FramingListener,
  ) {}

  /** Looks through what is about to be scanned. */
  inspect(): void {
    const { at, line } = this.window;
    this.next = NOWHERE;
    if (this.hasReported) return;
    this.known = { at, line };
    if (!isWellFormed(bytes, at, this.characterBoundary())) this.searchFrom(at);
  }

  /** Bytes in a bad line are not passed on, so they need no warning. */
  ignoreBefore(address: number): void {
    if (this.next < address) this.searchFrom(address);
  }

  report(): void {
    const { next, known } = this;
    const byte = `0x${bytes[next].toString(16).toUpperCase()}`;
    this.next = NOWHERE;
    this.hasReported = true;
    this.listener.strayByte({
      place: placeIn(this.window, this.origin, next, known.line + kernel.countLines(known.at, next)),
      text: `the byte ${byte} is not UTF-8`,
      hint: "such bytes pass through unchanged; to read them as text, name the encoding: --encoding windows-1252",
    });
  }

  private searchFrom(start: number): void {
    const end = this.characterBoundary();
    const found = findStrayByte(bytes, start, end);
    this.next = found < end ? found : NOWHERE;
  }

  /** In a long line the limit may fall inside a character. */
  private characterBoundary(): number {
    const { limit, end } = this.window;
    let boundary = limit;
    while (boundary < end && boundary < limit + 3 && isContinuation(bytes[boundary])) boundary++;
    return boundary;
  }
}
