import { Failure } from "../../base/failure";
import { Flow } from "../../base/flow";
import { MIB } from "../../base/units";
import { Ascii } from "../ascii";
import { Builder } from "../builder";
import { bytes, kernel } from "../heap";
import { Fault, Limit } from "../layout";
import { soleValueIn, stringValue } from "../literal";
import type { Origin } from "../record";
import { decode } from "../utf8";
import { MISSING, type Value } from "../value";
import { Containers } from "./containers";
import type { FramingListener, FramingOptions, InputCensus } from "./contract";
import { diagnose, diagnoseUnfinished, visiblePlace } from "./diagnosis";
import { SHORT_LINE } from "./exposure";
import { LineHistory } from "./line-history";
import { RunKind } from "./prescan";
import { RecordQueue } from "./record-queue";
import { type Outcome, Scanner, Step, type SyntaxFault } from "./scanner";
import { StrayBytes } from "./stray-bytes";
import { Window } from "./window";

/** How far reading can go back, to resume after the first line of an array or wrapper that turns out invalid. */
const RESUMABLE_BYTES = MIB;
const BYTE_ORDER_MARK = 0xefbbbf;

/** The top-level value that is being read. */
interface TopLevelValue {
  offset: number;
  line: number;
  isContainer: boolean;
  /** It opens the input with a bracket alone on its line, as a pretty-printed document does. */
  opensDocument: boolean;
  recordsBefore: number;
  valuesBeforeLine: number;
}

/** Finds the records in the bytes of one input, and decides what each fault costs. */
export class Framer {
  readonly window: Window;
  readonly scanner: Scanner;
  private readonly queue: RecordQueue;
  private readonly containers: Containers;
  private readonly strayBytes: StrayBytes;
  private readonly history = new LineHistory();
  private readonly prefixText = new Builder();
  private readonly valuesBeforeInput: number;
  private readonly current: TopLevelValue;
  private firstByte = 0;
  private hasPrefix = false;
  private isInBadLine = false;
  private bytesWhenStarved = 0;

  constructor(
    private readonly origin: Origin,
    private readonly options: FramingOptions,
    private readonly census: InputCensus,
    private readonly listener: FramingListener,
    start = { offset: 0, line: 1 },
  ) {
    this.window = new Window(start.offset, start.line);
    this.strayBytes = new StrayBytes(this.window, origin, census, listener);
    this.queue = new RecordQueue(this.window, options.names.rowSize, origin, census, this.strayBytes, listener);
    this.scanner = new Scanner(this.window, this.queue, options);
    this.containers = new Containers(this.window, this.scanner, census);
    this.valuesBeforeInput = census.values;
    this.current = { ...start, isContainer: false, opensDocument: false, recordsBefore: 0, valuesBeforeLine: 0 };
  }

  /** A large record is scanned from its start on each try, so the tries are spaced out to keep the total linear. */
  get isWorthAdvancing(): boolean {
    const waiting = this.window.end - this.window.at;
    const enough = Math.min(2 * this.bytesWhenStarved, Limit.RecordBytes + SHORT_LINE);
    return this.bytesWhenStarved <= SHORT_LINE || waiting >= enough;
  }

  get hasValues(): boolean {
    return this.census.values > this.valuesBeforeInput;
  }

  get holdsOneArray(): boolean {
    return this.census.values === this.valuesBeforeInput + 1 && this.firstByte === Ascii.OpenBracket;
  }

  /** Gives the listener every record that has arrived whole. */
  advance(): Flow {
    const { window, queue } = this;
    this.strayBytes.inspect();
    for (let outcome: Outcome = Step.Advanced; outcome !== Step.Starved && !queue.isSatisfied; ) {
      outcome = outcome === Step.Advanced ? this.step() : this.recover(outcome);
    }
    queue.deliver();
    if (queue.isSatisfied) return Flow.Enough;
    if (this.strayBytes.next < window.at) this.strayBytes.report();
    window.anchor = this.containers.isOpen && this.canResume(window.at) ? this.current.offset : undefined;
    this.bytesWhenStarved = window.end - window.at;
    return Flow.More;
  }

  release(): void {
    this.window.release();
    this.queue.release();
    this.prefixText.release();
  }

  private step(): Outcome {
    if (this.isInBadLine) return this.skipBadLine();
    if (!this.containers.isOpen) return this.readTopLevel();
    const outcome = this.containers.step();
    if (outcome === Step.Advanced && !this.containers.isOpen) this.endValue();
    return outcome;
  }

  private readTopLevel(): Outcome {
    const { window, scanner, census, current } = this;
    const { format, route } = this.options;
    const first = this.skipSeparators();
    if (window.at >= window.limit) return Step.Starved;

    const opensLine = this.history.begin(window.line);
    const isFirst = !this.hasValues;
    const followsPrefix = !opensLine && this.options.lenient && current.line === window.line && this.endsPrefixedLine();
    this.beginValue(opensLine);
    if (isFirst) this.firstByte = first;
    if (format === "json" ? !isFirst : (format === "ndjson" && !opensLine) || followsPrefix)
      return scanner.faultAt(Fault.TextAfterValue);

    const givesElements = first === Ascii.OpenBracket && format !== "ndjson";
    if (census.values === 0) census.startsWithArray = givesElements;
    // An NDJSON file that is really one array is read, so that the user can be told so.
    scanner.allowsLineBreaks = format !== "ndjson" || (isFirst && first === Ascii.OpenBracket);
    if (opensLine && !route && !this.hasPrefix && format !== "json" && this.readLines()) return Step.Advanced;

    current.isContainer = givesElements || route !== undefined;
    current.opensDocument = isFirst && this.opensDocument(first);
    let outcome: Outcome;
    if (givesElements) outcome = this.containers.openArray(route);
    else outcome = route ? this.containers.openWrapper(route) : scanner.readRecord(MISSING, true);
    if (outcome === Step.Advanced && !this.containers.isOpen) this.endValue();
    return outcome;
  }

  private readLines(): boolean {
    const lines = this.scanner.readRun(RunKind.Lines);
    if (lines === 0) return false;
    this.census.values += lines;
    this.history.endRun();
    this.queue.deliver();
    return true;
  }

  /** Moves past white space, RFC 7464 separators and byte order marks. Returns the next byte. */
  private skipSeparators(): number {
    const { window } = this;
    while (true) {
      const next = window.skipSpace(true);
      if (next === Ascii.RecordSeparator && this.options.format !== "json") window.at++;
      else if (next === 0xef && window.at + 3 <= window.end && bytes.readUIntBE(window.at, 3) === BYTE_ORDER_MARK) {
        // A mark that opens the input is no part of the first line, so it takes no column.
        if (window.offsetOf(window.at) === 0) bytes.fill(Ascii.LineFeed, window.at, window.at + 3);
        window.at += 3;
      } else return next;
    }
  }

  private opensDocument(first: number): boolean {
    const { at, end } = this.window;
    if ((first | Ascii.CaseBit) !== Ascii.OpenBrace) return false;
    let next = at + 1;
    while (next < end && (bytes[next] === Ascii.Space || bytes[next] === Ascii.Tab)) next++;
    return kernel.findLineEnd(next, end) === next;
  }

  private beginValue(opensLine: boolean): void {
    const { current, window } = this;
    current.offset = window.offsetOf(window.at);
    current.line = window.line;
    current.isContainer = false;
    current.recordsBefore = this.queue.total;
    if (opensLine) current.valuesBeforeLine = this.census.values;
  }

  private endValue(): void {
    const { current, window, census } = this;
    census.values++;
    this.history.end(current.line, window.line);
    if (current.line !== window.line) current.valuesBeforeLine = census.values;
    if (!this.hasPrefix) return;
    this.queue.deliver();
    this.queue.prefix = MISSING;
    this.hasPrefix = false;
  }

  /** Skips a bad line, or ends the run for a broken document. */
  private recover(fault: SyntaxFault): Outcome {
    const { window, queue, current } = this;
    const describe = () => diagnose(window, this.origin, this.options.format, fault);
    const lineStart = window.shortLineStart(fault.at);
    queue.withdrawFrom(lineStart);
    queue.deliver();
    if (queue.isSatisfied) return Step.Advanced;
    if (!this.isBadLine(fault)) {
      if (this.strayBytes.next < fault.at) this.strayBytes.report();
      throw Failure.from(describe());
    }

    const isOnFirstLine = fault.line === current.line;
    const canGoBack = !current.isContainer || this.canResume(fault.at);
    this.containers.abandon();
    this.history.forgetLine();
    window.at = isOnFirstLine && lineStart !== 0 ? lineStart : canGoBack ? window.addressOf(current.offset) : fault.at;
    window.line = current.line;
    if (isOnFirstLine && lineStart !== 0) this.census.values = current.valuesBeforeLine;

    if (this.options.lenient && canGoBack) {
      const lineEnd = kernel.findLineEnd(window.at, window.limit);
      const isWhole = lineEnd < window.limit || window.hasEnded;
      if (!isWhole && lineEnd - window.at <= Limit.RecordBytes) return Step.Starved;
      if (!isWhole) return { kind: Fault.TooLarge, at: window.at, line: window.line };
      if (this.skipPrefix(lineEnd)) return Step.Advanced;
    }
    this.listener.badLine(
      isOnFirstLine || !canGoBack ? describe : () => diagnoseUnfinished(window, this.origin, describe()),
    );
    this.isInBadLine = true;
    return Step.Advanced;
  }

  private isBadLine(fault: SyntaxFault): boolean {
    const { current } = this;
    const { format, lenient } = this.options;
    const isSyntax =
      fault.kind !== Fault.TooDeep && fault.kind !== Fault.TooLarge && fault.kind !== Fault.NotACollection;
    if (!isSyntax || format === "json" || this.queue.total > current.recordsBefore) return false;
    if (fault.line === current.line) return true;
    if (current.isContainer && !this.canResume(fault.at)) return false;
    if (visiblePlace(this.window, fault).line === current.line) return true;
    return format === "ndjson" || this.history.followsLoneRecord || (lenient && !current.opensDocument);
  }

  private canResume(from: number): boolean {
    const { offset, recordsBefore } = this.current;
    return this.queue.total <= recordsBefore && this.window.offsetOf(from) - offset <= RESUMABLE_BYTES;
  }

  /** In `[1] {"a":1}` or `1700000000 {"a":1}`, what comes first is a prefix although it is JSON. */
  private endsPrefixedLine(): boolean {
    const { window } = this;
    const lineStart = window.shortLineStart(window.at);
    return lineStart !== 0 && objectAfterPrefix(lineStart, kernel.findLineEnd(window.at, window.limit)) === window.at;
  }

  /** Moves to the object after a prefix, if the line has one. */
  private skipPrefix(lineEnd: number): boolean {
    const { window } = this;
    const brace = objectAfterPrefix(window.at, lineEnd);
    const isRetry = this.hasPrefix;
    this.hasPrefix = !isRetry && brace !== MISSING;
    this.queue.prefix = this.hasPrefix ? stringValue(decode(bytes, window.at, brace), this.prefixText) : MISSING;
    if (this.hasPrefix) window.at = brace;
    return this.hasPrefix;
  }

  private skipBadLine(): Outcome {
    const { window } = this;
    window.at = kernel.findLineEnd(window.at, window.limit);
    this.strayBytes.ignoreBefore(window.at);
    if (window.at >= window.limit) return Step.Starved;
    this.isInBadLine = false;
    return Step.Advanced;
  }
}

/** The object that starts at a line's first brace and runs to its end, if text stands before it. */
function objectAfterPrefix(lineStart: number, lineEnd: number): Value {
  let brace = lineStart;
  while (brace < lineEnd && bytes[brace] !== Ascii.OpenBrace) brace++;
  return brace > lineStart ? soleValueIn(brace, lineEnd) : MISSING;
}
