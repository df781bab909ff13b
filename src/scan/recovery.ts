import { Failure } from "../base/failure";
import type { Origin } from "../json/record";
import { kernel } from "../kernel/heap";
import { Fault, Limit } from "../kernel/layout";
import type { FramingListener, FramingOptions } from "./contract";
import { diagnose, diagnoseUnfinished, visiblePlace } from "./diagnosis";
import type { Prefix } from "./prefix";
import type { RecordQueue } from "./record-queue";
import { type Outcome, Progress, type SyntaxFault } from "./scanner";
import type { StrayBytes } from "./stray-bytes";
import type { TopLevel } from "./top-level";
import type { Window } from "./window";

const ALWAYS_FATAL = [Fault.TooDeep, Fault.TooLarge, Fault.NotACollection];

interface Parts {
  readonly origin: Origin;
  readonly options: FramingOptions;
  readonly listener: FramingListener;
  readonly window: Window;
  readonly queue: RecordQueue;
  readonly strayBytes: StrayBytes;
  readonly prefix: Prefix;
  readonly value: TopLevel;
}

/** Decides what a fault costs: one bad line, or as a broken document the whole run. */
export class Recovery {
  /** The window is in a bad line, and `skip` must be called until it is past it. */
  isSkipping = false;

  constructor(private readonly parts: Parts) {}

  /** Throws for a broken document. */
  handle(fault: SyntaxFault): Outcome {
    const { origin, options, listener, window, queue, strayBytes, prefix, value } = this.parts;
    const describe = () => diagnose(window, origin, options.format, fault);
    const lineStart = window.shortLineStart(fault.at);
    queue.withdrawFrom(lineStart);
    queue.deliver();
    if (queue.isSatisfied) return Progress.Advanced;
    if (!this.isBadLine(fault)) {
      if (strayBytes.next < fault.at) strayBytes.report();
      throw Failure.from(describe());
    }

    const isOnFirstLine = fault.line === value.line;
    const canReturn = value.canReturnFrom(fault.at);
    const takesWholeLine = isOnFirstLine && lineStart !== 0;
    value.takeBack(takesWholeLine);
    window.at = takesWholeLine ? lineStart : canReturn ? window.addressOf(value.offset) : fault.at;
    window.line = value.line;

    if (options.lenient && canReturn) {
      const lineEnd = kernel.findLineEnd(window.at, window.limit);
      if (lineEnd - window.at > Limit.RecordBytes) return { kind: Fault.TooLarge, at: window.at, line: window.line };
      // Only the whole line can show whether it has a prefix. The same fault will come up again once it is there.
      if (lineEnd >= window.limit && !window.hasEnded) return Progress.Starved;
      // A line that is valid up to its end, such as `[{"a":1}`, is cut off and has no prefix.
      if (fault.at < lineEnd && prefix.skip(lineEnd)) return Progress.Advanced;
    }
    listener.badLine(isOnFirstLine ? describe : () => diagnoseUnfinished(window, origin, describe()));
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

  private isBadLine(fault: SyntaxFault): boolean {
    const { options, window, value } = this.parts;
    if (ALWAYS_FATAL.includes(fault.kind) || options.format === "json" || value.hasGivenRecords) return false;
    if (fault.line === value.line) return true;
    if (!value.canReturnFrom(fault.at)) return false;
    if (visiblePlace(window, fault).line === value.line) return true;
    return options.format === "ndjson" || value.followsLoneRecord || (options.lenient && !value.opensDocument);
  }
}
