// Guesses where one record ends and the next begins, from a small sample in the middle of an input. A wrong guess only
// costs time: the framers on both sides of it do not come to a checkpoint there.

import { KIB } from "../base/units";
import { Ascii } from "../kernel/ascii";
import { Builder } from "../kernel/builder";
import { bytes, kernel, lastCount, WORKSPACE, wordAt } from "../kernel/heap";
import { Fault, Row, ScanOption, Workspace } from "../kernel/layout";
import type { SeriesKind } from "./contract";
import { FAULT_CONTEXT, SHORT_LINE } from "./contract";
import { LONGEST_WORD } from "./scanner";

const FIRST_SAMPLE = 8 * KIB;
/** This many elements in a row are proof enough. */
const MOST_ROWS = 1024;

export interface Cut {
  readonly offset: number;
  /** A framer reads up to the cut once it has the bytes up to here. In a long line it holds some back. */
  readonly needed: number;
}

/** Appends those of the input's bytes from `offset` that it can, at most `length`. */
type Sampler = (target: Builder, offset: number, length: number) => void;

export class CutFinder {
  private readonly sample = new Builder();
  private readonly rows = new Builder(MOST_ROWS * Row.Slots);

  constructor(
    private readonly read: Sampler,
    private readonly startsRecord: (start: number, end: number) => boolean,
  ) {}

  /** A cut in the `reach` bytes after `offset`. */
  find(between: SeriesKind, offset: number, reach: number): Cut | undefined {
    for (let length = Math.min(FIRST_SAMPLE, reach); ; length = Math.min(length * 4, reach)) {
      const { start, end } = this.load(offset, length);
      const found = between === "lines" ? this.lineStartIn(start, end) : this.elementStartIn(start, end);
      if (found !== undefined) return this.cutAt(offset + found - start, bytes[found - 1] === Ascii.LineFeed);
      if (length === reach) return undefined;
    }
  }

  release(): void {
    this.sample.release();
    this.rows.release();
  }

  private load(offset: number, length: number): Builder {
    this.read(this.sample.clear(), offset, length);
    return this.sample;
  }

  /** A short line is validated whole, so only a long one can be cut. */
  private cutAt(offset: number, isLineStart: boolean): Cut | undefined {
    if (isLineStart) return { offset, needed: offset };
    const length = SHORT_LINE + 1 + FAULT_CONTEXT;
    const { start, end } = this.load(Math.max(0, offset - SHORT_LINE - 1), length);
    const isLong = end - start === length && kernel.findLineEnd(start, end) === end;
    return isLong ? { offset, needed: offset + FAULT_CONTEXT } : undefined;
  }

  private lineStartIn(start: number, end: number): number | undefined {
    for (let at = kernel.findLineEnd(start, end) + 1; at < end; at = kernel.findLineEnd(at, end) + 1) {
      if (bytes[at - 1] === Ascii.LineFeed && this.startsRecord(at, end)) return at;
    }
    return undefined;
  }

  /** A comma inside a record shows itself by a series of elements that soon stops. */
  private elementStartIn(start: number, end: number): number | undefined {
    const lastCandidate = start + ((end - start) >> 1);
    let inMidLine: number | undefined;
    for (let at = start; at < lastCandidate; at++) {
      if (bytes[at] !== Ascii.Comma) continue;
      let element = at + 1;
      while (element < end && bytes[element] <= Ascii.Space) element++;
      const lineStart = kernel.findLineStart(at, element);
      if (lineStart === 0 && inMidLine !== undefined) continue;
      const stop = this.endOfElements(element, end);
      if (stop + LONGEST_WORD < end) at = Math.max(at, stop - 1);
      else if (lineStart !== 0) return lineStart;
      else if (kernel.findLineEnd(at, end) === end) return at + 1;
      else inMidLine = at + 1;
    }
    return inMidLine;
  }

  private endOfElements(start: number, end: number): number {
    const stop = kernel.scanElements(start, end, ScanOption.None, 0, this.rows.start, Row.Slots, MOST_ROWS);
    if (lastCount() === MOST_ROWS) return end;
    return wordAt(WORKSPACE + Workspace.Fault) === Fault.None ? stop : wordAt(WORKSPACE + Workspace.FaultAt);
  }
}
