import { isContainer, Kind, kindOf, type Value } from "../json/value";
import { Ascii, isCloser, isOpener } from "../kernel/ascii";
import { bytes, kernel, WORKSPACE, wordAt } from "../kernel/heap";
import { Fault, Limit, ScanOption, Workspace } from "../kernel/layout";
import type { FramingOptions } from "./contract";
import { LONGEST_WORD, RunKind, type ScanSettings } from "./prescan";
import type { RecordQueue } from "./record-queue";
import type { Window } from "./window";

export interface SyntaxFault {
  readonly kind: Fault;
  readonly at: number;
  readonly line: number;
}

export enum Progress {
  Advanced,
  /** The next step needs bytes that have not arrived. The window is where it was before the step. */
  Starved,
}

export type Outcome = Progress | SyntaxFault;

const WORDS = ["true", "false", "null", "NaN", "Infinity", "-Infinity"];

/** The container around the value that is being read, and the value's position in it. */
export interface Parent {
  readonly isObject: boolean;
  readonly index: number;
}

export function separatorFault({ isObject }: Parent): Fault {
  return isObject ? Fault.ExpectedCommaOrBrace : Fault.ExpectedCommaOrBracket;
}

/** Runs the kernel at the window's position, and moves the window past what it takes. */
export class Scanner {
  readonly settings: ScanSettings;
  /** A value may go on past the end of its line. */
  allowsLineBreaks = true;
  /** The kind of run that was last asked for, and so the best guess for the blocks ahead. */
  expectedRun = RunKind.None;

  constructor(
    private readonly window: Window,
    private readonly queue: RecordQueue,
    { format, strict, names }: FramingOptions,
  ) {
    const options = (strict ? ScanOption.RefuseNonFinite : 0) | (format === "ndjson" ? ScanOption.ArraysAreRecords : 0);
    this.settings = { options, names: names.root, rowSize: names.rowSize };
  }

  private get options(): number {
    return this.settings.options | (this.allowsLineBreaks ? 0 : ScanOption.SingleLine);
  }

  /** Queues as many ordinary records as stand in a row. Returns how many that was. */
  readRun(kind: RunKind.Lines | RunKind.Elements, position: number): number {
    const { window, queue } = this;
    const { at, line, limit, prescan } = window;
    const canUsePrescan = kind === RunKind.Lines || this.allowsLineBreaks;
    const ahead = canUsePrescan && prescan?.kind === kind && prescan.end <= limit ? prescan : undefined;
    if (canUsePrescan) this.expectedRun = kind;
    if (ahead?.start === at) return this.takeRun(ahead.table, ahead.rows, ahead.end, line + ahead.lines, position);

    const { names, rowSize } = this.settings;
    const stop = ahead && ahead.start > at ? ahead.start : limit;
    const scanRun = kind === RunKind.Lines ? kernel.scanLines : kernel.scanElements;
    const end = scanRun(at, stop, limit, this.options, names, queue.nextRow, rowSize, queue.freeRows);
    const rows = wordAt(WORKSPACE + Workspace.Rows);
    return rows === 0 ? 0 : this.takeRun(queue.nextRow, rows, end, this.lineAfterScan(), position);
  }

  private takeRun(table: number, rows: number, end: number, endLine: number, position: number): number {
    const { window } = this;
    const { line } = window;
    window.at = end;
    window.line = endLine;
    this.queue.add(table, rows, line, position);
    return rows;
  }

  /** Queues the next value as a record. */
  readRecord(key: Value, parent: Parent | undefined): Outcome {
    const { line } = this.window;
    const outcome = this.passValue(Limit.Depth, parent);
    if (outcome === Progress.Advanced) this.queue.add(this.queue.nextRow, 1, line, parent?.index ?? 0, key);
    return outcome;
  }

  /** Validates the next value, and moves past it. Its row is left at the queue's `nextRow`. */
  passValue(maxDepth: number, parent: Parent | undefined): Outcome {
    const { window } = this;
    const { at, limit } = window;
    const { names, rowSize } = this.settings;
    const end = kernel.scanOne(at, limit, this.options, names, this.queue.nextRow, rowSize, maxDepth);
    const reached = end || this.faultAddress();
    if (reached - at > Limit.RecordBytes) return { kind: Fault.TooLarge, at, line: window.line };
    if (end === 0) return this.faultAt(wordAt(WORKSPACE + Workspace.Fault), reached, this.lineAfterScan());

    const isBare = !isContainer(at) && kindOf(at) !== Kind.String;
    if (isBare && !(parent ? this.endsChild(end) : this.endsTopLevelValue(end))) {
      return this.faultAt(parent ? separatorFault(parent) : Fault.TextAfterValue, end, window.line);
    }
    window.at = end;
    window.line = this.lineAfterScan();
    return Progress.Advanced;
  }

  /** `2026-03-01` must not read as the values 2026, -0, 3, -0 and 1. */
  private endsTopLevelValue(end: number): boolean {
    if (end >= this.window.limit) return this.window.hasEnded;
    const next = bytes[end];
    return next <= Ascii.Space || next === Ascii.Quote || isOpener(next);
  }

  /** A number that the input ends with may have lost digits. */
  private endsChild(end: number): boolean {
    const next = bytes[end];
    const isDelimiter = next <= Ascii.Space || next === Ascii.Comma || isCloser(next);
    return end < this.window.limit && isDelimiter;
  }

  /** Where the last scan failed. A word that the limit cuts short fails at the limit, not at its first letter. */
  private faultAddress(): number {
    const at = wordAt(WORKSPACE + Workspace.FaultAt);
    const { limit } = this.window;
    if (wordAt(WORKSPACE + Workspace.Fault) !== Fault.ExpectedValue || limit - at >= LONGEST_WORD) return at;
    const letters = bytes.toString("latin1", at, limit);
    return WORDS.some((word) => word.startsWith(letters)) ? limit : at;
  }

  /** A fault at the limit only means that more input is needed, unless there is none. */
  faultAt(kind: Fault, at = this.window.at, line = this.window.line): Outcome {
    return at >= this.window.limit && !this.window.hasEnded ? Progress.Starved : { kind, at, line };
  }

  private lineAfterScan(): number {
    return this.window.line + wordAt(WORKSPACE + Workspace.Lines);
  }
}
