// The aggregates that keep one of each group's values: the first, the last, the least or the greatest.

import { BATCH_SIZE, countUp, type KernelList, kernelNumbers, kernelPositions, kernelValues } from "../../json/lists";
import { stringValue } from "../../json/literal";
import { isContainer, Kind, kindOf, MISSING, type Value } from "../../json/value";
import { writeLines } from "../../json/value-lines";
import { Cell, CellForm, CellText, CellTexts, StoredText } from "../../kernel/batch-layout";
import { Builder } from "../../kernel/builder";
import { allocate, doubles, kernel, wordAt, words } from "../../kernel/heap";
import { GroupArray } from "../../tables/group-array";
import { RowWriter } from "../../tables/key-list";
import { NumberList } from "../../tables/number-list";
import { compareKeys } from "../../tables/sorted-runs";
import { Vector } from "../batches/vector";
import { type Datum, numberIn, rawDatum } from "../formula/values/datum";
import { valueOfDatum } from "../formula/values/writing";
import { appendOrder, isUnordered } from "../keys/order";
import { BLANKS, blankOf, NOT_BLANK } from "../scalars/blanks";
import { numericOf, textIfLong } from "../scalars/numbers";
import type { Zone } from "../time/zone";
import {
  type Aggregate,
  type GroupedValues,
  ownGroups,
  ownNanos,
  ownNumbers,
  ownSeconds,
  ownValues,
  updateFromLines,
} from "./aggregate";

/** One JSON value for each group, which a later one can replace. Beside it are a number and a tag for the owner's use. */
class Cells {
  private readonly cells = new GroupArray(Cell.Size);
  /** A cell gives an offset here as its complement. Any other address is that of a value which lasts. */
  private readonly texts = new Builder();
  private readonly header = allocate(CellTexts.Size);
  private readonly scratch = new Builder();
  private readonly exported = new Vector();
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

  /** Fetches the cells of some groups into the processor's cache. */
  touch(groups: KernelList, size: number): void {
    kernel.touchCells(this.address, groups.address, size, this.hasTexts ? this.texts.start : 0);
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

  set(group: number, { values, areLasting }: GroupedValues, position: number, number = 0, tag = 0): void {
    const value = values.jsonAt(position);
    if (areLasting && values.values[position] >= 0) words[(this.cellOf(group) + Cell.Text) >> 2] = value;
    else this.store(group, isContainer(value) ? this.scratch.clear().value(value).seal() : value);
    doubles[(this.cellOf(group) + Cell.Number) >> 3] = number;
    words[(this.cellOf(group) + Cell.Tag) >> 2] = tag;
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

  /** Some value is more than its number. */
  get hasTexts(): boolean {
    return this.texts.length > 0;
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

  /** For cells that have no texts. An empty one gives NaN. */
  exportNumbers(): Float64Array {
    const numbers = new Float64Array(this.size);
    this.readAll((values, first) => numbers.set(values.doubles.subarray(0, values.size), first));
    return numbers;
  }

  clear(): void {
    this.cells.clear();
    this.texts.clear();
  }

  private readAll(visit: (values: Vector, first: number) => void): void {
    const groups = new Int32Array(Math.min(BATCH_SIZE, this.size));
    for (let first = 0; first < this.size; first += BATCH_SIZE) {
      const size = Math.min(BATCH_SIZE, this.size - first);
      visit(this.read(countUp(groups, 0, size, first, 1), size, this.exported), first);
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

/** The first value of each group, or the last. It exports a line for each group. */
export class Ends implements Aggregate<Uint8Array> {
  private readonly cells = new Cells();

  constructor(
    private readonly which: "first" | "last",
    private readonly keepsNull = false,
  ) {}

  resize(groupCount: number): void {
    this.cells.resize(groupCount);
  }

  update(input: GroupedValues): void {
    const { size, groups, values } = input;
    const { cells } = this;
    const counts = (position: number) =>
      this.keepsNull ? values.values[position] !== MISSING : !values.isNothing(position);
    for (let position = 0; position < size; position++) {
      const group = groups[position];
      const isFollowed = position + 1 < size && groups[position + 1] === group && counts(position + 1);
      const isWanted = this.which === "first" ? !cells.has(group) : !isFollowed;
      if (isWanted && counts(position)) cells.set(group, input, position);
    }
  }

  valueOf(group: number): Value {
    return this.cells.get(group);
  }

  finalize(group: number): Datum {
    return rawDatum(this.cells.get(group));
  }

  export(): Uint8Array {
    return this.cells.export();
  }

  import(lines: Uint8Array, groups: Int32Array): void {
    updateFromLines(this, lines, groups);
  }

  clear(): void {
    this.cells.clear();
  }
}

function isNumeric(datum: Datum): boolean {
  return !Number.isNaN(numberIn(datum));
}

interface ExportedExtremes {
  /** A line for each group. Between threads there are only these, or only the numbers if those say all. */
  readonly values: Uint8Array;
  /** Each value as a number or as the seconds of its time, and then its nanoseconds or its CellForm. */
  readonly numbers: Float64Array;
  readonly nanos: Float64Array;
  /** For each group up to the last that had a blank, a bit for each of BLANKS. */
  readonly blanks?: Float64Array;
}

/**
 * The first of each group's least values, or with the direction 1 of its greatest, with numeric strings as numbers.
 * Blanks are kept apart, since only the end tells whether they stand among numbers, and so are skipped.
 */
export class Extremes implements Aggregate<ExportedExtremes> {
  private readonly cells = new Cells();
  private readonly keys = [new Builder(), new Builder()];
  /** Some cell has had the address of a value that lies elsewhere. */
  private hasLasting = false;
  private readonly blanks = new NumberList();
  private readonly blankJson = new Builder();
  /** Whether the result of some group is a number, once that was asked. */
  private hasNumber: boolean | undefined;

  constructor(
    private readonly direction: 1 | -1,
    private readonly zone: Zone,
    /** Its groups are parts of one column, so one with only blanks stands among the numbers of the others. */
    private readonly isOneColumn = false,
  ) {}

  resize(groupCount: number): void {
    this.cells.resize(groupCount);
  }

  update(input: GroupedValues): void {
    const { size, groups, values } = input;
    const { cells, direction } = this;
    this.hasNumber = undefined;
    // The kernel keeps no address, which a result within a record should have.
    if (input.areLasting) {
      this.hasLasting = true;
      for (let position = 0; position < size; position++) this.offer(input, position);
      return;
    }
    const numbers = values.numbers();
    const hasOthers = kernel.markNumbers(ownNumbers.putNumbers(numbers, size), size, kernelValues.address) > 0;
    const times = hasOthers ? values.times(this.zone) : undefined;
    const lists = [
      ownGroups.put(groups, size),
      ownValues.put(values.values, size),
      ownNumbers.address,
      times ? ownSeconds.putNumbers(times.seconds, size) : 0,
      times ? ownNanos.putNumbers(times.nanos, size) : 0,
    ] as const;
    cells.touch(ownGroups, size);
    let position = 0;
    const keep = (texts: number) => kernel.keepExtremes(cells.address, texts, ...lists, position, size, direction);
    for (; position < size; position++) {
      position = cells.withTexts(keep);
      if (position < size) this.offer(input, position);
    }
  }

  finalize(group: number): Datum {
    const kept = this.cells.datumOf(group);
    const blanks = group < this.blanks.length ? this.blanks.items[group] : 0;
    if (blanks === 0 || (kept === undefined ? this.isNumericColumn() : isNumeric(kept))) return kept;
    const seen = BLANKS.filter((_, index) => blanks & (1 << index));
    const blank = seen[this.direction > 0 ? seen.length - 1 : 0];
    const wins = this.beats(group, stringValue(blank, this.blankJson), 0, CellForm.Other);
    return wins ? blank : this.cells.datumOf(group);
  }

  finalizeAll(groups: Int32Array, size: number, result: Vector): boolean {
    if (this.hasLasting || this.blanks.length > 0) return false;
    this.cells.read(groups, size, result);
    return true;
  }

  export(isStored: boolean): ExportedExtremes {
    const { cells } = this;
    const none = new Float64Array();
    const blanks = this.blanks.length > 0 ? { blanks: this.blanks.items.slice(0, this.blanks.length) } : {};
    if (!isStored && !cells.hasTexts)
      return { values: new Uint8Array(), numbers: cells.exportNumbers(), nanos: none, ...blanks };
    const groups = isStored ? new Float64Array(cells.size) : none;
    return {
      values: cells.export(),
      numbers: groups.map((_, group) => cells.numberOf(group)),
      nanos: groups.map((_, group) => (cells.has(group) ? cells.tagOf(group) : CellForm.Other)),
      ...blanks,
    };
  }

  import({ values, numbers, blanks }: ExportedExtremes, groups: Int32Array): void {
    for (const [line, bits] of blanks?.entries() ?? []) if (bits !== 0) this.addBlanks(groups[line], bits);
    updateFromLines(this, values, groups);
    const vector = new Vector();
    for (let first = 0; values.length === 0 && first < numbers.length; first += BATCH_SIZE) {
      const size = Math.min(BATCH_SIZE, numbers.length - first);
      kernelNumbers.putNumbers(numbers.subarray(first), size);
      vector.setNumbers(kernelNumbers, size);
      this.update({ size, groups: groups.subarray(first), values: vector });
    }
  }

  clear(): void {
    this.cells.clear();
    this.blanks.length = 0;
  }

  private addBlanks(group: number, bits: number): void {
    this.blanks.extend(group + 1, 0);
    this.blanks.items[group] |= bits;
  }

  private isNumericColumn(): boolean {
    if (!this.isOneColumn) return false;
    for (let group = 0; this.hasNumber === undefined; group++) {
      if (group === this.cells.size) this.hasNumber = false;
      else if (isNumeric(this.cells.datumOf(group))) this.hasNumber = true;
    }
    return this.hasNumber;
  }

  private offer(input: GroupedValues, position: number): void {
    const { groups, values } = input;
    if (values.isNothing(position)) return;
    const common = values.numbers()[position];
    const value = values.jsonAt(position);
    const blank = blankOf(value);
    if (blank !== NOT_BLANK) {
      this.addBlanks(groups[position], 1 << blank);
      return;
    }
    const time = Number.isNaN(common) ? values.times(this.zone).at(position) : undefined;
    const numeric = time ? time.seconds : Number.isNaN(common) ? numericOf(value) : common;
    const isLong = !time && Number.isNaN(common) && !Number.isNaN(numeric) && textIfLong(value, numeric) !== undefined;
    const isDouble = typeof numeric === "number" && !Number.isNaN(numeric) && !isLong;
    const isText = Number.isNaN(numeric) && kindOf(value) === Kind.String && kernel.endOfPlain(value) !== 0;
    const number = isDouble ? numeric : 0;
    const tag = time?.nanos ?? (isDouble ? CellForm.Number : isText ? CellForm.Text : CellForm.Other);
    if (this.beats(groups[position], value, number, tag))
      this.cells.set(groups[position], input, position, number, tag);
  }

  private beats(group: number, value: Value, number: number, tag: number): boolean {
    const heldTag = this.cells.has(group) ? this.cells.tagOf(group) : CellForm.Other;
    if (tag >= 0 ? heldTag >= 0 : tag === CellForm.Number && heldTag === tag) {
      return (number - this.cells.numberOf(group) || tag - heldTag) * this.direction > 0;
    }
    const held = this.cells.get(group);
    if (tag === CellForm.Text && heldTag === tag) return kernel.compareTexts(value, held) * this.direction > 0;
    if (held === MISSING && tag !== CellForm.Other) return true;
    const [key, heldKey] = this.keys;
    if (isUnordered(appendOrder(key.clear(), value, true, this.zone))) return false;
    return (
      held === MISSING || compareKeys(key, appendOrder(heldKey.clear(), held, true, this.zone)) * this.direction > 0
    );
  }
}
