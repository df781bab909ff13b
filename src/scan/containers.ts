import { isContainer, Kind, kindOf, MISSING, type Value } from "../json/value";
import { Ascii } from "../kernel/ascii";
import { Fault, Limit } from "../kernel/layout";
import type { NameIndex } from "../kernel/name-index";
import { EARLIER_OPENER, type FramingOptions, type Route } from "./contract";
import type { RecordQueue } from "./record-queue";
import { type Outcome, Progress, type Scanner, separatorFault } from "./scanner";
import type { InputWindow } from "./window";

enum Role {
  /** Its children are records. */
  Collection,
  /** A top-level array under --at: each element is a wrapper. */
  Wrappers,
  /** Part of a wrapper. Its children are followed along the route, or passed over. */
  Passage,
}

enum Expecting {
  FirstChild,
  Child,
  Separator,
}

interface Frame {
  readonly role: Role;
  readonly isObject: boolean;
  readonly route: Route | undefined;
  /** Empty unless records are to know their paths. */
  readonly path: string;
  index: number;
  expecting: Expecting;
}

/** Reads through the arrays and objects around records a step at a time, so that they can be of any size. */
export class Containers {
  /** The values in which --at has looked for a collection, and the collections that it has found. */
  wrappers = 0;
  collections = 0;
  private readonly frames: Frame[] = [];
  /** The path of the value that is being followed. */
  private path = "";

  constructor(
    private readonly window: InputWindow,
    private readonly scanner: Scanner,
    private readonly queue: RecordQueue,
    private readonly pathOfChild: FramingOptions["pathOfChild"],
  ) {}

  get isOpen(): boolean {
    return this.frames.length > 0;
  }

  /** The innermost container is an array of records. */
  get isInElements(): boolean {
    const frame = this.frames.at(-1);
    return frame?.role === Role.Collection && !frame.isObject;
  }

  get isAfterComma(): boolean {
    return this.frames.at(-1)?.expecting === Expecting.Child;
  }

  /** Begins after a comma in an array of records. */
  resumeInElements(): void {
    this.queue.opener = EARLIER_OPENER;
    this.frames.push({
      role: Role.Collection,
      isObject: false,
      route: undefined,
      path: "",
      index: 0,
      expecting: Expecting.Child,
    });
  }

  abandon(): void {
    this.frames.length = 0;
    this.queue.collection = undefined;
  }

  /** Enters a top-level array, whose elements are records or, under --at, wrappers. */
  openArray(route: Route | undefined): Outcome {
    if (route?.isCollection) return this.openWrapper(route);
    return this.open(route ? Role.Wrappers : Role.Collection, route);
  }

  openWrapper(route: Route | undefined): Outcome {
    const outcome = this.follow(route);
    if (outcome === Progress.Advanced) this.wrappers++;
    return outcome;
  }

  step(): Outcome {
    const { window, scanner } = this;
    const frame = this.frames[this.frames.length - 1];
    const next = window.skipSpace(scanner.allowsLineBreaks);
    if (next === (frame.isObject ? Ascii.CloseBrace : Ascii.CloseBracket) && frame.expecting !== Expecting.Child) {
      this.frames.pop();
      this.queue.collection = undefined;
      window.at++;
      return Progress.Advanced;
    }
    if (frame.expecting !== Expecting.Separator) return this.readChildren(frame);
    if (next !== Ascii.Comma) {
      return scanner.faultAt(separatorFault(frame));
    }
    frame.expecting = Expecting.Child;
    window.at++;
    return Progress.Advanced;
  }

  private readChildren(frame: Frame): Outcome {
    const { window } = this;
    const mayBeSeries = frame.role === Role.Collection && !frame.isObject;
    const elements = mayBeSeries ? this.scanner.readSeries("elements", frame.index) : 0;
    if (elements > 0) {
      frame.index += elements;
      frame.expecting = Expecting.Child;
      return Progress.Advanced;
    }
    const { at, line } = window;
    const outcome = frame.isObject ? this.readMember(frame) : this.readChild(frame, MISSING);
    if (outcome === Progress.Advanced) {
      frame.expecting = Expecting.Separator;
      frame.index++;
    } else if (outcome === Progress.Starved) {
      [window.at, window.line] = [at, line];
      if (window.limit - at > 2 * Limit.RecordBytes) return { kind: Fault.TooLarge, at, line };
    }
    return outcome;
  }

  private readMember(frame: Frame): Outcome {
    const { window, scanner } = this;
    const name = window.at;
    if (name >= window.limit || kindOf(name) !== Kind.String) return scanner.faultAt(Fault.ExpectedName);
    const outcome = scanner.passValue(0, frame);
    if (outcome !== Progress.Advanced) return outcome;
    if (window.skipSpace(scanner.allowsLineBreaks) !== Ascii.Colon) return scanner.faultAt(Fault.ExpectedColon);
    window.at++;
    window.skipSpace(scanner.allowsLineBreaks);
    return this.readChild(frame, name);
  }

  private readChild(frame: Frame, name: Value): Outcome {
    const { role, route, index } = frame;
    if (this.window.at >= this.window.limit) return this.scanner.faultAt(Fault.ExpectedValue);
    if (role === Role.Collection) return this.scanner.readRecord(name, frame);
    if (route && this.pathOfChild) this.path = this.pathOfChild(frame.path, name, index);
    return role === Role.Wrappers ? this.openWrapper(route) : this.follow(route?.child(name, index));
  }

  private follow(route: Route | undefined): Outcome {
    const { window } = this;
    const { at, line } = window;
    if (route?.names && !this.pathOfChild && this.readWhole(route.names)) return Progress.Advanced;
    if (route && !route.needsValue && isContainer(at)) {
      if (route.isCollection) this.collections++;
      return this.open(route.isCollection ? Role.Collection : Role.Passage, route);
    }

    const outcome = this.scanner.passValue(Limit.Depth - this.frames.length, this.frames.at(-1));
    if (!route && isContainer(at) && (outcome === Progress.Starved || isTooLarge(outcome))) {
      return this.open(Role.Passage, undefined);
    }
    if (outcome !== Progress.Advanced || !route) return outcome;
    if (route.needsValue) {
      [window.at, window.line] = [at, line];
      return this.follow(route.resolve(at));
    }
    if (!route.isCollection) return outcome;
    // `404 not found` is a bad line, and not a number where a collection should be.
    const next = this.isOpen ? 0 : window.skipSpace(false);
    if (next > Ascii.Space && kindOf(at) !== Kind.Null) return this.scanner.faultAt(Fault.TextAfterValue);
    this.collections++;
    return kindOf(at) === Kind.Null ? outcome : { kind: Fault.NotACollection, at, line };
  }

  private readWhole(route: NameIndex): boolean {
    if (kindOf(this.window.at) !== Kind.Object) return false;
    // Until there has been a collection, the route must see the names that it misses, for its message.
    const found = this.scanner.readWrapper(route, Limit.Depth - this.frames.length, this.collections === 0);
    this.collections += found ?? 0;
    return found !== undefined;
  }

  private open(role: Role, route: Route | undefined): Outcome {
    const { window } = this;
    if (this.frames.length === Limit.Depth) return this.scanner.faultAt(Fault.TooDeep);
    const isObject = kindOf(window.at++) === Kind.Object;
    const path = this.isOpen ? this.path : "";
    if (role === Role.Collection) this.queue.collection = path;
    this.frames.push({ role, isObject, route, path, index: 0, expecting: Expecting.FirstChild });
    return Progress.Advanced;
  }
}

function isTooLarge(outcome: Outcome): boolean {
  return typeof outcome === "object" && outcome.kind === Fault.TooLarge;
}
