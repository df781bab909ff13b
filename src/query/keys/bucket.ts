// --bucket: rounds a key down to a time or a number.

import { UsageError } from "../../base/failure";
import { parseDuration } from "../../base/units";
import { counted } from "../../base/wording";
import type { JsonRecord } from "../../json/record";
import { isNil, MISSING, type Numeric, type Value } from "../../json/value";
import { Builder } from "../../kernel/builder";
import { numericOf, parseDecimal } from "../scalars/numbers";
import type { Scope } from "../scope";
import { formatMillis } from "../time/instant";
import { timeOf } from "../time/reading";

/** Gives the value of a key's bucket, which lasts until the next call. */
export type Bucketing = (value: Value, record: JsonRecord) => Value;

interface Rounding {
  readonly noun: string;
  /** NaN for a value of the wrong kind. */
  floor(value: Value): Numeric;
  write(json: Builder, bucket: Numeric): Builder;
}

function timeRounding(millis: number): Rounding {
  return {
    noun: "a time",
    floor(value) {
      const time = timeOf(value);
      return time ? Math.floor((time.seconds * 1000 + Math.floor(time.nanos / 1e6)) / millis) * millis : NaN;
    },
    write: (json, bucket) => json.string(formatMillis(Number(bucket), millis % 1000 !== 0)),
  };
}

function numberRounding(size: number): Rounding {
  // In binary, 0.3 / 0.1 is just under 3, and 3 * 0.1 just over 0.3.
  const tidy = (number: number) => (Number.isInteger(size) ? number : Number(number.toPrecision(15)));
  return {
    noun: "a number",
    floor(value) {
      const number = numericOf(value);
      if (typeof number === "number" || !Number.isInteger(size))
        return tidy(Math.floor(tidy(Number(number) / size)) * size);
      const step = BigInt(size);
      return number - (((number % step) + step) % step);
    },
    write: (json, bucket) => json.text(String(bucket)),
  };
}

function parseRounding(text: string): Rounding {
  const millis = parseDuration(text);
  if (millis !== undefined && Number.isInteger(millis) && millis > 0) return timeRounding(millis);
  const size = Number(parseDecimal(text));
  if (size > 0 && Number.isFinite(size)) return numberRounding(size);
  throw new UsageError(`--bucket needs a duration or a number above 0, not "${text}"`, "write it as 5m, 1h, 7d or 100");
}

export function bucketing(text: string, scope: Scope): Bucketing {
  const rounding = parseRounding(text);
  const json = new Builder();
  const unfit = scope.misfits((count, example) => ({
    text: `--bucket ${text} needs ${rounding.noun}; ${counted(count, "other value")} went under "undefined", such as ${example}`,
    hint: "a duration such as 5m rounds times, and a plain number such as 100 rounds numbers",
  }));
  let written: Numeric = NaN;
  return (value, record) => {
    if (isNil(value)) return value;
    const bucket = rounding.floor(value);
    if (Number.isNaN(bucket)) {
      unfit.add(record, value);
      return MISSING;
    }
    if (bucket !== written) rounding.write(json.clear(), bucket);
    written = bucket;
    return json.seal();
  };
}
