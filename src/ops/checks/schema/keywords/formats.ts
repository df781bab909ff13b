// format, by the definitions of ajv-formats, and that library's limits such as formatMinimum.

import { Failure } from "../../../../base/failure";
import { Kind, numberOf, stringOf } from "../../../../json/value";
import type { SchemaSite } from "../check";
import { BOUNDS, isInteger } from "./numbers";

const loadFormats = (): typeof import("ajv-formats/dist/formats") => require("ajv-formats/dist/formats");

interface TextFormat {
  readonly test: (text: string) => boolean;
  /** For dates and times. */
  readonly compare?: (left: string, right: string) => number | undefined;
}

const INTEGER_BITS = new Map([
  ["int32", 32n],
  ["int64", 64n],
]);
const UNCHECKED = ["float", "double", "password", "binary"];

/** Each is its ASCII format, with any other letter allowed where an ASCII one is. */
const ASCII_FORMATS = new Map([
  ["iri", "uri"],
  ["iri-reference", "uri-reference"],
  ["idn-email", "email"],
  ["idn-hostname", "hostname"],
]);

const LIMITS = [
  ["formatMinimum", BOUNDS.minimum],
  ["formatMaximum", BOUNDS.maximum],
  ["formatExclusiveMinimum", BOUNDS.exclusiveMinimum],
  ["formatExclusiveMaximum", BOUNDS.exclusiveMaximum],
] as const;

export function compileFormat(site: SchemaSite): void {
  // Published schemas do not keep to the formats of the standard's meta-schemas, as with "$ref": "#/$defs/List<T>".
  const written = site.schema.resource.fileUrl && site.get("format");
  const name = written ? stringOf(written) : "";
  const bits = INTEGER_BITS.get(name);
  if (bits) compileIntegerFormat(site, name, 2n ** (bits - 1n));
  else if (written && !UNCHECKED.includes(name)) {
    const format = textFormat(name);
    if (format) compileTextFormat(site, name, format);
    else site.warn(written, { text: `the format ${name} is unknown, and ignored` });
  }
}

function compileIntegerFormat({ add }: SchemaSite, name: string, limit: bigint): void {
  const lowest = -limit;
  const text = `must be an ${name}, a whole number from ${lowest} to ${limit - 1n}`;
  add(Kind.Number, (value) => {
    const number = numberOf(value);
    return isInteger(value) && number >= lowest && number < limit ? undefined : { value, keyword: "format", text };
  });
}

function compileTextFormat({ get, add, placeOf }: SchemaSite, name: string, { test, compare }: TextFormat): void {
  const text = `must be in the format ${name}`;
  add(Kind.String, (value) => (test(stringOf(value)) ? undefined : { value, keyword: "format", text }));
  for (const [keyword, { words, holds }] of LIMITS) {
    if (!get(keyword)) continue;
    if (!compare) throw new Failure(`${keyword} needs a format of dates or times`, { place: placeOf(get(keyword)) });
    const limit = stringOf(get(keyword));
    const text = `must be ${words} ${limit}`;
    add(Kind.String, (value) =>
      holds(compare(stringOf(value), limit) ?? NaN, 0) ? undefined : { value, keyword, text },
    );
  }
}

function textFormat(name: string): TextFormat | undefined {
  const asciiName = ASCII_FORMATS.get(name);
  const ascii = asciiName && textFormat(asciiName);
  if (ascii) return { test: (text) => ascii.test(text.replace(/[\u{a0}-\u{10ffff}]/gu, "a")) };

  const { fullFormats, formatNames } = loadFormats();
  const known = formatNames.find((each) => each === name);
  if (!known) return undefined;
  // The library's type also covers the formats of numbers, which are not asked for here.
  const format = fullFormats[known] as
    | RegExp
    | TextFormat["test"]
    | { validate: TextFormat["test"]; compare: TextFormat["compare"] };
  if (format instanceof RegExp) return { test: (text) => format.test(text) };
  return typeof format === "function" ? { test: format } : { test: format.validate, compare: format.compare };
}
