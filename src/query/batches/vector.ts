// A column: one value for each record of a batch.

import { Failure } from "../../base/failure";
import { type Batch, NO_ROOM, withRoom } from "../../json/batch";
import { kernelNumbers, kernelValues } from "../../json/kernel-lists";
import { decodeStrings } from "../../json/strings";
import { isNil, isTruthy, type Kind, kindOf, MISSING, type Value } from "../../json/value";
import { Ascii } from "../../kernel/ascii";
import { Builder } from "../../kernel/builder";
import { allocateForGood, bytes, doubles, kernel } from "../../kernel/heap";
import {
  type Datum,
  isNothing,
  isTruthyDatum,
  kindOfDatum,
  Raw,
  rawDatum,
  timeIn,
  writtenTimeIn,
} from "../formula/values/datum";
import { appendDatum, valueOfDatum } from "../formula/values/writing";
import type { Instant } from "../time/instant";
import { epochOf, timeOf, writtenTimeOf } from "../time/reading";
import type { Zone } from "../time/zone";

/** Computes an expression for each record of a batch. The vector lasts until the next call. */
export type Evaluate = (batch: Batch) => Vector;

function constantValue(json: string): Value {
  const address = allocateForGood(json.length);
  bytes.write(`${json} `, address);
  return address;
}

export const TRUE = constantValue("true");
export const FALSE = constantValue("false");
export const NULL = constantValue("null");

/** In the place of an address, for a value that was computed. */
export enum Computed {
  Number = -1,
  Other = -2,
}

/** A batch that computes more text than this is done a record at a time. */
const MOST_TEXT = 32_000_000;

const NO_NUMBERS = new Float64Array();

export class Vector {
  size = 0;
  /** The address of each value, which is MISSING if there is none, or else how it is `Computed`. */
  values = NO_ROOM;
  /** Holds the computed numbers, and after `numbers` all others too. */
  doubles: Float64Array = NO_NUMBERS;
  private readonly data: Datum[] = [];
  private textLength = 0;
  private hasNumbers = false;
  private readonly instants: (Instant | undefined)[] = [];
  private hasInstants = false;
  private readonly texts: (string | undefined)[] = [];
  private hasTexts = false;
  private addresses = NO_ROOM;
  private written: Builder | undefined;

  /** Makes room for new values. Each must then be set. */
  reset(size: number): this {
    this.values = withRoom(this.values, size);
    if (this.doubles.length < size) this.doubles = new Float64Array(this.values.length);
    this.size = size;
    this.textLength = 0;
    this.hasNumbers = this.hasInstants = this.hasTexts = false;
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
      this.limitText(this.textLength);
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
    kernel.decodeNumbers(kernelValues.put(values, size), size, kernelNumbers.address);
    const heap = doubles;
    const first = kernelNumbers.address >> 3;
    for (let position = 0; position < size; position++) {
      if (values[position] !== Computed.Number) numbers[position] = heap[first + position];
    }
    this.hasNumbers = true;
    return numbers;
  }

  /** The values that are strings, as text. */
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

  /** The times that are written as text. */
  times(zone: Zone): readonly (Instant | undefined)[] {
    const { size, values, instants } = this;
    for (let position = 0; position < size && !this.hasInstants; position++) {
      const value = values[position];
      instants[position] = value >= 0 ? writtenTimeOf(value, zone) : writtenTimeIn(this.get(position), zone);
    }
    this.hasInstants = true;
    return instants;
  }

  /** A written time, or an epoch number or numeric string. */
  timeAt(position: number, zone: Zone): Instant | undefined {
    const number = this.numbers()[position];
    const value = this.values[position];
    // A fraction may have more digits than a double keeps.
    if (Number.isInteger(number) && value > 0 && bytes[value] !== Ascii.Quote && kernel.endOfPlain(value) !== 0)
      return epochOf(number);
    return value >= 0 ? timeOf(value, zone) : timeIn(this.get(position), zone);
  }

  /** The first `size` values as JSON in the heap. They last until the next call of this or of `jsonAt`. */
  json(size: number): Int32Array {
    const { values } = this;
    let computed = 0;
    while (computed < size && values[computed] >= 0) computed++;
    if (computed === size) return values;

    this.addresses = withRoom(this.addresses, size);
    const { addresses } = this;
    const written = this.emptyBuilder();
    for (let position = 0; position < size; position++) {
      addresses[position] = values[position] >= 0 ? values[position] : written.length;
      if (values[position] < 0) this.limitText(appendDatum(written, this.get(position)).byte(Ascii.Space).length);
    }
    // Only now has the builder stopped moving.
    for (let position = 0; position < size; position++) if (values[position] < 0) addresses[position] += written.start;
    return addresses;
  }

  jsonAt(position: number): Value {
    const value = this.values[position];
    return value >= 0 ? value : valueOfDatum(this.get(position), this.emptyBuilder());
  }

  private emptyBuilder(): Builder {
    this.written ??= new Builder();
    return this.written.clear();
  }

  private limitText(length: number): void {
    if (length > MOST_TEXT && this.size > 1) throw new Failure("a batch is too large to be computed at once");
  }
}

export function constant(datum: Datum): Evaluate {
  const vector = new Vector();
  return ({ size }) => {
    if (size <= vector.size) return vector;
    vector.reset(1).set(0, datum);
    const value = vector.values[0];
    const double = vector.doubles[0];
    vector.reset(size).values.fill(value);
    vector.doubles.fill(double);
    if (value === Computed.Other) for (let position = 0; position < size; position++) vector.setObject(position, datum);
    return vector;
  };
}
