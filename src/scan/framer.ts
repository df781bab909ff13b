import { Flow } from "../base/flow";
import type { Origin } from "../json/record";
import { MISSING } from "../json/value";
import { Ascii } from "../kernel/ascii";
import { bytes } from "../kernel/heap";
import { Fault, Limit } from "../kernel/layout";
import { Containers } from "./containers";
import type { FramingListener, FramingOptions, InputCensus } from "./contract";
import { SHORT_LINE } from "./holdback";
import { Prefix } from "./prefix";
import { RunKind } from "./prescan";
import { RecordQueue } from "./record-queue";
import { Recovery } from "./recovery";
import { type Outcome, Progress, Scanner } from "./scanner";
import { StrayBytes } from "./stray-bytes";
import { TopLevel } from "./top-level";
import { Window } from "./window";

const BYTE_ORDER_MARK = 0xefbbbf;

/** Finds the records in the bytes of one input. Put the bytes into its window, then call `advance`. */
export class Framer {
  readonly window: Window;
  readonly scanner: Scanner;
  readonly topLevel: TopLevel;
  private readonly queue: RecordQueue;
  private readonly containers: Containers;
  private readonly strayBytes: StrayBytes;
  private readonly prefix: Prefix;
  private readonly recovery: Recovery;
  private bytesWhenStarved = 0;

  /** `offset` is where in the input reading begins. */
  constructor(
    origin: Origin,
    private readonly options: FramingOptions,
    private readonly census: InputCensus,
    listener: FramingListener,
    offset = 0,
  ) {
    const window = new Window(offset);
    const strayBytes = new StrayBytes(window, origin, census, listener);
    const queue = new RecordQueue(window, options.names.rowSize, origin, census, strayBytes, listener);
    [this.window, this.strayBytes, this.queue] = [window, strayBytes, queue];
    this.scanner = new Scanner(window, queue, options);
    this.containers = new Containers(window, this.scanner, census);
    this.topLevel = new TopLevel(window, queue, census);
    this.prefix = new Prefix(window, queue);
    this.recovery = new Recovery({
      origin,
      options,
      listener,
      window,
      queue,
      strayBytes,
      prefix: this.prefix,
      value: this.topLevel,
    });
  }

  /** A large record is scanned from its start on each try, so the tries are spaced out to keep the total linear. */
  get isWorthAdvancing(): boolean {
    const waiting = this.window.end - this.window.at;
    const enough = Math.min(2 * this.bytesWhenStarved, Limit.RecordBytes + SHORT_LINE);
    return this.bytesWhenStarved <= SHORT_LINE || waiting >= enough;
  }

  /** Gives the listener every record that has arrived whole. */
  advance(): Flow {
    const { window, queue, topLevel } = this;
    this.strayBytes.inspect();
    queue.withTables(() => this.readAll());
    if (queue.isSatisfied) return Flow.Enough;
    if (this.strayBytes.next < window.at) this.strayBytes.report();
    window.anchor = this.containers.isOpen && topLevel.canReturnFrom(window.at) ? topLevel.offset : undefined;
    this.bytesWhenStarved = window.end - window.at;
    return Flow.More;
  }

  release(): void {
    this.window.release();
    this.prefix.release();
  }

  private readAll(): void {
    for (let outcome: Outcome = Progress.Advanced; outcome !== Progress.Starved && !this.queue.isSatisfied; ) {
      if (outcome === Progress.Advanced) outcome = this.step();
      else {
        this.containers.abandon();
        outcome = this.recovery.handle(outcome);
      }
    }
  }

  private step(): Outcome {
    if (this.recovery.isSkipping) return this.recovery.skip();
    if (this.containers.isOpen) return this.noticeEnd(this.containers.step());
    this.skipSeparators();
    if (this.window.at >= this.window.limit) return Progress.Starved;
    this.topLevel.begin();
    return this.isOneValueTooMany() ? this.scanner.faultAt(Fault.TextAfterValue) : this.readTopLevel();
  }

  private isOneValueTooMany(): boolean {
    const { isFirst, opensLine, sharesLine } = this.topLevel;
    const { format, lenient } = this.options;
    if (format === "json") return !isFirst;
    return format === "ndjson" ? !opensLine : lenient && sharesLine && this.prefix.endsAtPosition;
  }

  private readTopLevel(): Outcome {
    const { scanner, containers, census, topLevel } = this;
    const { format, route } = this.options;
    const isArray = topLevel.firstByte === Ascii.OpenBracket;
    const givesElements = isArray && format !== "ndjson";
    if (census.values === 0) census.startsWithArray = givesElements;
    // An NDJSON file that is really one array is read, so that the user can be told so.
    scanner.allowsLineBreaks = format !== "ndjson" || (topLevel.isFirst && isArray);

    const mayBeRun = topLevel.opensLine && !route && !this.prefix.isActive && format !== "json";
    const lines = mayBeRun ? scanner.readRun(RunKind.Lines, 0) : 0;
    if (lines > 0) {
      topLevel.endRun(lines);
      this.queue.deliver();
      return Progress.Advanced;
    }
    topLevel.isStreamed = givesElements || route !== undefined;
    if (givesElements) return this.noticeEnd(containers.openArray(route));
    return this.noticeEnd(route ? containers.openWrapper(route) : scanner.readRecord(MISSING, undefined));
  }

  private noticeEnd(outcome: Outcome): Outcome {
    if (outcome === Progress.Advanced && !this.containers.isOpen) {
      this.topLevel.end();
      this.prefix.end();
    }
    return outcome;
  }

  /** Moves past white space, RFC 7464 separators and byte order marks. */
  private skipSeparators(): void {
    const { window } = this;
    while (true) {
      const next = window.skipSpace(true);
      if (next === Ascii.RecordSeparator && this.options.format !== "json") window.at++;
      else if (next === 0xef && window.at + 3 <= window.end && bytes.readUIntBE(window.at, 3) === BYTE_ORDER_MARK) {
        // A mark that opens the input is no part of the first line, so it takes no column.
        if (window.offsetOf(window.at) === 0) bytes.fill(Ascii.LineFeed, window.at, window.at + 3);
        window.at += 3;
      } else return;
    }
  }
}
