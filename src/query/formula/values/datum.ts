// The values that a formula computes with. What it only passes on stays as the bytes that it was.

import { Failure } from "../../../base/failure";
import { javaScriptRoom, MORE_HEAP_HINT } from "../../../base/resources";
import { withCommas } from "../../../base/wording";
import { mapMembers, memberOf, walkChildren } from "../../../json/children";
import { compactJsonOf } from "../../../json/text";
import { isTrue, isTruthy, Kind, kindOf, type Numeric, numberOf, stringOf, type Value } from "../../../json/value";
import { Builder } from "../../../kernel/builder";
import { kernel } from "../../../kernel/heap";
import { numericOf, parseDecimal } from "../../scalars/numbers";
import type { Instant } from "../../time/instant";
import { epochOf, parseEpoch, timeOf, writtenTimeOf } from "../../time/reading";
import { parseWrittenTime } from "../../time/spellings";
import { formatInstant } from "../../time/writing";
import { UTC, type Zone } from "../../time/zone";

/** Missing is `undefined`. */
type Plain = undefined | null | boolean | Numeric | string | Datum[] | Map<string, Datum>;
export type Datum = Plain | Raw | Kept | Time;

/** A number, string, array or object where it lies in the current record. */
export class Raw {
  private decoded: Plain;
  private wasSearched = false;

  constructor(readonly value: Value) {}

  get plain(): Plain {
    this.decoded ??= decode(this.value, rawDatum);
    return this.decoded;
  }

  /** For an object. Searching for one member costs less than decoding all, but searching for each would be quadratic. */
  member(name: string): Datum {
    if (this.wasSearched && this.plain instanceof Map) return this.plain.get(name);
    this.wasSearched = true;
    return rawDatum(memberOf(this.value, name));
  }

  /** The same for an array, and an index from 0. */
  element(index: number): Datum {
    if (this.wasSearched && Array.isArray(this.plain)) return this.plain[index];
    this.wasSearched = true;
    return rawDatum(kernel.elementAt(this.value, index));
  }
}

const scratch = new Builder();

/** The same as compact JSON text, which outlives the record. */
export class Kept {
  private decoded: Plain;

  constructor(readonly json: string) {}

  get plain(): Plain {
    this.decoded ??= decode(scratch.clear().text(this.json).seal(), keptDatum);
    return this.decoded;
  }
}

/** A computed time. It acts as its ISO 8601 text does, which is written only if it is needed. */
export class Time {
  constructor(readonly instant: Instant) {}
}

/** Stands for a result when a value could not be used. */
export class Wrong {
  constructor(
    readonly datum: Datum,
    readonly hint: string,
  ) {}
}

export function isNothing(datum: Datum): datum is null | undefined {
  return datum === undefined || datum === null;
}

export function rawDatum(value: Value): Datum {
  return kindOf(value) >= Kind.Number ? new Raw(value) : decode(value, rawDatum);
}

export function keptDatum(value: Value): Datum {
  return kindOf(value) >= Kind.Number ? new Kept(compactJsonOf(value)) : decode(value, keptDatum);
}

function decode(value: Value, wrap: (child: Value) => Datum): Plain {
  switch (kindOf(value)) {
    case Kind.Missing:
      return undefined;
    case Kind.Null:
      return null;
    case Kind.Boolean:
      return isTrue(value);
    case Kind.Number:
      return numberOf(value);
    case Kind.String:
      return stringOf(value);
    case Kind.Array:
      return decodeArray(value, wrap);
    case Kind.Object:
      return mapMembers(value, wrap);
  }
}

/** What one decoded element takes of the JavaScript heap, with the room that its array needs to grow. */
const BYTES_PER_ELEMENT = 56;
const ELEMENTS_BETWEEN_CHECKS = 100_000;

function decodeArray(array: Value, wrap: (child: Value) => Datum): Datum[] {
  const elements: Datum[] = [];
  walkChildren(array, (_, child) => {
    const count = elements.push(wrap(child));
    if (count % ELEMENTS_BETWEEN_CHECKS !== 0 || count * BYTES_PER_ELEMENT < javaScriptRoom()) return 0;
    throw new Failure(
      `a formula would take apart an array of over ${withCommas(count)} elements, and they do not fit in memory`,
      { hint: MORE_HEAP_HINT },
    );
  });
  return elements;
}

/** Decodes one level: the children of an array or object keep their bytes. */
export function plainOf(datum: Datum): Plain {
  if (typeof datum !== "object") return datum;
  if (datum instanceof Raw || datum instanceof Kept) return datum.plain;
  return datum instanceof Time ? formatInstant(datum.instant, UTC) : datum;
}

export function kindOfDatum(datum: Datum): Kind {
  if (datum instanceof Raw) return kindOf(datum.value);
  if (datum instanceof Kept) return kindOfDatum(datum.plain);
  if (isNothing(datum)) return datum === null ? Kind.Null : Kind.Missing;
  if (typeof datum === "string" || datum instanceof Time) return Kind.String;
  if (typeof datum === "object") return Array.isArray(datum) ? Kind.Array : Kind.Object;
  return typeof datum === "boolean" ? Kind.Boolean : Kind.Number;
}

export function elementsOf(datum: Datum): Datum[] | undefined {
  const plain = kindOfDatum(datum) === Kind.Array ? plainOf(datum) : undefined;
  return Array.isArray(plain) ? plain : undefined;
}

export function isTruthyDatum(datum: Datum): boolean {
  if (typeof datum !== "object") return Boolean(datum);
  if (datum instanceof Raw) return isTruthy(datum.value);
  return Boolean(datum instanceof Kept ? datum.plain : datum);
}

/** A number or a numeric string. Anything else is NaN. */
export function numberIn(datum: Datum): Numeric {
  if (typeof datum === "number" || typeof datum === "bigint") return datum;
  if (datum instanceof Raw) return numericOf(datum.value);
  if (datum instanceof Kept) return numberIn(datum.plain);
  return typeof datum === "string" ? (parseDecimal(datum) ?? NaN) : NaN;
}

export function writtenTimeIn(datum: Datum, zone: Zone): Instant | undefined {
  if (datum instanceof Raw) return writtenTimeOf(datum.value, zone);
  if (datum instanceof Time) return datum.instant;
  if (datum instanceof Kept) return writtenTimeOf(scratch.clear().text(datum.json).seal(), zone);
  return typeof datum === "string" ? parseWrittenTime(datum, zone)?.instant : undefined;
}

/** A written time, or an epoch number or numeric string. */
export function timeIn(datum: Datum, zone: Zone): Instant | undefined {
  if (datum instanceof Raw) return timeOf(datum.value, zone);
  if (datum instanceof Kept) return timeOf(scratch.clear().text(datum.json).seal(), zone);
  if (typeof datum === "number" || typeof datum === "bigint") return epochOf(datum);
  return writtenTimeIn(datum, zone) ?? (typeof datum === "string" ? parseEpoch(datum) : undefined);
}

/** A number as its value, and anything else as it is. */
export function withoutSpelling(datum: Datum): Datum {
  return datum instanceof Raw && kindOf(datum.value) === Kind.Number ? numberOf(datum.value) : datum;
}
