// A column: one value for each record of a batch.

import { KIB } from "../../base/units";
import type { Batch, Located } from "../../json/batch";
import {
  type KernelList,
  kernelNumbers,
  kernelPositions,
  kernelResults,
  kernelValues,
  NO_ROOM,
  withRoom,
} from "../../json/lists";
import type { JsonRecord } from "../../json/record";
import { decodeStrings, encodeStrings } from "../../json/text";
import { endOf, isContainer, isNil, isTruthy, type Kind, kindOf, MISSING, type Value } from "../../json/value";
import { Ascii } from "../../kernel/ascii";
import { Computed, Left } from "../../kernel/batch-layout";
import { Builder } from "../../kernel/builder";
import { allocateForGood, bytes, kernel, wordAt, words } from "../../kernel/heap";
import type { KeyList } from "../../tables/key-list";
import {
  type Datum,
  isNothing,
  isTruthyDatum,
  kindOfDatum,
  plainOf,
  Raw,
  rawDatum,
  Time,
  timeIn,
  writtenTimeIn,
} from "../formula/values/datum";
import { appendArray, appendDatum, limitBatch, NUMBER_ROOM, valueOfDatum } from "../formula/values/writing";
import { TimeColumn } from "../time/reading";
import type { Zone } from "../time/zone";

/** Computes an expression for each record of a batch. The vector lasts until the next call. */
export type Evaluate = (batch: Batch) => Vector;

/** The same where each value is wanted as JSON in the heap. */
export type ReadJson = (batch: Batch) => Int32Array;

/** Is shown the first `size` values of a vector. */
export type ValueObserver = (values: Vector, size: number, at: (position: number) => Located) => void;

function constantValue(json: string): Value {
  const address = allocateForGood(json.length);
  bytes.write(`${json} `, address);
  return address;
}

export const TRUE = constantValue("true");
export const FALSE = constantValue("false");
export const NULL = constantValue("null");

/** Gives TRUE or FALSE by a value's first character, where that tells. `otherwise` is for the rest. */
function firstByteTable(trues: string, falses: string, otherwise: Value): number {
  const table = allocateForGood(4 * 256);
  words.fill(otherwise, table >> 2, (table >> 2) + 256);
  for (const character of trues) words[(table >> 2) + character.charCodeAt(0)] = TRUE;
  for (const character of falses) words[(table >> 2) + character.charCodeAt(0)] = FALSE;
  return table;
}

/** What can be asked of all values at once. A missing value begins with a zero byte. */
export const ColumnTest = {
  IsTruthy: firstByteTable("t[{", "\0nf", Left.ToProgram),
  /** False for a computed value. */
  IsWrittenString: firstByteTable('"', "", FALSE),
  IsSomething: firstByteTable("", "\0n", TRUE),
  IsNeitherNothingNorFalse: firstByteTable("", "\0nf", TRUE),
};
const NO_NUMBERS = new Float64Array();
/** The kernel needs room for a text as if all of it were escaped. */
const LONGEST_ENCODED = 1000;

export class Vector {
  size = 0;
  /** The address of each value, which is MISSING if there is none, or else how it is `Computed`. */
  values = NO_ROOM;
  /** Holds the computed numbers, and after `numbers` all others too. */
  doubles: Float64Array = NO_NUMBERS;
  private readonly data: Datum[] = [];
  private textLength = 0;
  private hasNumbers = false;
  private timeColumn: TimeColumn | undefined = undefined;
  /** How the times in that were read, if they are those of the present values. */
  private timesTookEpochs: boolean | undefined = undefined;
  private results = NO_ROOM;
  private readonly texts: (string | undefined)[] = [];
  private hasTexts = false;
  private addresses = NO_ROOM;
  private written: Builder | undefined = undefined;
  private writtenNumbers: Builder | undefined = undefined;
  private writtenTexts: Builder | undefined = undefined;
  private writtenAlone: Builder | undefined = undefined;

  /** Makes room for new values. Each must then be set. */
  reset(size: number): this {
    this.values = withRoom(this.values, size);
    if (this.doubles.length < size) this.doubles = new Float64Array(this.values.length);
    this.size = size;
    this.textLength = 0;
    this.hasNumbers = this.hasTexts = false;
    this.timesTookEpochs = undefined;
    return this;
  }

  get(position: number): Datum {
    const value = this.values[position];
    if (value >= 0) return rawDatum(value);
    return value === Computed.Number ? this.doubles[position] : this.data[position];
  }

  /** Sets a value that has just been computed. */
  set(position: number, datum: Datum): void {
    if (typeof datum === "string") {
      this.textLength += datum.length;
      limitBatch(this.textLength, this.size);
    }
    this.put(position, datum);
  }

  /** Sets a value that takes no more memory for being here. */
  put(position: number, datum: Datum): void {
    const { values } = this;
    if (typeof datum === "number") {
      values[position] = Computed.Number;
      this.doubles[position] = datum;
    } else if (typeof datum === "boolean") values[position] = datum ? TRUE : FALSE;
    else if (isNothing(datum)) values[position] = datum === null ? NULL : MISSING;
    else if (datum instanceof Raw) values[position] = datum.value;
    else this.setObject(position, datum);
  }

  /** As `put`, for a value that many positions have. An array or object is then decoded only once. */
  putShared(position: number, datum: Datum): void {
    if (datum instanceof Raw && isContainer(datum.value)) this.setObject(position, datum);
    else this.put(position, datum);
  }

  /** Keeps the datum itself, with all that it has decoded. It must not be null, a boolean or a number. */
  setObject(position: number, datum: Datum): void {
    this.values[position] = Computed.Other;
    this.data[position] = datum;
  }

  copy(position: number, source: Vector, from: number): void {
    const value = source.values[from];
    this.values[position] = value;
    if (value === Computed.Number) this.doubles[position] = source.doubles[from];
    else if (value === Computed.Other) this.data[position] = source.data[from];
  }

  /** Takes the numbers that lie in a list of the kernel. Returns how many are not finite, and so are missing here. */
  setNumbers(list: KernelList, size: number): number {
    const missing = kernel.markNumbers(list.address, size, kernelValues.address);
    kernelValues.copyTo(this.reset(size).values, size);
    list.copyNumbersTo(this.doubles, size);
    this.hasNumbers = missing === 0;
    return missing;
  }

  /** Puts the first `count` values of another vector at these positions. */
  scatter(source: Vector, positions: Int32Array, count: number): this {
    const from = kernelResults.put(source.values, count);
    if (kernel.hasComputed(from, count)) return this.copyEach(source, positions, count);
    kernel.scatter(from, kernelPositions.put(positions, count), count, kernelValues.put(this.values, this.size));
    kernelValues.copyTo(this.values, this.size);
    return this;
  }

  private copyEach(source: Vector, positions: Int32Array, count: number): this {
    for (let index = 0; index < count; index++) this.copy(positions[index], source, index);
    return this;
  }

  get hasComputed(): boolean {
    return kernel.hasComputed(kernelValues.put(this.values, this.size), this.size);
  }

  /** Whether its first `size` values are computed numbers, which mean the same as their JSON would. */
  areSafeNumbers(size: number): boolean {
    return kernel.areSafeNumbers(
      kernelValues.put(this.values, size),
      kernelNumbers.putNumbers(this.doubles, size),
      size,
    );
  }

  /** TRUE or FALSE for each value. They last until the next call. */
  test(test = ColumnTest.IsTruthy): Int32Array {
    const { size } = this;
    const left = kernel.classify(kernelValues.put(this.values, size), size, test);
    this.results = kernelValues.copyTo(withRoom(this.results, size), size);
    return left === 0 ? this.results : this.testEach(this.results);
  }

  private testEach(results: Int32Array): Int32Array {
    for (let position = 0; position < this.size; position++) {
      if (results[position] === Left.ToProgram) results[position] = this.isTruthy(position) ? TRUE : FALSE;
    }
    return results;
  }

  kindAt(position: number): Kind {
    const value = this.values[position];
    return value >= 0 ? kindOf(value) : kindOfDatum(this.get(position));
  }

  isNothing(position: number): boolean {
    const value = this.values[position];
    return value >= 0 && isNil(value);
  }

  isTruthy(position: number): boolean {
    const value = this.values[position];
    return value === TRUE || (value !== FALSE && (value >= 0 ? isTruthy(value) : isTruthyDatum(this.get(position))));
  }

  /** The common numbers and numeric strings as doubles. Any other value is NaN here, and must be read with `get`. */
  numbers(): Float64Array {
    const { size, values, doubles: numbers } = this;
    if (this.hasNumbers) return numbers;
    kernel.decodeNumbers(kernelValues.put(values, size), size, kernelNumbers.putNumbers(numbers, size));
    this.hasNumbers = true;
    return kernelNumbers.copyNumbersTo(numbers, size);
  }

  /** The values that are strings, as text. Long ones are left out, and must be read with `get`. */
  strings(): readonly (string | undefined)[] {
    const { size, values, texts } = this;
    if (this.hasTexts) return texts;
    decodeStrings(values, size, texts);
    for (let position = 0; position < size; position++) {
      const datum = values[position] === Computed.Other ? this.data[position] : undefined;
      if (typeof datum === "string") texts[position] = datum;
    }
    this.hasTexts = true;
    return texts;
  }

  /** The times that are written as text, and with `takesEpochs` also numbers and numeric strings. */
  times(zone: Zone, takesEpochs = false): TimeColumn {
    this.timeColumn ??= new TimeColumn();
    if (this.timesTookEpochs === takesEpochs) return this.timeColumn;
    const read = takesEpochs ? timeIn : writtenTimeIn;
    this.timeColumn.decode(this.values, this.size, zone, takesEpochs, (position) => read(this.get(position), zone));
    this.timesTookEpochs = takesEpochs;
    return this.timeColumn;
  }

  /** The first `size` values as JSON in the heap. They last until the next call. */
  json(size: number): Int32Array {
    if (!kernel.hasComputed(kernelValues.put(this.values, size), size)) return this.values;
    this.writtenNumbers ??= new Builder();
    this.writtenNumbers.reserve(size * NUMBER_ROOM);
    kernel.writeNumbers(
      kernelValues.address,
      kernelNumbers.putNumbers(this.doubles, size),
      size,
      this.writtenNumbers.start,
    );
    this.addresses = kernelValues.copyTo(withRoom(this.addresses, size), size);
    if (kernel.hasComputed(kernelValues.address, size)) {
      this.writeTexts(this.addresses, size);
      if (kernel.hasComputed(kernelValues.put(this.addresses, size), size)) this.writeOthers(this.addresses, size);
    }
    return this.addresses;
  }

  /** As `json`, with null for a missing value. */
  jsonOrNull(size: number): Int32Array {
    const values = this.json(size);
    if (!values.subarray(0, size).includes(MISSING)) return values;
    this.results = withRoom(this.results, size);
    for (let position = 0; position < size; position++) this.results[position] = values[position] || NULL;
    return this.results;
  }

  private writeTexts(addresses: Int32Array, size: number): void {
    const { values, data } = this;
    const [positions, texts]: [number[], string[]] = [[], []];
    for (let position = 0; position < size; position++) {
      const computed = values[position] === Computed.Other ? data[position] : undefined;
      const datum = computed instanceof Time ? plainOf(computed) : computed;
      if (typeof datum !== "string" || datum.length > LONGEST_ENCODED) continue;
      positions.push(position);
      texts.push(datum);
    }
    this.writtenTexts ??= new Builder();
    encodeStrings(texts, this.writtenTexts.clear());
    for (let index = 0; index < positions.length; index++)
      addresses[positions[index]] = wordAt(kernelValues.address + 4 * index);
  }

  /** Writes the values that have no address yet as one array. */
  private writeOthers(addresses: Int32Array, size: number): void {
    const others: Datum[] = [];
    for (let position = 0; position < size; position++) if (addresses[position] < 0) others.push(this.get(position));
    this.written ??= new Builder();
    const written = this.written.clear();
    if (size === 1) {
      addresses[0] = appendDatum(written, others[0]).seal();
      return;
    }
    const array = appendArray(written, others, (length) => limitBatch(length, size)).seal();
    kernel.listChildren(array, array, kernelResults.address, others.length);
    for (let position = 0, pair = kernelResults.address; position < size; position++) {
      if (addresses[position] >= 0) continue;
      addresses[position] = wordAt(pair + 4);
      pair += 8;
    }
  }

  /** One value as JSON in the heap. It lasts until the next call, and leaves those of `json` alone. */
  jsonAt(position: number): Value {
    const value = this.values[position];
    if (value >= 0) return value;
    this.writtenAlone ??= new Builder();
    return valueOfDatum(this.get(position), this.writtenAlone.clear());
  }
}

export function constant(datum: Datum): Evaluate {
  const vector = new Vector();
  return ({ size }) => {
    // Work on a vector goes by its size, so one that is much larger than the batch will not do.
    if (size <= vector.size && vector.size <= 2 * size) return vector;
    vector.reset(1).set(0, datum);
    const value = vector.values[0];
    const double = vector.doubles[0];
    vector.reset(size).values.fill(value);
    vector.doubles.fill(double);
    if (value === Computed.Other) for (let position = 0; position < size; position++) vector.setObject(position, datum);
    return vector;
  };
}

const PAGE_SIZE = 16 * KIB;

/** Copies of values whose own bytes will be written over. Unlike a builder's, its contents never move. */
export class ValuePool {
  bytesUsed = 0;
  private readonly pages: Builder[] = [];

  add(value: Value, end = endOf(value)): Value {
    const page = this.pageFor(end - value + 1);
    const copy = page.end;
    page.copy(value, end).byte(Ascii.Space);
    return copy;
  }

  /** Copies the values whose keys the first column of a list has, and puts the new addresses among the kernel's `values`. */
  addAll(keys: KeyList, size: number, values: KernelList): void {
    const page = this.pageFor(keys.measure(size) + size);
    page.end = kernel.copyValues(keys.listOf(0), size, page.end, values.address);
  }

  private pageFor(length: number): Builder {
    const { pages } = this;
    this.bytesUsed += length;
    if ((pages.at(-1)?.room ?? 0) < length)
      pages.push(new Builder(Math.max(PAGE_SIZE << Math.min(pages.length, 8), length)));
    return pages[pages.length - 1];
  }

  /** The value itself if it is a part of the record, and otherwise a copy. */
  hold(value: Value, record: JsonRecord): Value {
    return value === MISSING || record.contains(value) ? value : this.add(value);
  }

  clear(): void {
    const { pages } = this;
    this.bytesUsed = 0;
    while (pages.length > 1) pages.shift()?.release();
    if (pages.length > 0) pages[0].clear();
  }
}
