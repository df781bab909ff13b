import { MIB } from "../base/units";
import { Ascii, isOpener } from "../kernel/ascii";
import { bytes, kernel } from "../kernel/heap";
import type { RecordQueue } from "./record-queue";
import type { InputWindow } from "./window";

/** How far reading can go back, to resume after the first line of an array or wrapper that turns out invalid. */
const RESUMABLE_BYTES = MIB;

interface Circumstances {
  readonly isFirstOfInput: boolean;
  /** Arrays and wrappers are read a step at a time, so their start may leave the window. */
  readonly isStreamed: boolean;
}

/** The top-level value that began at the window's position. */
export class TopLevelValue {
  readonly offset: number;
  readonly line: number;
  /** It opens the input with a bracket alone on its line, as a pretty-printed document does. */
  readonly opensDocument: boolean;
  private readonly isStreamed: boolean;
  private readonly recordsBefore: number;

  constructor(
    private readonly window: InputWindow,
    private readonly queue: RecordQueue,
    { isFirstOfInput, isStreamed }: Circumstances,
  ) {
    this.offset = window.offsetOf(window.at);
    this.line = window.line;
    this.opensDocument = isFirstOfInput && isBracketAlone(window);
    this.isStreamed = isStreamed;
    this.recordsBefore = queue.total;
  }

  get hasGivenRecords(): boolean {
    return this.queue.total > this.recordsBefore;
  }

  /** Whether reading that has come to `address` can still return to the value's start. */
  canReturnFrom(address: number): boolean {
    if (!this.isStreamed) return true;
    return !this.hasGivenRecords && this.window.offsetOf(address) - this.offset <= RESUMABLE_BYTES;
  }
}

function isBracketAlone({ at, end }: InputWindow): boolean {
  if (at >= end || !isOpener(bytes[at])) return false;
  let next = at + 1;
  while (next < end && (bytes[next] === Ascii.Space || bytes[next] === Ascii.Tab)) next++;
  return kernel.findLineEnd(next, Math.min(end, next + 1)) === next;
}
