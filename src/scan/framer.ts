import { Flow } from "../base/flow";
import type { Origin } from "../json/record";
import { MISSING } from "../json/value";
import { Ascii, isOpener } from "../kernel/ascii";
import { bytes } from "../kernel/heap";
import { Fault, Limit, ScanOption } from "../kernel/layout";
import { Containers } from "./containers";
import type { Checkpoint, FramingListener, FramingOptions, ScanCounts } from "./contract";
import { SHORT_LINE } from "./contract";
import { LineHistory } from "./line-history";
import { Prefix } from "./prefix";
import { RecordQueue } from "./record-queue";
import { Recovery } from "./recovery";
import type { Outcome } from "./scanner";
import { Progress, Scanner } from "./scanner";
import { StrayBytes } from "./stray-bytes";
import { TopLevelValue } from "./top-level";
import type { Stretch } from "./window";
import { InputWindow } from "./window";

const BYTE_ORDER_MARK = 0xefbbbf;

/** Where in its input a framer begins. Without a checkpoint it begins as at the top. */
export interface Start {
  readonly offset: number;
  readonly checkpoint?: Checkpoint;
}

/** What a framer that began at a checkpoint has read, for another to pass over. */
export interface Passage {
  readonly stretch: Stretch;
  readonly counts: ScanCounts;
  readonly end: Checkpoint;
}

/** Finds the records in the bytes of one input. Put the bytes into its window, then call `advance`. */
export class Framer {
  readonly window: InputWindow;
  /** The first value is an array, whether or not it gives its elements. */
  startsWithBracket = false;
  private readonly options: FramingOptions;
  private readonly scanner: Scanner;
  private readonly history = new LineHistory();
  private readonly queue: RecordQueue;
  private readonly containers: Containers;
  private readonly strayBytes: StrayBytes;
  private readonly prefix: Prefix;
  private readonly recovery: Recovery;
  private value: TopLevelValue;
  private bytesWhenStarved = 0;

  constructor(
    origin: Origin,
    options: FramingOptions,
    private readonly listener: FramingListener,
    private readonly start: Start = { offset: 0 },
  ) {
    const { checkpoint } = start;
    const isInArray = checkpoint?.between === "elements";
    // A framer that begins inside an array knows nothing of what lies around it, so nothing may follow the array.
    this.options = isInArray ? { ...options, grammar: "document" } : options;
    this.window = new InputWindow(start.offset);
    this.strayBytes = new StrayBytes(this.window, origin, listener);
    this.queue = new RecordQueue(
      this.window,
      options.names.rowSize,
      origin,
      this.strayBytes,
      listener,
      options.pathOfChild,
    );
    this.scanner = new Scanner(this.window, this.queue, this.options);
    this.containers = new Containers(this.window, this.scanner, this.queue, options.pathOfChild);
    this.prefix = new Prefix(this.window, this.queue, options.keepsText ?? false);
    const { window, queue, strayBytes, prefix, history } = this;
    this.recovery = new Recovery({
      origin,
      options: this.options,
      listener,
      window,
      queue,
      strayBytes,
      prefix,
      history,
      onText: () => this.countText(),
    });
    this.value = new TopLevelValue(window, queue, { isFirstOfInput: false, isStreamed: isInArray });
    if (isInArray) this.containers.resumeInElements();
    else if (checkpoint) history.addLines(0, checkpoint.followsLoneRecord);
  }

  get counts(): ScanCounts {
    const { wrappers, collections } = this.containers;
    return { values: this.history.count, wrappers, collections };
  }

  /** A large record is scanned from its start on each try, so the tries are spaced out to keep the total linear. */
  get isWorthAdvancing(): boolean {
    const waiting = this.window.end - this.window.at;
    const enough = Math.min(2 * this.bytesWhenStarved, Limit.RecordBytes + SHORT_LINE);
    return this.bytesWhenStarved <= SHORT_LINE || waiting >= enough;
  }

  /** Gives the listener every record that has arrived whole. */
  advance(): Flow {
    const { window, queue } = this;
    this.strayBytes.inspect();
    queue.withTables(() => this.readAll());
    if (queue.isSatisfied) return Flow.Enough;
    if (this.strayBytes.next < window.at) this.strayBytes.report();
    window.anchor = this.containers.isOpen && this.value.canReturnFrom(window.at) ? this.value.offset : undefined;
    this.bytesWhenStarved = window.end - window.at;
    return Flow.More;
  }

  /** The checkpoint that it will stand at after later records, if the input goes on as it has. */
  get likelyCheckpoint(): Checkpoint | undefined {
    const { containers, scanner, prefix, history } = this;
    if (!containers.isOpen) {
      const mayHaveMore = this.options.grammar !== "document" && !this.isAtFirstValue;
      return mayHaveMore ? { between: "lines", followsLoneRecord: history.endsWithLoneRecord } : undefined;
    }
    // A framer that begins inside an array cannot count its elements.
    const isOrdinary =
      containers.isInElements && !this.options.pathOfChild && scanner.allowsLineBreaks && !prefix.isActive;
    return isOrdinary && this.value.hasGivenRecords ? { between: "elements", followsLoneRecord: false } : undefined;
  }

  /** Its checkpoint, if it has read up to this cut and stands between two records. */
  checkpointAt(offset: number): Checkpoint | undefined {
    const { window, containers, recovery } = this;
    const isBetween = containers.isOpen ? containers.isAfterComma : bytes[window.at - 1] === Ascii.LineFeed;
    return window.offsetOf(window.at) === offset && isBetween && !recovery.isSkipping
      ? this.likelyCheckpoint
      : undefined;
  }

  /** All that it has read, if that ends at this cut and between records of the kind that it began with. */
  passageTo(offset: number): Passage | undefined {
    const end = this.checkpointAt(offset);
    if (!end || end.between !== this.start.checkpoint?.between) return undefined;
    return { stretch: this.window.stretchFrom(this.start.offset), counts: this.counts, end };
  }

  /** Goes on after a passage that began at its present checkpoint. */
  passOver({ stretch, counts, end }: Passage): void {
    this.window.passOver(stretch);
    this.containers.wrappers += counts.wrappers;
    this.containers.collections += counts.collections;
    if (end.between === "lines") this.history.addLines(counts.values, end.followsLoneRecord);
    this.bytesWhenStarved = 0;
  }

  release(): void {
    this.window.release();
    this.prefix.release();
    this.queue.release();
  }

  private get isAtFirstValue(): boolean {
    return this.history.count === 0 && !this.start.checkpoint;
  }

  private readAll(): void {
    for (let outcome: Outcome = Progress.Advanced; outcome !== Progress.Starved && !this.queue.isSatisfied; ) {
      if (outcome === Progress.Advanced) outcome = this.step();
      else {
        this.containers.abandon();
        outcome = this.recovery.handle(outcome, this.value);
      }
    }
  }

  private step(): Outcome {
    if (this.recovery.isSkipping) return this.recovery.skip();
    if (this.containers.isOpen) return this.noticeEnd(this.containers.step());
    this.skipSeparators();
    return this.window.at < this.window.limit && !this.awaitsEnd ? this.readTopLevel() : Progress.Starved;
  }

  /** Only the end of the input shows that a whole document is alone in it, and so a record. */
  private get awaitsEnd(): boolean {
    const { window, options } = this;
    const isRecord = options.isWhole === true && !options.route && this.isAtFirstValue;
    return isRecord && !window.hasEnded && window.end - window.at <= Limit.RecordBytes;
  }

  private readTopLevel(): Outcome {
    const { window, scanner, containers, isAtFirstValue } = this;
    const { grammar, route, isWhole } = this.options;
    const isArray = bytes[window.at] === Ascii.OpenBracket;
    const givesElements = isArray && grammar !== "lines" && !isWhole;
    const opensLine = this.history.begin(window.line);
    const sharesLine = !opensLine && window.line === this.value.line;
    const isStreamed = givesElements || route !== undefined;
    this.queue.opener = undefined;
    this.value = new TopLevelValue(window, this.queue, { isFirstOfInput: isAtFirstValue, isStreamed });
    if (this.isOneValueTooMany(opensLine, sharesLine)) return scanner.faultAt(Fault.TextAfterValue);
    if (isAtFirstValue) {
      this.startsWithBracket = isArray;
      this.listener.firstValue(givesElements);
    }
    // An NDJSON file that is really one array is read, so that the user can be told so.
    scanner.allowsLineBreaks = grammar !== "lines" || (isAtFirstValue && isArray);

    if (opensLine && this.readLines()) return Progress.Advanced;
    if (givesElements) return this.noticeEnd(containers.openArray(route));
    return this.noticeEnd(route ? containers.openWrapper(route) : scanner.readRecord(MISSING, undefined));
  }

  private isOneValueTooMany(opensLine: boolean, sharesLine: boolean): boolean {
    const { grammar, lenient } = this.options;
    if (grammar === "document") return !this.isAtFirstValue;
    if (this.prefix.isActive) return false;
    return grammar === "lines" ? !opensLine : lenient && sharesLine && this.prefix.endsAtPosition;
  }

  /** Takes the ordinary lines that stand next. Returns whether there were any. */
  private readLines(): boolean {
    const { route, grammar, lenient } = this.options;
    if (route || this.prefix.isActive || grammar === "document") return false;
    // The listener must hear what the first value is, and only the slow way tells it after a prefix.
    const lines = this.scanner.readSeries(
      "lines",
      0,
      lenient && !this.isAtFirstValue ? ScanOption.Prefixes : undefined,
    );
    if (lines === 0) return false;
    this.history.addLines(lines, true);
    this.queue.deliver();
    return true;
  }

  private countText(): void {
    if (this.isAtFirstValue) {
      this.startsWithBracket = false;
      this.listener.firstValue(false);
    }
    this.history.addLines(1, this.history.endsWithLoneRecord);
  }

  private noticeEnd(outcome: Outcome): Outcome {
    if (outcome === Progress.Advanced && !this.containers.isOpen) {
      this.history.end(this.value.line, this.window.line);
      this.prefix.end();
    }
    // Nothing is opened inside a collection, so the latest bracket is that of the records that follow.
    const last = this.window.at - 1;
    if (outcome === Progress.Advanced && isOpener(bytes[last])) this.queue.opener = this.window.offsetOf(last);
    return outcome;
  }

  /** Moves past white space, RFC 7464 separators and byte order marks. */
  private skipSeparators(): void {
    const { window } = this;
    while (true) {
      const next = window.skipSpace(true);
      if (next === Ascii.RecordSeparator && this.options.grammar !== "document") window.at++;
      else if (next === 0xef && window.at + 3 <= window.end && bytes.readUIntBE(window.at, 3) === BYTE_ORDER_MARK) {
        // A mark that opens the input is no part of the first line, so it takes no column.
        if (window.offsetOf(window.at) === 0) bytes.fill(Ascii.LineFeed, window.at, window.at + 3);
        window.at += 3;
      } else return;
    }
  }
}
