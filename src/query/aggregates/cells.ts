import { KIB } from "../../base/units";
import { BATCH_SIZE, countUp, type KernelList, kernelNumbers, kernelPositions, kernelValues } from "../../json/lists";
import { isContainer, type Value } from "../../json/value";
import { writeLines } from "../../json/value-lines";
import { Cell, CellText, CellTexts, StoredText } from "../../kernel/batch-layout";
import { Builder } from "../../kernel/builder";
import { allocate, doubles, kernel, wordAt, words } from "../../kernel/heap";
import { GroupArray } from "../../tables/group-array";
import { RowWriter } from "../../tables/key-list";
import { Vector } from "../batches/vector";
import { type Datum, rawDatum } from "../formula/values/datum";
import { valueOfDatum } from "../formula/values/writing";
import type { GroupedValues } from "./aggregate";

/** Texts that no cell has any more are left alone while all take less than this. */
const LEAST_TO_COMPACT = 256 * KIB;

/** Texts are not worth fetching ahead if fewer than one value in this many goes to its cell's text. */
const FEW_VISITS = 8;

/** Cells as they lie in the heap, for another thread. */
export interface CopiedCells {
  readonly cells: Uint8Array;
  readonly texts: Uint8Array;
}

/** One JSON value for each group, which a later one can replace. Beside it are a number and a tag for the owner's use. */
export class Cells {
  private readonly cells = new GroupArray(Cell.Size);
  /** A cell gives an offset here as its complement. Any other address is that of a value which lasts. */
  private texts = new Builder();
  private compactsAt = LEAST_TO_COMPACT;
  private readonly header = allocate(CellTexts.Size);
  private readonly scratch = new Builder();
  private readonly exported = new Vector();
  private lastBatchSize = 0;
  private writer: RowWriter | undefined;

  get address(): number {
    return this.cells.address;
  }

  get size(): number {
    return this.cells.size;
  }

  resize(groupCount: number): void {
    this.cells.resize(groupCount);
  }

  /** Fetches the cells of some groups into the processor's cache, and their texts if the last batch needed many. */
  touch(groups: KernelList, size: number): void {
    const needsTexts = wordAt(this.header + CellTexts.Visits) * FEW_VISITS > this.lastBatchSize;
    this.lastBatchSize = size;
    words[(this.header + CellTexts.Visits) >> 2] = 0;
    kernel.touchCells(this.address, groups.address, size, needsTexts ? this.texts.start : 0);
  }

  has(group: number): boolean {
    return this.textOf(group) !== CellText.Empty;
  }

  /** It lasts until the next call. */
  get(group: number): Value {
    const text = this.textOf(group);
    if (text === CellText.OfNumber) return valueOfDatum(this.numberOf(group), this.scratch);
    return text < 0 ? this.texts.start + ~text + StoredText.Json : text;
  }

  datumOf(group: number): Datum {
    return this.textOf(group) === CellText.OfNumber ? this.numberOf(group) : rawDatum(this.get(group));
  }
  numberOf(group: number): number {
    return doubles[(this.cellOf(group) + Cell.Number) >> 3];
  }

  tagOf(group: number): number {
    return words[(this.cellOf(group) + Cell.Tag) >> 2];
  }

  set(
    group: number,
    { values, areLasting }: Pick<GroupedValues, "values" | "areLasting">,
    position: number,
    number = 0,
    tag = 0,
  ): void {
    const value = values.jsonAt(position);
    if (areLasting && values.values[position] >= 0) words[(this.cellOf(group) + Cell.Text) >> 2] = value;
    else this.store(group, isContainer(value) ? this.scratch.clear().value(value).seal() : value);
    doubles[(this.cellOf(group) + Cell.Number) >> 3] = number;
    words[(this.cellOf(group) + Cell.Tag) >> 2] = tag;
  }

  /** For a number that its JSON would give back, so that it need not be decoded each time it is read. */
  setNumber(group: number, number: number): void {
    words[(this.cellOf(group) + Cell.Text) >> 2] = CellText.OfNumber;
    doubles[(this.cellOf(group) + Cell.Number) >> 3] = number;
  }

  reset(group: number): void {
    this.cells.reset(group);
    if (this.texts.length > this.compactsAt) this.compact();
  }

  /** The two then share one text, so neither may be set before it is reset. */
  copy(target: number, source: number): void {
    this.cells.copy(target, source);
  }

  /** Lets the kernel add texts. `work` is given the address of their CellTexts. */
  withTexts<Result>(work: (header: number) => Result): Result {
    const { texts, header } = this;
    words[(header + CellTexts.Start) >> 2] = texts.start;
    words[(header + CellTexts.Used) >> 2] = texts.length;
    words[(header + CellTexts.Capacity) >> 2] = texts.length + texts.room;
    const result = work(header);
    texts.truncate(wordAt(header + CellTexts.Used));
    return result;
  }

  /** The values of some groups, which last until a cell is set. */
  read(groups: Int32Array, size: number, result: Vector): Vector {
    const list = kernelPositions.put(groups, size);
    kernel.readCells(this.address, this.texts.start, list, size, kernelValues.address, kernelNumbers.address);
    kernelValues.copyTo(result.reset(size).values, size);
    kernelNumbers.copyNumbersTo(result.doubles, size);
    return result;
  }

  /** A line for each group. */
  export(): Uint8Array {
    this.writer ??= new RowWriter();
    const { writer } = this;
    return writeLines((lines) =>
      this.readAll((values) => writer.write([values.json(values.size)], values.size, lines)),
    );
  }

  /** For cells that have no address of a value that lies elsewhere. */
  copyOut(): CopiedCells {
    return { cells: this.cells.export(), texts: new Uint8Array(this.texts.view()) };
  }

  /** Shows copied cells to `combine` a batch at a time, as a list in the heap, with the address of their texts. */
  import(
    copied: CopiedCells,
    groups: Int32Array,
    combine: (list: number, texts: number, groups: Int32Array) => void,
  ): void {
    const texts = new Builder(copied.texts.length).import(copied.texts);
    this.cells.import(copied.cells, groups, (list, part) => combine(list, texts.start, part));
    texts.release();
  }

  clear(): void {
    this.cells.clear();
    this.texts.clear();
  }

  private compact(): void {
    const old = this.texts;
    this.texts = new Builder();
    for (let group = 0; group < this.size; group++) {
      const text = this.textOf(group);
      if (text >= 0) continue;
      words[(this.cellOf(group) + Cell.Text) >> 2] = CellText.Empty;
      this.store(group, old.start + ~text + StoredText.Json);
    }
    old.release();
    this.compactsAt = 2 * this.texts.length + Cell.Size * this.size + LEAST_TO_COMPACT;
  }

  private readAll(visit: (values: Vector) => void): void {
    const groups = new Int32Array(Math.min(BATCH_SIZE, this.size));
    for (let first = 0; first < this.size; first += BATCH_SIZE) {
      const size = Math.min(BATCH_SIZE, this.size - first);
      visit(this.read(countUp(groups, 0, size, first, 1), size, this.exported));
    }
  }

  private cellOf(group: number): number {
    return this.cells.addressOf(group);
  }

  private textOf(group: number): number {
    return words[(this.cellOf(group) + Cell.Text) >> 2];
  }

  private store(group: number, value: Value): void {
    const keep = (header: number) => kernel.keepText(this.cellOf(group), header, value);
    while (!this.withTexts(keep)) this.texts.reserve(wordAt(this.header + CellTexts.Wanted));
  }
}
