import { BrokenInput, type Message } from "../base/failure";
import { skipBlanks } from "../json/children";
import type { Origin } from "../json/record";
import { kernel } from "../kernel/heap";
import { Fault, Limit } from "../kernel/layout";
import type { FramingListener, FramingOptions, SyntaxFault } from "./contract";
import { diagnose, diagnoseUnfinished, visiblePlace } from "./diagnosis";
import type { LineHistory } from "./line-history";
import type { Prefix } from "./prefix";
import type { RecordQueue } from "./record-queue";
import { type Outcome, Progress } from "./scanner";
import type { StrayBytes } from "./stray-bytes";
import type { TopLevelValue } from "./top-level";
import type { InputWindow } from "./window";

const ALWAYS_FATAL = [Fault.TooDeep, Fault.TooLarge, Fault.NotACollection];

interface Parts {
  readonly origin: Origin;
  readonly options: FramingOptions;
  readonly listener: FramingListener;
  readonly window: InputWindow;
  readonly queue: RecordQueue;
  readonly strayBytes: StrayBytes;
  readonly prefix: Prefix;
  readonly history: LineHistory;
  /** Hears that a line is about to be given as text. */
  readonly onText: () => void;
}

/** Decides what a fault costs: one bad line, or as a broken document the whole run. */
export class Recovery {
  /** The window is in a bad line, and `skip` must be called until it is past it. */
  isSkipping = false;

  constructor(private readonly parts: Parts) {}

  /** Throws for a broken document. */
  handle(fault: SyntaxFault, value: TopLevelValue): Outcome {
    const { origin, options, listener, window, queue, strayBytes } = this.parts;
    const lineStart = window.shortLineStart(fault.at);
    // A whole document is no record if anything after it is wrong.
    queue.withdrawFrom(options.isWhole && !options.route ? 1 : lineStart);
    queue.deliver();
    if (queue.isSatisfied) return Progress.Advanced;
    if (!this.costsOneLine(fault, value)) {
      if (strayBytes.next < fault.at) strayBytes.report();
      throw BrokenInput.from(this.describe(fault));
    }

    this.goBack(fault, value, lineStart);
    const salvaged = options.lenient && value.canReturnFrom(fault.at) ? this.salvage(fault) : undefined;
    if (salvaged !== undefined) return salvaged;
    listener.badLine(() =>
      fault.line === value.line ? this.describe(fault) : diagnoseUnfinished(window, origin, this.describe(fault)),
    );
    this.isSkipping = true;
    return Progress.Advanced;
  }

  skip(): Outcome {
    const { window, strayBytes } = this.parts;
    window.at = kernel.findLineEnd(window.at, window.limit);
    strayBytes.ignoreBefore(window.at);
    this.isSkipping = window.at >= window.limit;
    return this.isSkipping ? Progress.Starved : Progress.Advanced;
  }

  private costsOneLine(fault: SyntaxFault, value: TopLevelValue): boolean {
    const { options, window, history } = this.parts;
    if (ALWAYS_FATAL.includes(fault.kind) || options.grammar === "document" || value.hasGivenRecords) return false;
    if (fault.line === value.line) return true;
    if (!value.canReturnFrom(fault.at)) return false;
    if (visiblePlace(window, fault).line === value.line) return true;
    return options.grammar === "lines" || history.followsLoneRecord || (options.lenient && !value.opensDocument);
  }

  /** Returns to the bad line: to its start if it is short, else to the value's start if that is still in the window. */
  private goBack(fault: SyntaxFault, value: TopLevelValue, lineStart: number): void {
    const { window, history } = this.parts;
    const takesWholeLine = fault.line === value.line && lineStart !== 0;
    history.takeBack(takesWholeLine);
    if (takesWholeLine) window.at = lineStart;
    else window.at = value.canReturnFrom(fault.at) ? window.addressOf(value.offset) : fault.at;
    window.line = value.line;
  }

  /** Reads the line as a prefix and objects, or else as text. Undefined if it stays a bad line. */
  private salvage(fault: SyntaxFault): Outcome | undefined {
    const { options, window, queue, prefix, onText } = this.parts;
    const lineEnd = kernel.findLineEnd(window.at, window.limit);
    if (lineEnd - window.at > Limit.RecordBytes) return { kind: Fault.TooLarge, at: window.at, line: window.line };
    // Only the whole line can show whether it has a prefix. The same fault will come up again once it is there.
    if (lineEnd >= window.limit && !window.hasEnded) return Progress.Starved;
    // A line that is valid up to its end, such as `[{"a":1}`, is cut off and has no prefix.
    if (fault.at < lineEnd && prefix.skip(lineEnd)) return Progress.Advanced;
    if (!options.keepsText) return undefined;
    onText();
    queue.deliverText(this.withIndent(window.at), lineEnd);
    this.isSkipping = true;
    return Progress.Advanced;
  }

  private withIndent(address: number): number {
    const lineStart = this.parts.window.shortLineStart(address);
    return lineStart !== 0 && skipBlanks(lineStart) >= address ? lineStart : address;
  }

  private describe(fault: SyntaxFault): Message {
    const { window, origin, options } = this.parts;
    return diagnose(window, origin, options.grammar, fault);
  }
}
