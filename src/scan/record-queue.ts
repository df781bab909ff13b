import { Flow } from "../base/flow";
import { Batch, type RecordAt, SingleBatch } from "../json/batch";
import { nameOf } from "../json/children";
import { BATCH_SIZE, countUp, NO_ROOM, withRoom } from "../json/lists";
import { appendString } from "../json/literal";
import { JsonRecord, type Origin } from "../json/record";
import { MISSING, type Value } from "../json/value";
import { Ascii } from "../kernel/ascii";
import { Builder } from "../kernel/builder";
import { allocate, kernel, release, words } from "../kernel/heap";
import { Row, Trait } from "../kernel/layout";
import type { FramingListener, FramingOptions } from "./contract";
import { SHORT_LINE } from "./contract";
import type { StrayBytes } from "./stray-bytes";
import type { InputWindow } from "./window";

/** More than a short line can hold, so the rows that wait for their line's end never fill a table. */
const TABLE_ROWS = SHORT_LINE;

/** Those of the last queue. Each segment has a queue of its own, whose lists would pile up until a full collection. */
let spareLists: Int32Array[] = [];

/** Rows that one call of the kernel wrote. */
interface Series {
  table: number;
  rows: number;
  /** The line on which the scan began. */
  readonly line: number;
  readonly key: Value;
  /** That of its first record in their collection. */
  readonly position: number;
  /** The offset of the bracket that opens that collection, if there is one. */
  readonly opener: number | undefined;
  /** The path of that collection, if records are to know theirs. */
  readonly collection: string | undefined;
}

/** Holds scanned records until their line is known to be valid, then gives them to the listener. */
export class RecordQueue {
  private tables = 0;
  private tableEnd = 0;
  private waiting: Series[] = [];
  private readonly record = new JsonRecord();
  private readonly text = new Builder();
  private readonly path = new Builder();
  private readonly single = new SingleBatch();
  /** The batch that is being filled: each record's row, and the number of its series among those being delivered. */
  private rows = spareLists.pop() ?? NO_ROOM;
  private owners = spareLists.pop() ?? NO_ROOM;
  private delivered: Series[] = [];
  private size = 0;
  private firstIndex = 0;
  private linePrefix: Value = MISSING;
  private lineTraits = Trait.None;
  /** Where the next row is to be written. */
  nextRow = 0;
  /** Records queued so far, less those withdrawn. */
  total = 0;
  isSatisfied = false;
  /** These apply to the records that are queued from now on. */
  opener: number | undefined;
  collection: string | undefined;

  constructor(
    private readonly window: InputWindow,
    private readonly rowSize: number,
    origin: Origin,
    private readonly strayBytes: StrayBytes,
    private readonly listener: FramingListener,
    private readonly pathOfChild: FramingOptions["pathOfChild"],
  ) {
    this.record.origin = origin;
  }

  /** The queue has tables only while `work` runs, so that inputs which wait for more take no room. */
  withTables(work: () => void): void {
    const tableSize = TABLE_ROWS * this.rowSize;
    this.tables = allocate(2 * tableSize);
    this.nextRow = this.tables;
    this.tableEnd = this.tables + tableSize;
    try {
      work();
      this.deliver();
    } finally {
      release(this.tables, 2 * tableSize);
    }
  }

  /** The listener must be told the bracket of each collection, which only reading step by step finds. */
  get needsOpeners(): boolean {
    return this.listener.series !== undefined;
  }

  /** How many rows fit from `nextRow`. Never 0. */
  get freeRows(): number {
    return (this.tableEnd - this.nextRow) / this.rowSize;
  }

  /** Applies to the records that are delivered from now on. */
  describeLine(prefix: Value, traits: Trait): void {
    this.linePrefix = prefix;
    this.lineTraits = traits;
  }

  /** Gives a line that is not JSON as the record `{"text":…}`, at once. */
  deliverText(start: number, end: number): void {
    const { record, window } = this;
    record.show(appendString(this.text.clear().text('{"text":'), start, end).byte(Ascii.CloseBrace));
    record.traits = Trait.Text;
    record.line = record.origin.placesAreOffsets ? window.offsetOf(start) : window.line;
    record.key = record.path = record.prefix = MISSING;
    record.position = 0;
    this.total++;
    record.index = this.listener.number(1);
    this.isSatisfied = this.listener.records(this.single.of(record)) === Flow.Enough;
  }

  release(): void {
    this.text.release();
    this.path.release();
    spareLists = [this.owners, this.rows];
    this.rows = this.owners = NO_ROOM;
  }

  /** Queues the rows that have been written from `nextRow`. */
  add(rows: number, line: number, position: number, key: Value = MISSING): void {
    this.waiting.push({
      table: this.nextRow,
      rows,
      line,
      position,
      opener: this.opener,
      collection: this.collection,
      key,
    });
    this.total += rows;
    this.nextRow += rows * this.rowSize;
    if (this.nextRow === this.tableEnd) this.changeTable();
  }

  /** The rows of the current line stay in the full table, and the other one is free by now. */
  private changeTable(): void {
    const tableSize = TABLE_ROWS * this.rowSize;
    const lastStart = words[(this.nextRow - this.rowSize + Row.Start) >> 2];
    this.nextRow = this.tableEnd === this.tables + tableSize ? this.tableEnd : this.tables;
    this.tableEnd = this.nextRow + tableSize;
    const held = this.splitOffFrom(this.window.shortLineStart(lastStart));
    if (held.length === 0) this.deliver();
    else this.deliverAllBut(held);
  }

  /** Forgets the records that start at `address` or later. */
  withdrawFrom(address: number): void {
    for (const { rows } of this.splitOffFrom(address)) this.total -= rows;
  }

  /** Takes the records from `address` out of the queue; none if it is 0. */
  private splitOffFrom(address: number): Series[] {
    const later: Series[] = [];
    for (let series = this.waiting.at(-1); series && address !== 0; series = this.waiting.at(-1)) {
      let kept = series.rows;
      while (kept > 0 && words[(series.table + (kept - 1) * this.rowSize + Row.Start) >> 2] >= address) kept--;
      if (kept < series.rows)
        later.push({
          ...series,
          table: series.table + kept * this.rowSize,
          rows: series.rows - kept,
          position: series.position + kept,
        });
      series.rows = kept;
      if (kept > 0) break;
      this.waiting.pop();
    }
    return later.reverse();
  }

  deliver(): void {
    if (this.waiting.length > 0) this.deliverAllBut([]);
    this.nextRow = this.tableEnd - TABLE_ROWS * this.rowSize;
  }

  private deliverAllBut(held: Series[]): void {
    this.delivered = this.waiting;
    this.waiting = held;
    this.rows = withRoom(this.rows, Math.min(BATCH_SIZE, this.total));
    this.owners = withRoom(this.owners, Math.min(BATCH_SIZE, this.total));
    for (let owner = 0; owner < this.delivered.length; owner++) this.gather(owner);
    this.send();
  }
  private gather(owner: number): void {
    const { listener, rowSize, strayBytes } = this;
    const { table, rows, opener } = this.delivered[owner];
    if (listener.series && this.send()) listener.series(this.window.offsetOf(0), opener);
    const endOf = (index: number) => words[(table + index * rowSize + Row.End) >> 2];
    for (let done = 0; done < rows; ) {
      // A byte that is not UTF-8 is reported just before its record.
      const hasStrayByte = endOf(done) > strayBytes.next;
      if ((hasStrayByte || this.size === BATCH_SIZE) && !this.send()) return;
      if (hasStrayByte) strayBytes.report();
      let count = Math.min(rows - done, BATCH_SIZE - this.size);
      while (count > 1 && endOf(done + count - 1) > strayBytes.next) count >>= 1;
      countUp(this.rows, this.size, this.size + count, table + done * rowSize, rowSize);
      this.owners.fill(owner, this.size, this.size + count);
      this.size += count;
      done += count;
    }
  }

  /** Gives the listener the batch so far. Returns whether it wants more. */
  private send(): boolean {
    const { size, listener } = this;
    this.size = 0;
    if (size > 0 && !this.isSatisfied) {
      this.firstIndex = listener.number(size);
      const batch = new Batch(size, this.rows, this.recordAt, this.lineTraits === Trait.None);
      this.isSatisfied = listener.records(batch) === Flow.Enough;
    }
    return !this.isSatisfied;
  }

  private readonly recordAt: RecordAt = (position) => {
    const { record } = this;
    const row = this.rows[position];
    const series = this.delivered[this.owners[position]];
    record.start = words[(row + Row.Start) >> 2];
    record.end = words[(row + Row.End) >> 2];
    record.traits = words[(row + Row.Traits) >> 2] | this.lineTraits;
    record.key = record.traits & Trait.Member ? nameOf(record.start) : series.key;
    record.prefix = record.traits & Trait.Prefixed ? this.textBefore(record.start) : this.linePrefix;
    record.row = record.traits & Trait.IrregularNames ? 0 : row;
    record.line = record.origin.placesAreOffsets
      ? this.window.offsetOf(record.start)
      : series.line + words[(row + Row.Line) >> 2];
    record.position = series.position + (((row - series.table) / this.rowSize) | 0);
    record.index = this.firstIndex + position;
    if (this.pathOfChild) {
      const path =
        series.collection === undefined ? "." : this.pathOfChild(series.collection, record.key, record.position);
      record.path = this.path.clear().string(path).seal();
    }
    return record;
  };

  private textBefore(value: Value): Value {
    return appendString(this.text.clear(), kernel.findLineStart(this.window.start, value), value).seal();
  }
}
