import { Flow } from "../../../base/flow";
import { KIB } from "../../../base/units";
import { Ascii } from "../../../kernel/ascii";
import { Builder } from "../../../kernel/builder";
import { bytes, kernel } from "../../../kernel/heap";
import { Limit } from "../../../kernel/layout";
import type { Checkpoint } from "../../../scan/contract";
import type { Passage } from "../../../scan/framer";
import { placed } from "../sources/names";
import { Feed, type FeedSetup } from "../streams/feed";
import type { LineReader, Remarks } from "./conversion";

/** Each try reads an unfinished record from its start, so one that is longer than this must double before the next. */
const LONG_RECORD = 256 * KIB;

/** Puts a source that is read by lines into the framer as JSON. Its offsets are still those of the source. */
export class ConvertingFeed extends Feed {
  /** The bytes that are not yet converted begin at `taken` in this. */
  private readonly text = new Builder();
  private taken = 0;
  private received: number;
  private lengthWhenStarved = 0;
  private followsReturn = false;
  private readonly json = new Builder();
  /** While --last passes over the start of the source, this is Infinity. */
  private linesToDrop = 0;

  constructor(
    setup: FeedSetup,
    private readonly reader: LineReader,
    private readonly remarks: Remarks,
    offset: number,
  ) {
    super(setup);
    this.received = offset;
  }

  override get offset(): number {
    return this.received;
  }

  override get backlog(): number {
    return super.backlog + (this.waiting > this.lengthWhenStarved ? this.waiting : 0);
  }

  override get readerState(): unknown {
    return this.reader.state;
  }

  override startsRecord(start: number, end: number): boolean {
    return this.reader.startsRecord?.(start, end) ?? true;
  }

  /** The records in what `work` gives it are read only to know what follows them, and on which line. */
  async skipping(work: () => Promise<unknown>): Promise<void> {
    this.linesToDrop = Infinity;
    await work();
    this.linesToDrop = kernel.countLines(this.text.start + this.taken, this.text.end);
  }

  override catchUp(): Flow {
    return this.waiting > this.lengthWhenStarved && this.convert(false) === Flow.Enough ? Flow.Enough : super.catchUp();
  }

  override finish(): Flow {
    this.reserve(1);
    bytes[this.text.end++] = Ascii.LineFeed;
    if (this.convert(true) === Flow.Enough) return Flow.Enough;
    this.json.clear();
    this.reader.finish?.(this.json);
    if (this.pass() === Flow.Enough || super.finish() === Flow.Enough) return Flow.Enough;
    this.remarks.tell();
    return Flow.More;
  }

  override close(): void {
    super.close();
    this.text.release();
    this.json.release();
  }

  override checkpointAt(offset: number): Checkpoint | undefined {
    return this.isAt(offset) ? super.checkpointAt(super.offset) : undefined;
  }

  override passageTo(offset: number): Passage | undefined {
    return this.isAt(offset) && this.remarks.isEmpty ? super.passageTo(super.offset) : undefined;
  }

  override passOver(passage: Passage, offset: number): void {
    super.passOver(passage, offset);
    this.text.clear();
    [this.received, this.taken, this.lengthWhenStarved] = [offset, 0, 0];
  }

  protected override reserve(size: number): number {
    const { text, waiting } = this;
    if (this.taken > 0) kernel.move(text.start + this.taken, text.end, text.start);
    this.taken = 0;
    text.truncate(waiting).reserve(size);
    return text.end;
  }

  protected override commit(size: number): Flow {
    this.text.end += size;
    this.received += size;
    const isWorthTrying =
      this.lengthWhenStarved < LONG_RECORD || this.waiting > Math.min(2 * this.lengthWhenStarved, Limit.RecordBytes);
    return isWorthTrying ? this.convert(false) : Flow.More;
  }

  private get waiting(): number {
    return this.text.length - this.taken;
  }

  private isAt(offset: number): boolean {
    return this.received - this.waiting === offset;
  }

  private convert(isLast: boolean): Flow {
    const { text, json } = this;
    const { window } = this.framer;
    for (let length = 1; length > 0 && this.waiting > 0; ) {
      // The line feed of a CR LF may come after its record was converted.
      if (this.followsReturn && bytes[text.start + this.taken] === Ascii.LineFeed) this.taken++;
      this.followsReturn = false;
      const line = window.line + kernel.countLines(window.at, window.end);
      try {
        length = this.reader.convert({ start: text.start + this.taken, end: text.end, line, isLast }, json.clear());
      } catch (error) {
        placed(error, this.source.name);
      }
      this.taken += length;
      if (length > 0) this.followsReturn = bytes[text.start + this.taken - 1] === Ascii.CarriageReturn;
      if (this.pass() === Flow.Enough) return Flow.Enough;
    }
    this.lengthWhenStarved = this.waiting;
    return Flow.More;
  }

  /** Gives the framer what was converted last. */
  private pass(): Flow {
    const { json } = this;
    let dropped = 0;
    for (; this.linesToDrop > 0 && dropped < json.length; this.linesToDrop--) {
      dropped = kernel.findLineEnd(json.start + dropped, json.end) + 1 - json.start;
      this.framer.window.line++;
    }
    if (dropped >= json.length) return Flow.More;
    const target = super.reserve(json.length - dropped);
    return super.commit(kernel.copy(json.start + dropped, json.end, target) - target);
  }
}
