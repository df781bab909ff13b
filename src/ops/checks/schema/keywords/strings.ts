// minLength, maxLength and pattern.

import { Failure } from "../../../../base/failure";
import { Kind, stringOf, type Value } from "../../../../json/value";
import { kernel } from "../../../../kernel/heap";
import { compileRegex, type Regex } from "../../../../query/regex/regex";
import type { SchemaSite } from "../check";
import { compileSize } from "./numbers";

export function compileStrings(site: SchemaSite): void {
  compileSize(site, Kind.String, "Length", "character", countCodePoints);
  const pattern = site.get("pattern");
  if (!pattern) return;
  const regex = compilePattern(stringOf(pattern), pattern, site);
  const text = `must match the pattern ${stringOf(pattern)}`;
  site.add(Kind.String, (value) => (regex.test(stringOf(value)) ? undefined : { value, keyword: "pattern", text }));
}

function countCodePoints(string: Value): number {
  const plainEnd = kernel.endOfPlain(string);
  if (plainEnd !== 0) return kernel.countCharacters(string + 1, plainEnd - 1);
  let count = 0;
  for (const _ of stringOf(string)) count++;
  return count;
}

/** `written` is the value whose place a message gives. */
export function compilePattern(source: string, written: Value, site: SchemaSite): Pick<Regex, "test"> {
  try {
    return onCodePoints(source);
  } catch (error) {
    throw error instanceof Failure ? new Failure(error.message, { place: site.placeOf(written) }) : error;
  }
}

/** Patterns work on code points. The guard is much quicker on UTF-16 units, which differ only with surrogates. */
function onCodePoints(source: string): Pick<Regex, "test"> {
  // Many schemas have escapes such as \_ that only the older mode allows.
  if (!isValidInUnicodeMode(source)) return compileRegex(source, false);
  if (/\\ud[89a-f]/i.test(source)) return compileRegex(source, false, "u");
  const onUnits = compileRegex(source, false);
  let exact: Regex | undefined;
  return {
    test(text) {
      if (!/[\ud800-\udfff]/.test(text)) return onUnits.test(text);
      exact ??= compileRegex(source, false, "u");
      return exact.test(text);
    },
  };
}

function isValidInUnicodeMode(source: string): boolean {
  try {
    return new RegExp(source, "u").unicode;
  } catch {
    return false;
  }
}
