import { BATCH_SIZE } from "../json/lists";
import { isContainer, Kind, kindOf, type Value } from "../json/value";
import { Ascii, isCloser, isOpener } from "../kernel/ascii";
import { bytes, kernel, lastCount, WORKSPACE, wordAt } from "../kernel/heap";
import { Fault, Limit, ScanOption, Workspace } from "../kernel/layout";
import type { NameIndex } from "../kernel/name-index";
import type { FramingOptions, SeriesKind, SyntaxFault } from "./contract";
import type { RecordQueue } from "./record-queue";
import type { InputWindow } from "./window";

export enum Progress {
  Advanced,
  /** The next step needs bytes that have not arrived. The window is where it was before the step. */
  Starved,
}

export type Outcome = Progress | SyntaxFault;

const WORDS = ["true", "false", "null", "NaN", "Infinity", "-Infinity"];
export const LONGEST_WORD = "-Infinity".length;

/** The container around the value that is being read, and the value's position in it. */
interface Parent {
  readonly isObject: boolean;
  readonly index: number;
}

export function separatorFault({ isObject }: Parent): Fault {
  return isObject ? Fault.ExpectedCommaOrBrace : Fault.ExpectedCommaOrBracket;
}

/** Runs the kernel at the window's position, and moves the window past what it takes. */
export class Scanner {
  /** A value may go on past the end of its line. */
  allowsLineBreaks = true;
  private readonly fixedOptions: number;
  private readonly names: NameIndex;

  constructor(
    private readonly window: InputWindow,
    private readonly queue: RecordQueue,
    { grammar, strict, names }: FramingOptions,
  ) {
    this.fixedOptions =
      (strict ? ScanOption.RefuseNonFinite : 0) | (grammar === "lines" ? ScanOption.ArraysAreRecords : 0);
    this.names = names;
  }

  private get options(): number {
    return this.fixedOptions | (this.allowsLineBreaks ? 0 : ScanOption.SingleLine);
  }

  /** Queues as many ordinary records as stand in a row. Returns how many that was. */
  readSeries(kind: SeriesKind, position: number, option = ScanOption.None): number {
    const { window, queue, names } = this;
    const { at, line, limit } = window;
    // Lines are delivered at once, and one batch of them is still in the processor's cache then.
    const most = Math.min(queue.freeRows, kind === "lines" ? BATCH_SIZE : Infinity);
    const scan = kind === "lines" ? kernel.scanLines : kernel.scanElements;
    const end = scan(at, limit, this.options | option, names.root, queue.nextRow, names.rowSize, most);
    const rows = lastCount();
    if (rows === 0) return 0;
    window.at = end;
    window.line = this.lineAfterScan();
    queue.add(rows, line, position);
    return rows;
  }

  /**
   * Queues the records of the next object, if it is an ordinary wrapper that has arrived whole. Returns how many
   * collections it holds, or undefined if it must be read a step at a time.
   */
  readWrapper(route: NameIndex, maxDepth: number, needsCollection: boolean): number | undefined {
    const { window, queue, options } = this;
    if (queue.needsOpeners) return undefined;
    const { at, line, limit } = window;
    const { root, rowSize } = this.names;
    const { nextRow, freeRows } = queue;
    const end = kernel.scanWrapper(at, limit, options, root, nextRow, rowSize, freeRows, route.root, maxDepth);
    const collection = wordAt(WORKSPACE + Workspace.Collection);
    if (end === 0 || (needsCollection && collection === 0)) return undefined;
    const rows = lastCount();
    window.at = end;
    window.line = this.lineAfterScan();
    if (collection === 0) return 0;
    queue.opener = window.offsetOf(collection);
    if (rows > 0) queue.add(rows, line, 0);
    return 1;
  }

  /** Queues the next value as a record. */
  readRecord(key: Value, parent: Parent | undefined): Outcome {
    const { line } = this.window;
    const outcome = this.passValue(Limit.Depth, parent);
    if (outcome === Progress.Advanced) this.queue.add(1, line, parent?.index ?? 0, key);
    return outcome;
  }

  /** Validates the next value, and moves past it. Its row is left at the queue's `nextRow`. */
  passValue(maxDepth: number, parent: Parent | undefined): Outcome {
    const { window } = this;
    const { at, limit } = window;
    const { root, rowSize } = this.names;
    const end = kernel.scanOne(at, limit, this.options, root, this.queue.nextRow, rowSize, maxDepth);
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
