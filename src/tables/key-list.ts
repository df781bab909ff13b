import { MIB } from "../base/units";
import { BATCH_SIZE, kernelResults, kernelValues } from "../json/lists";
import { ORDERING } from "../json/ordered-copy";
import { Ascii } from "../kernel/ascii";
import { KeyForm, KeyRange, KeySource } from "../kernel/batch-layout";
import { Builder } from "../kernel/builder";
import { allocate, bytes, kernel, lastCount, wordAt, words } from "../kernel/heap";
import { isWellFormed } from "../kernel/utf8";

const LIST_SIZE = BATCH_SIZE * KeyRange.Size;
/** Each column takes a list in the heap, so what has more parts than this is better made a record at a time. */
export const MOST_COLUMNS = 64;

/** Enough for most batches. The keys that do not fit are left to the program. */
const REWRITING_ROOM = 1.25 * MIB;

/** Writes the key of the value at a position, which the kernel could not. */
type AppendOdd = (key: Builder, position: number) => void;

/** The keys of one batch, as ranges of the heap. A key may have several parts, each of which is a column here. */
export class KeyList {
  /** A list for each column, and then one for the whole keys. */
  private readonly lists: number;
  private readonly odd = new Builder();
  private readonly oddRanges: number[] = [];
  private readonly joined = new Builder();
  private rewritten: Builder | undefined;

  /** Parts that may be prefixes of each other need their lengths. */
  constructor(
    readonly width = 1,
    private readonly hasLengths = true,
  ) {
    this.lists = allocate((width + 1) * LIST_SIZE);
  }

  /** Forgets the odd keys of a batch that was given up. */
  clear(): void {
    if (this.oddRanges.length > 0) this.oddRanges.length = 0;
    this.odd.clear();
    this.rewritten?.clear();
  }

  /** The address of a column's ranges. */
  listOf(column: number): number {
    return this.lists + column * LIST_SIZE;
  }

  /** Returns how many values are odd. Their keys are empty until `writeOdd` is called. */
  setColumn(column: number, values: Int32Array, size: number, form: KeyForm): number {
    return kernel.listKeys(kernelValues.put(values, size), size, form, this.listOf(column));
  }

  /** As `setColumn`, and then writes the odd keys. The kernel does so for most, and `append` must give the same. */
  setKeys(column: number, values: Int32Array, size: number, form: KeyForm, append: AppendOdd): void {
    if (this.setColumn(column, values, size, form) === 0) return;
    this.rewritten ??= new Builder(REWRITING_ROOM);
    const { rewritten } = this;
    const { end: start, room } = rewritten;
    const end = kernel.rewriteKeys(
      kernelValues.address,
      size,
      form,
      this.listOf(column),
      ORDERING,
      start,
      start + room,
    );
    const isRight = isWellFormed(bytes, start, end);
    if (isRight) rewritten.end = end;
    const odd = isRight ? lastCount() : this.setColumn(column, values, size, form);
    this.writeOdd(column, odd, append);
  }

  /** Makes a column of the items of a list in the heap, each as its bytes. */
  setItems(column: number, list: number, itemSize: number, size: number): void {
    kernel.listItems(list, itemSize, size, this.listOf(column));
  }

  setEmpty(column: number, size: number): this {
    this.setItems(column, 0, 0, size);
    return this;
  }

  /** Makes a column of keys that lie at these addresses, each after its length. */
  setCounted(column: number, keys: Int32Array, size: number): void {
    kernel.listCounted(kernelValues.put(keys, size), size, this.listOf(column));
  }

  writeOdd(column: number, count: number, append: AppendOdd): void {
    for (let position = 0, left = count; left > 0; position++) {
      if (this.sourceOf(column, position) !== KeySource.Odd) continue;
      this.write(column, position, append);
      left--;
    }
  }

  write(column: number, position: number, append: AppendOdd): void {
    const { odd } = this;
    const range = this.listOf(column) + position * KeyRange.Size;
    const offset = odd.length;
    append(odd, position);
    words[(range + KeyRange.Start) >> 2] = offset;
    words[(range + KeyRange.Length) >> 2] = odd.length - offset;
    this.oddRanges.push(range);
  }

  sourceOf(column: number, position: number): KeySource {
    return words[(this.lists + column * LIST_SIZE + position * KeyRange.Size + KeyRange.Source) >> 2];
  }

  /** The bytes in the keys of all columns. */
  measure(size: number): number {
    let length = 0;
    for (let column = 0; column < this.width; column++) length += kernel.measureKeys(this.listOf(column), size);
    return length;
  }

  /** For columns of names. Puts the addresses of the strings that it writes among the kernel's values. */
  joinTexts(size: number, target: Builder): void {
    target.reserve(this.measure(size) + size * '""'.length);
    target.end = kernel.joinTexts(this.lists, this.width, LIST_SIZE, size, target.end, kernelValues.address);
  }

  /** Once all columns are set, gives the address of the list of whole keys, which last until a column is set again. */
  finish(size: number): number {
    const { lists, width, odd, oddRanges } = this;
    // Only now has the builder stopped moving.
    for (const range of oddRanges) words[(range + KeyRange.Start) >> 2] += odd.start;
    this.clear();
    if (width === 1) return lists;
    this.joined.reserve(this.measure(size) + 4 * width * size);
    kernel.joinKeys(lists, width, LIST_SIZE, size, this.hasLengths, this.joined.start);
    return this.listOf(width);
  }
}

export function keyAt(list: number, position: number): { readonly start: number; readonly end: number } {
  const start = wordAt(list + position * KeyRange.Size + KeyRange.Start);
  return { start, end: start + wordAt(list + position * KeyRange.Size + KeyRange.Length) };
}

/** Writes columns of values as lines of compact JSON. */
export class RowWriter {
  private readonly columns: KeyList;
  private readonly labels = new Builder();
  /** Where each label starts, and where the last ends. */
  private readonly bounds = new Builder();
  private readonly starts = new Int32Array(BATCH_SIZE + 1);
  private readonly opener: number = 0;

  /** A line is an object with these names, or an array of this length. Without either, it is the one column's value. */
  constructor(shape?: readonly string[] | number) {
    const { labels } = this;
    const ends: number[] = [];
    if (typeof shape === "number") {
      this.opener = Ascii.OpenBracket;
      while (ends.length < shape) ends.push(labels.byte(Ascii.Comma).length);
    } else if (shape) {
      this.opener = Ascii.OpenBrace;
      for (const name of shape) ends.push(labels.byte(Ascii.Comma).name(name).length);
    }
    this.columns = new KeyList(shape === undefined ? 1 : ends.length);
    for (const offset of [0, ...ends]) this.bounds.word(labels.start + offset);
  }

  /** Missing values are left out. Returns where each line starts, and where the last ends. */
  write(values: readonly Int32Array[], size: number, target: Builder, onLength?: (length: number) => void): Int32Array {
    const { columns } = this;
    for (let column = 0; column < columns.width; column++)
      columns.setColumn(column, values[column], size, KeyForm.Spelling);
    const length = columns.measure(size) + size * (this.labels.length + "{}\n".length);
    onLength?.(length);
    target.reserve(length);
    target.end = kernel.writeRows(
      columns.listOf(0),
      columns.width,
      LIST_SIZE,
      size,
      this.opener,
      this.bounds.start,
      target.end,
      kernelResults.address,
    );
    return kernelResults.copyTo(this.starts, size + 1);
  }
}
