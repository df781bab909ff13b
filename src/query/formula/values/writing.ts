// Turns what a formula computed back into JSON or text.

import { compactJsonOf, rawTextOf } from "../../../json/raw-text";
import { Kind, MISSING, type Value } from "../../../json/value";
import { Ascii } from "../../../kernel/ascii";
import { Builder } from "../../../kernel/builder";
import { bytes } from "../../../kernel/heap";
import { Limit } from "../../../kernel/layout";
import { decode } from "../../../kernel/utf8";
import { digitsOf, placesOf } from "../../scalars/decimal";
import { type Datum, Kept, kindOfDatum, plainOf, Raw, Time } from "./datum";
import { TooLarge } from "./limits";

/** A number's digits fit in 31 bits below this. JavaScript writes one under a millionth with an exponent. */
const SMALL_DIGITS = 1e9;
const MOST_PLAIN_PLACES = 6;

/** Writes the same as `String`, and a short number without making a string. */
function appendNumber(json: Builder, number: number): Builder {
  const places = placesOf(number);
  const magnitude = places <= MOST_PLAIN_PLACES ? Math.abs(digitsOf(number, places)) : Infinity;
  if (magnitude >= SMALL_DIGITS) return json.text(String(number));
  if (number < 0) json.byte(Ascii.Minus);
  let count = 1;
  for (let power = 10; power <= magnitude; power *= 10) count++;
  const length = Math.max(count, places + 1) + Math.sign(places);
  json.reserve(length);
  for (let done = 0, rest = magnitude | 0; done < length; done++) {
    const isPoint = done === places && places > 0;
    bytes[json.end + length - 1 - done] = isPoint ? Ascii.Dot : Ascii.Zero + (rest % 10);
    if (!isPoint) rest = (rest / 10) | 0;
  }
  json.end += length;
  return json;
}

/** Missing is written as null. */
export function appendDatum(json: Builder, datum: Datum): Builder {
  if (typeof datum === "number") return appendNumber(json, datum);
  if (typeof datum === "string") return json.string(datum);
  if (typeof datum !== "object" || datum === null) return json.text(String(datum ?? null));
  if (json.length > Limit.RecordBytes) throw new TooLarge("a value", "256 MiB");
  if (datum instanceof Raw) return json.value(datum.value);
  if (datum instanceof Kept) return json.text(datum.json);
  if (datum instanceof Time) return appendDatum(json, plainOf(datum));
  if (Array.isArray(datum)) {
    json.byte(Ascii.OpenBracket);
    for (const element of datum) appendDatum(json.separate(), element);
    return json.byte(Ascii.CloseBracket);
  }
  json.byte(Ascii.OpenBrace);
  for (const [name, member] of datum) appendDatum(json.separate().name(name), member);
  return json.byte(Ascii.CloseBrace);
}

/** The datum as a value in the heap: where it lies, or else in `json`. */
export function valueOfDatum(datum: Datum, json: Builder): Value {
  if (datum === undefined) return MISSING;
  return datum instanceof Raw ? datum.value : appendDatum(json.clear(), datum).seal();
}

const scratch = new Builder();

export function jsonOf(datum: Datum): string {
  if (datum instanceof Raw) return compactJsonOf(datum.value);
  if (datum instanceof Kept) return datum.json;
  const { start, end } = appendDatum(scratch.clear(), datum);
  return decode(bytes, start, end);
}

/** As -r writes it: a string without quotes, nothing for missing, and anything else as JSON. */
export function textOf(datum: Datum): string {
  if (datum instanceof Raw) return rawTextOf(datum.value);
  if (datum === undefined) return "";
  return kindOfDatum(datum) === Kind.String ? String(plainOf(datum)) : jsonOf(datum);
}

/** The same datum in a form that outlives the record. */
export function detached(datum: Datum): Datum {
  return datum instanceof Raw || datum instanceof Map || Array.isArray(datum) ? new Kept(jsonOf(datum)) : datum;
}
