// Orderings and ranges: how a value lies in relation to what the user wrote.

import { counted } from "../../base/wording";
import type { Located } from "../../json/batch";
import { rawTextOf } from "../../json/text";
import { compareCodePoints } from "../../json/tree";
import { isNil, type Value } from "../../json/value";
import type { Occurrences } from "../findings/finding";
import { rawDatum } from "../formula/values/datum";
import { ScalarOrder } from "../formula/values/ordering";
import { parseSeconds } from "../scalars/measures";
import { compareNumbers, comparingTo, parseDecimal } from "../scalars/numbers";
import { rememberedBySpelling } from "../scalars/remembered";
import { isMarkedVersion, versionKey, versionKeyOf } from "../scalars/versions";
import type { Scope } from "../scope";
import type { ConditionSyntax, Literal } from "../syntax/tree";
import { compareInstants } from "../time/instant";
import { timeOf } from "../time/reading";
import { parseWrittenTime } from "../time/spellings";
import { UTC } from "../time/zone";
import type { ValueTest } from "./value-test";

/** Negative if the value lies before the bound, zero on it, positive after it, and NaN if they cannot be compared. */
type Bound = (value: Value, at?: Located) => number;

export function numberBound(text: string): Bound | undefined {
  return parseDecimal(text) === undefined ? undefined : comparingTo(text);
}

/** A date alone stands for its whole day. */
export function timeBound(text: string, zone = UTC): Bound | undefined {
  const written = parseWrittenTime(text, zone);
  if (!written) return undefined;
  const { instant, isDate, span } = written;
  return (value) => {
    const time = timeOf(value, zone);
    if (!time) return NaN;
    return isDate ? Math.floor((time.seconds - instant.seconds) / span) : compareInstants(time, instant);
  };
}

function versionBound(text: string): Bound | undefined {
  const bound = isMarkedVersion(text) ? versionKey(text) : undefined;
  if (bound === undefined) return undefined;
  return rememberedBySpelling((value) => {
    const version = versionKeyOf(value);
    return version === undefined ? NaN : compareCodePoints(version, bound);
  });
}

function durationBound(text: string): Bound {
  const bound = parseSeconds(text) ?? NaN;
  return rememberedBySpelling((value) => compareNumbers(parseSeconds(rawTextOf(value)) ?? NaN, bound));
}

function textBound(text: string, scope: Scope, typed: ConditionSyntax | undefined): Bound {
  const scalars = new ScalarOrder(scope, {
    label: typed?.path ?? "",
    unquoted: typed && typed.path + typed.operator + text,
  });
  return (value, at) => scalars.compareStrings(rawDatum(value), text, at);
}

/** Undefined for a literal that has no order. */
export function boundOf({ kind, text }: Literal, scope: Scope, typed?: ConditionSyntax): Bound | undefined {
  if (kind === "string") return textBound(text, scope, typed);
  if (kind === "number") return numberBound(text);
  if (kind === "version") return versionBound(text);
  if (kind === "duration") return durationBound(text);
  if (kind === "time") return timeBound(text, scope.zone);
  return kind === "range" ? rangeBound(text, scope.zone) : undefined;
}

/** Zero inside a range such as `500..599` or `..2026-03-01`. Undefined if the text is no range. */
export function rangeBound(text: string, zone = UTC): Bound | undefined {
  const ends = text.split("..");
  if (ends.length !== 2 || text === "..") return undefined;
  for (const parse of [numberBound, timeBound]) {
    const [low, high] = ends.map((end) => (end === "" ? () => 0 : parse(end, zone)));
    if (!low || !high) continue;
    return (value) => {
      const fromLow = low(value);
      return fromLow >= 0 ? Math.max(0, high(value)) : fromLow;
    };
  }
  return undefined;
}

export function isRange(text: string): boolean {
  return rangeBound(text) !== undefined;
}

export function incomparableValues(scope: Scope, condition: string, hint?: string): Occurrences {
  return scope.occurrences((count, example) => ({
    text: `${condition}: ${counted(count, "value")} could not be compared, such as ${example}`,
    hint:
      hint ??
      "such values never meet the condition; a test of the type before it, such as -w ms:number, leaves them out quietly",
  }));
}

export function boundTest(bound: Bound, accepts: (order: number) => boolean, incomparable?: Occurrences): ValueTest {
  return (value, at) => {
    if (isNil(value)) return false;
    const order = bound(value, at);
    if (Number.isNaN(order)) incomparable?.add(at, value);
    return accepts(order);
  };
}
