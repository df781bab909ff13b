// Turns what a formula computed back into JSON or text.

import { Failure } from "../../../base/failure";
import { withCommas } from "../../../base/wording";
import { compactJsonOf, rawTextOf } from "../../../json/text";
import { Kind, MISSING, type Value } from "../../../json/value";
import { Ascii } from "../../../kernel/ascii";
import { Builder } from "../../../kernel/builder";
import { bytes, kernel } from "../../../kernel/heap";
import { Limit } from "../../../kernel/layout";
import { decode } from "../../../kernel/utf8";
import { type Datum, Kept, kindOfDatum, plainOf, Raw, Time } from "./datum";

/** The most that the kernel writes for a number, with a space after it. */
export const NUMBER_ROOM = 26;

/** Writes the same as `String`, and most numbers without making a string. */
function appendNumber(json: Builder, number: number): Builder {
  json.reserve(NUMBER_ROOM);
  const end = kernel.writeNumber(number, json.end);
  return end === 0 ? json.text(String(number)) : json.truncate(end - json.start);
}

const FEW_ELEMENTS = 8;

export function appendArray(json: Builder, elements: readonly Datum[], onLength?: (length: number) => void): Builder {
  // One call is much quicker than one for each of many strings or numbers.
  if (elements.length > FEW_ELEMENTS && (elements.every(isShortString) || elements.every(Number.isFinite)))
    return json.text(JSON.stringify(elements));
  json.byte(Ascii.OpenBracket);
  for (const element of elements) {
    appendDatum(json.separate(), element);
    onLength?.(json.length);
  }
  return json.byte(Ascii.CloseBracket);
}

function isShortString(datum: Datum, _: number, { length }: readonly Datum[]): boolean {
  return typeof datum === "string" && datum.length * length < MAX_TEXT;
}

/** Missing is written as null. */
export function appendDatum(json: Builder, datum: Datum): Builder {
  if (typeof datum === "number") return appendNumber(json, datum);
  if (typeof datum === "string") return json.string(datum);
  if (typeof datum !== "object" || datum === null) return json.text(String(datum ?? null));
  limitValue(json.length);
  if (datum instanceof Raw) return json.value(datum.value);
  if (datum instanceof Kept) return json.text(datum.json);
  if (datum instanceof Time) return appendDatum(json, plainOf(datum));
  if (Array.isArray(datum)) return appendArray(json, datum);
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

// How much a formula may build. It may come from a rules file, and so must not be able to exhaust the machine.

export const MAX_TEXT = 50_000_000;
const MAX_DIGITS = 10_000;

/** The formula adds the record's place to this. */
export class TooLarge extends Failure {
  constructor(what: string, limit: string) {
    super(`a formula would build ${what} larger than the limit of ${limit}`);
  }
}

export function limitText(length: number): void {
  if (length > MAX_TEXT) throw new TooLarge("a text", `${withCommas(MAX_TEXT)} characters`);
}

export function limitDigits(digits: number): void {
  if (digits > MAX_DIGITS) throw new TooLarge("an integer", `${withCommas(MAX_DIGITS)} digits`);
}

export function limitValue(length: number): void {
  if (length > Limit.RecordBytes) throw new TooLarge("a value", "256 MiB");
}

/** A batch that computes more text than this is done a record at a time. */
const MOST_BATCH_TEXT = 32_000_000;

export function limitBatch(length: number, records: number): void {
  if (records === 1) limitValue(length);
  else if (length > MOST_BATCH_TEXT) throw new Failure("a batch is too large to be computed at once");
}
