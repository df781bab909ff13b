import { MIB } from "../base/units";
import { Ascii, isOpener } from "../kernel/ascii";
import { bytes, kernel } from "../kernel/heap";
import type { InputCensus } from "./contract";
import type { RecordQueue } from "./record-queue";
import type { Window } from "./window";

/** How far reading can go back, to resume after the first line of an array or wrapper that turns out invalid. */
const RESUMABLE_BYTES = MIB;

/** The top-level value that is being read, and how those before it stood on their lines. */
export class TopLevel {
  offset = 0;
  line = 0;
  firstByte = 0;
  /** It is the first value of the input. */
  isFirst = true;
  opensLine = true;
  /** It follows a value that began on the same line. */
  sharesLine = false;
  /** It opens the input with a bracket alone on its line, as a pretty-printed document does. */
  opensDocument = false;
  /** It is read a step at a time, so its start may have left the window. */
  isStreamed = false;

  private readonly valuesBeforeInput: number;
  private valuesBeforeLine = 0;
  private recordsBefore = 0;
  private firstByteOfInput = 0;
  /** The line on which the last value ended. */
  private lastLine = 0;
  /** Whether the last record before this line stood alone on a line. */
  private wasAlone = false;
  /** The same for the values on this line, which a fault may still take back. Undefined if there are none. */
  private isAlone: boolean | undefined;

  constructor(
    private readonly window: Window,
    private readonly queue: RecordQueue,
    private readonly census: InputCensus,
  ) {
    this.valuesBeforeInput = census.values;
  }

  /** The whole values of this input so far. */
  get count(): number {
    return this.census.values - this.valuesBeforeInput;
  }

  get isOnlyOneArray(): boolean {
    return this.count === 1 && this.firstByteOfInput === Ascii.OpenBracket;
  }

  get hasGivenRecords(): boolean {
    return this.queue.total > this.recordsBefore;
  }

  get followsLoneRecord(): boolean {
    return this.isAlone === undefined && this.wasAlone;
  }

  /** Notes that a value begins at the window's position. */
  begin(): void {
    const { at, line } = this.window;
    this.opensLine = line > this.lastLine;
    this.sharesLine = !this.opensLine && line === this.line;
    this.offset = this.window.offsetOf(at);
    this.line = line;
    this.firstByte = bytes[at];
    this.isFirst = this.count === 0;
    this.opensDocument = this.isFirst && this.isBracketAlone();
    this.isStreamed = false;
    this.recordsBefore = this.queue.total;
    if (this.isFirst) this.firstByteOfInput = this.firstByte;
    if (!this.opensLine) return;
    this.valuesBeforeLine = this.census.values;
    this.wasAlone = this.isAlone ?? this.wasAlone;
    this.isAlone = undefined;
  }

  /** Notes that the value has ended at the window's position. */
  end(): void {
    this.census.values++;
    this.lastLine = this.window.line;
    this.isAlone = this.isAlone === undefined && this.line === this.lastLine;
    if (this.line !== this.lastLine) this.valuesBeforeLine = this.census.values;
  }

  /** Notes a run of records that each filled a line. */
  endRun(lines: number): void {
    this.census.values += lines;
    this.wasAlone = true;
  }

  /** Notes that the value is invalid, and if `wholeLine` that those before it on its line do not count either. */
  takeBack(wholeLine: boolean): void {
    if (wholeLine) this.census.values = this.valuesBeforeLine;
    this.isAlone = undefined;
    this.lastLine = 0;
  }

  /** Whether reading that has come to `address` can still return to the value's start. */
  canReturnFrom(address: number): boolean {
    return (
      !this.isStreamed || (!this.hasGivenRecords && this.window.offsetOf(address) - this.offset <= RESUMABLE_BYTES)
    );
  }

  private isBracketAlone(): boolean {
    const { at, end } = this.window;
    if (!isOpener(this.firstByte)) return false;
    let next = at + 1;
    while (next < end && (bytes[next] === Ascii.Space || bytes[next] === Ascii.Tab)) next++;
    return kernel.findLineEnd(next, Math.min(end, next + 1)) === next;
  }
}
