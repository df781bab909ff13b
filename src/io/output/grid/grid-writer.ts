import { Flow } from "../../../base/flow";
import { KIB, MIB } from "../../../base/units";
import { escapeControls } from "../../../base/wording";
import type { Batch } from "../../../json/batch";
import { Flattener } from "../../../json/flatten";
import { ownRows } from "../../../json/lists";
import type { JsonRecord } from "../../../json/record";
import { byteSet } from "../../../json/text";
import { compareCodePoints } from "../../../json/tree";
import { endOf, Kind, kindOf, MISSING, type Value } from "../../../json/value";
import { Ascii } from "../../../kernel/ascii";
import { Builder } from "../../../kernel/builder";
import { bytes, kernel, lastCount } from "../../../kernel/heap";
import { decode } from "../../../kernel/utf8";
import { type Mergeable, together } from "../../../merging/mergeable";
import { type BufferPool, requireRoom, type TransferBuffer } from "../../../merging/transfer-buffers";
import { asOneValue } from "../../../query/paths/gathering";
import type { Scope } from "../../../query/scope";
import { Spool } from "../../spill/spill-file";
import type { RecordWriter, WriterSetup } from "../writer";
import { CellList } from "./cell-list";
import type { Arrangement, Column, GridFormat, RowCells } from "./grid-format";

const BLOCK_SIZE = MIB;
const ROOM_FOR_CELLS = 64 * KIB;

export function gridWriter(format: GridFormat, setup: WriterSetup): RecordWriter {
  const { columns } = setup.sink;
  const rows = columns ? new NamedFields(columns, setup.scope) : new AllFields();
  return columns && format.isWrittenAsHeld
    ? streamingWriter(format, rows, setup)
    : new HoldingWriter(format, rows, setup);
}

function appendCells(target: Builder, format: GridFormat, { columns, cells }: RowMaker): Builder {
  const separator = format.separator.charCodeAt(0);
  const before = target.length;
  for (let id = 0; id < columns.length; id++) {
    if (format.delimiting !== undefined) {
      target.reserve(ROOM_FOR_CELLS);
      target.end = kernel.writeCells(
        format.delimiting,
        cells.address,
        id,
        cells.length,
        target.end,
        target.end + target.room,
      );
      id = lastCount();
    }
    if (id === columns.length) break;
    if (cells.startOf(id) !== MISSING) format.appendCell(target, cells.startOf(id), cells.endOf(id), columns[id]);
    target.byte(separator);
  }
  // The last separator gives way.
  return target.truncate(Math.max(before, target.length - 1));
}

function writeOpening({ header }: Arrangement, { sink, outlet }: Pick<WriterSetup, "sink" | "outlet">): void {
  if (sink.hasBom) outlet.buffer.text("\ufeff");
  if (sink.hasHeader) for (const line of header) outlet.line(line);
}

/** With fixed columns, a row can be written at once. */
function streamingWriter(format: GridFormat, rows: RowMaker, { outlet, sink, isWorker }: WriterSetup): RecordWriter {
  const arrangement = format.arrange(rows.columns);
  const empty = { starts: [0], ends: [0] };
  let hasBegun = isWorker;
  const begin = () => {
    if (!hasBegun) writeOpening(arrangement, { sink, outlet });
    hasBegun = true;
  };
  return {
    state: together([{ save: () => undefined, merge: begin }, ...(format.state ? [format.state] : [])]),
    end() {
      begin();
      hasBegun = false;
    },
    write(record) {
      begin();
      const before = outlet.buffer.length;
      rows.read(record);
      if (appendCells(outlet.buffer, format, rows).length === before) arrangement.appendRow(outlet.buffer, empty);
      outlet.buffer.byte(Ascii.LineFeed);
      return outlet.settle();
    },
  };
}

interface SavedRows {
  readonly block: TransferBuffer;
  readonly columnCount: number;
  readonly hasNewColumns: boolean;
}

/**
 * Holds the rows until the last has shown which columns there are. A worker is told the columns so far, and a segment
 * with a new one is left to the main thread.
 */
class HoldingWriter implements RecordWriter, Mergeable<SavedRows, string[]> {
  readonly state: Mergeable;
  /** Each block is labelled with the number of cells in its rows. */
  private readonly spool: Spool<number>;
  private readonly block = new Builder();
  private readonly held: HeldRows;
  private columnCount = 0;

  constructor(
    private readonly format: GridFormat,
    private readonly rows: RowMaker,
    private readonly setup: WriterSetup,
  ) {
    this.held = new HeldRows(format);
    this.spool = new Spool(setup.budget);
    this.state = together(format.state ? [this, format.state] : [this]);
  }

  write(record: JsonRecord): Flow {
    const { block, rows } = this;
    rows.read(record);
    if (this.setup.isWorker) requireRoom(block);
    else if (rows.columns.length !== this.columnCount || block.length >= BLOCK_SIZE) this.endBlock();
    appendCells(block, this.format, rows).byte(Ascii.LineFeed);
    return Flow.More;
  }

  writeAll(batch: Batch): Flow | undefined {
    const { block, rows, format } = this;
    if (format.delimiting === undefined || !(rows instanceof AllFields) || !batch.isInRows) return undefined;
    ownRows.put(batch.rows, batch.size);
    // Each time that the kernel gets nowhere, it is asked half as often.
    for (let position = 0, stride = 1; position < batch.size; ) {
      for (const end = Math.min(position + stride, batch.size); position < end; position++)
        this.write(batch.record(position));
      const left = rows.appendAll(block, format.delimiting, ownRows.address, position, batch.size);
      stride = left === position ? 2 * stride : 1;
      position = left;
    }
    return Flow.More;
  }

  heading(text: string): void {
    this.block.byte(HEADING_MARK).text(escapeControls(text)).byte(Ascii.LineFeed);
  }

  end(): void {
    const { format, setup } = this;
    this.endBlock();
    const columns = setup.sink.columns ? this.rows.columns : ordered(this.rows.columns, setup);
    if (columns.length === 0) return;
    const arrangement = format.arrange(columns);
    writeOpening(arrangement, setup);
    const isAsHeld =
      format.isWrittenAsHeld && columns.length > 1 && columns.every(({ id }, position) => id === position);
    this.spool.drain((block, cellCount) =>
      isAsHeld && cellCount === columns.length ? setup.outlet.write(block) : this.rearrange(block, arrangement),
    );
    // The next result, such as the next file of --into, has columns of its own.
    this.resume([]);
  }

  snapshot(): string[] {
    return this.rows.columns.map(({ name }) => name);
  }

  resume(names: string[]): void {
    this.rows.reset(names);
    this.columnCount = names.length;
  }

  save(bufferPool: BufferPool): SavedRows {
    const { columnCount } = this;
    return {
      block: bufferPool.takeFrom(this.block),
      columnCount,
      hasNewColumns: this.rows.columns.length > columnCount,
    };
  }

  accepts({ hasNewColumns }: SavedRows): boolean {
    return !hasNewColumns;
  }

  merge({ block, columnCount }: SavedRows): void {
    this.endBlock();
    this.spool.add(block, columnCount);
  }

  private endBlock(): void {
    this.spool.add(this.setup.budget.bufferPool.takeFrom(this.block), this.columnCount);
    this.columnCount = this.rows.columns.length;
  }

  private rearrange(block: Uint8Array, { heading, appendRow }: Arrangement): Flow {
    const {
      held,
      setup: { outlet },
    } = this;
    for (held.load(block); held.hasMore; outlet.buffer.byte(Ascii.LineFeed)) {
      const text = heading && held.takeHeading();
      if (heading && text !== undefined) outlet.buffer.text(heading(text));
      else {
        held.takeRow(this.columnCount);
        appendRow(outlet.buffer, held);
      }
    }
    return outlet.settle();
  }
}

/** As first seen, unless an order was asked for. A column that the order does not name stays behind the one before it. */
function ordered(columns: readonly Column[], { sink, columns: known }: WriterSetup): Column[] {
  if (sink.sortsKeys) return columns.toSorted((left, right) => compareCodePoints(left.name, right.name));
  const order = known?.order ?? [];
  let previous = -1;
  const ranks = columns.map(({ name }) => {
    const position = order.includes(name) ? order.indexOf(name) : order.findIndex((key) => name.startsWith(`${key}.`));
    previous = position === -1 ? previous : position;
    return previous;
  });
  return columns.toSorted((left, right) => ranks[left.id] - ranks[right.id]);
}

/** Starts a held line that is a heading. Only tables have them, and they escape this byte in cells. */
const HEADING_MARK = 0x01;

/** Splits blocks of held rows into their cells again. */
class HeldRows implements RowCells {
  readonly starts: number[] = [];
  readonly ends: number[] = [];
  private readonly block = new Builder();
  private readonly breaks: number;
  private at = 0;

  constructor(private readonly format: GridFormat) {
    this.breaks = byteSet(`${format.separator}\n`);
  }

  load(block: Uint8Array): void {
    this.at = this.block.clear().import(block).start;
  }

  get hasMore(): boolean {
    return this.at < this.block.end;
  }

  /** Takes the next line if it is a heading. */
  takeHeading(): string | undefined {
    if (bytes[this.at] !== HEADING_MARK) return undefined;
    const start = this.at + 1;
    this.at = kernel.findLineEnd(start, this.block.end) + 1;
    return decode(bytes, start, this.at - 1);
  }

  /** Takes the next row. The columns that came after it was held are empty. */
  takeRow(columnCount: number): void {
    let id = 0;
    do {
      this.starts[id] = this.at;
      this.ends[id++] = this.at = this.endOfCell(this.at);
    } while (bytes[this.at++] !== Ascii.LineFeed);
    for (; id < columnCount; id++) this.starts[id] = this.ends[id] = this.at;
  }

  private endOfCell(start: number): number {
    if (!this.format.hasQuotedCells || bytes[start] !== Ascii.Quote)
      return kernel.findAnyOf(start, this.block.end, this.breaks);
    let at = start;
    // A doubled quote reads as one quoted part that ends and another that begins.
    while (bytes[at] === Ascii.Quote) at = bytes.indexOf(Ascii.Quote, at + 1) + 1;
    return at;
  }
}

// The two ways to a row's cells: all fields of the record, or those that --columns names.

interface RowMaker {
  /** In the order of their ids. */
  readonly columns: readonly Column[];
  /** Finds a record's cells, and with them any new columns. */
  read(record: JsonRecord): void;
  readonly cells: CellList;
  /** Makes these the columns, in a worker. */
  reset(names: readonly string[]): void;
}

class AllFields implements RowMaker {
  readonly columns: Column[] = [];
  readonly cells = new CellList();
  private readonly byName = new Map<string, Column>();
  private readonly flattener = new Flattener(
    (name) => this.columnNamed(name),
    ({ id }) => id,
  );

  read(record: JsonRecord): void {
    const { flattener, cells, columns } = this;
    if (flattener.placeCells(record.start, cells.resize(columns.length).address, columns.length)) return;
    const count = flattener.flatten(record.start);
    cells.clear(columns.length);
    for (let cell = 0; cell < count; cell++)
      cells.set(flattener.columns[cell].id, flattener.starts[cell], flattener.ends[cell]);
  }

  /** Appends the rows for a batch from `first` on, as far as the kernel can. Returns the position that it leaves. */
  appendAll(target: Builder, delimiting: number, rows: number, first: number, size: number): number {
    const { address, length } = this.cells.resize(this.columns.length);
    target.reserve(ROOM_FOR_CELLS);
    const { end, room } = target;
    target.end = kernel.writeCellRows(
      delimiting,
      rows,
      first,
      size,
      ...this.flattener.lister.lists,
      address,
      length,
      end,
      end + room,
    );
    return lastCount();
  }

  reset(names: readonly string[]): void {
    const isPrefix = this.columns.every(({ name }, id) => name === names[id]);
    if (!isPrefix) {
      this.columns.length = 0;
      this.byName.clear();
      this.flattener.forget();
    }
    for (const name of names) this.columnNamed(name);
  }

  private columnNamed(name: string): Column {
    const known = this.byName.get(name);
    if (known) return known;
    const column = { name, id: this.columns.length };
    this.columns.push(column);
    this.byName.set(name, column);
    return column;
  }
}

class NamedFields implements RowMaker {
  readonly columns: readonly Column[];
  readonly cells = new CellList();
  private readonly readers: readonly ((record: JsonRecord) => Value)[];

  constructor(names: readonly string[], scope: Scope) {
    this.columns = names.map((name, id) => ({ name: name === "." ? "value" : name, id }));
    this.readers = names.map((name) => {
      if (name !== "value") return asOneValue(scope.selector(name));
      const field = scope.optionalPath(name);
      return (record) => (kindOf(record.start) === Kind.Object ? field.get(record) : record.start);
    });
  }

  read(record: JsonRecord): void {
    const { cells, readers } = this;
    cells.resize(readers.length);
    for (let id = 0; id < readers.length; id++) {
      const value = readers[id](record);
      cells.set(id, value, value && endOf(value));
    }
  }

  reset(): void {}
}
