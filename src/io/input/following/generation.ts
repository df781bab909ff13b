import { Flow } from "../../../base/flow";
import { MIB } from "../../../base/units";
import { soleValueIn } from "../../../json/literal";
import { MISSING } from "../../../json/value";
import { Ascii } from "../../../kernel/ascii";
import { Builder } from "../../../kernel/builder";
import type { Feed } from "../feed";

const LONGEST_HELD_LINE = 16 * MIB;
const NOTHING = Buffer.alloc(0);

/** What a name held from one truncation or rotation to the next. It gives its feed whole lines. */
export class Generation {
  lastGrowth = Date.now();
  /** The last line, until it has ended. */
  private unfinished: Buffer = NOTHING;

  constructor(
    private readonly feed: Feed,
    private readonly onEnough: () => void,
  ) {}

  get isInMidLine(): boolean {
    return this.unfinished.length > 0;
  }

  add(piece: Buffer): void {
    const text = Buffer.concat([this.unfinished, piece]);
    const lineStart = Math.max(text.lastIndexOf(Ascii.LineFeed), text.lastIndexOf(Ascii.CarriageReturn)) + 1;
    const cut = text.length - lineStart > LONGEST_HELD_LINE ? text.length : lineStart;
    this.unfinished = text.subarray(cut);
    this.lastGrowth = Date.now();
    this.heed(this.feed.add(text.subarray(0, cut)));
  }

  catchUp(): void {
    this.heed(this.feed.catchUp());
  }

  /** Whether this text makes a record of the unfinished line. */
  isCompletedBy(rest: Buffer): boolean {
    return this.isInMidLine && isOneValue(Buffer.concat([this.unfinished, rest]));
  }

  /** Takes the last line if it lacks only its line break. A number may lack digits too. */
  takeIfWhole(): void {
    const ending = this.unfinished.toString("latin1", this.unfinished.length - 8);
    if (/[\]}"]\s*$/.test(ending) && this.isCompletedBy(NOTHING)) this.add(Buffer.from("\n"));
  }

  dropUnfinished(): void {
    this.unfinished = NOTHING;
  }

  finish(): void {
    this.heed(this.feed.add(this.unfinished));
    this.heed(this.feed.finish());
    this.feed.close();
  }

  private heed(flow: Flow): void {
    if (flow === Flow.Enough) this.onEnough();
  }
}

function isOneValue(line: Buffer): boolean {
  const copy = new Builder().import(line);
  const value = soleValueIn(copy.start, copy.end);
  copy.release();
  return value !== MISSING;
}
