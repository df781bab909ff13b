// --bucket: rounds a key down to a time or a number.

import { Failure, UsageError } from "../../base/failure";
import { counted, withCommas } from "../../base/wording";
import type { Batch } from "../../json/batch";
import { NO_ROOM, withRoom } from "../../json/lists";
import { MISSING, type Numeric, type Value } from "../../json/value";
import { Builder } from "../../kernel/builder";
import { ValuePool, Vector } from "../batches/vector";
import { add } from "../scalars/decimal";
import { numericOf, parseDecimal } from "../scalars/numbers";
import type { Scope } from "../scope";
import { instantFromMillis } from "../time/instant";
import { type Periods, parsePeriods } from "../time/periods";
import { formatInstant } from "../time/writing";
import type { Zone } from "../time/zone";

/** Gives the buckets of a batch's keys, which last until the next call. */
export type Bucketing = (values: Vector, batch: Batch) => Int32Array;

const BUCKETS_REMEMBERED = 65_536;

interface Rounding {
  readonly noun: string;
  /** Makes what rounds the value at a position, to NaN if it is of the wrong kind. */
  flooring(values: Vector): (position: number) => Numeric;
  next(bucket: Numeric): Numeric;
  json(bucket: Numeric): string;
}

function timeRounding(periods: Periods, zone: Zone): Rounding {
  return {
    noun: "a time",
    flooring(values) {
      const { seconds, nanos } = values.times(zone, true);
      return (position) => {
        const time = seconds[position] * 1000 + Math.floor(nanos[position] / 1e6);
        return Number.isNaN(time) ? NaN : periods.startOf(time);
      };
    },
    next: (bucket) => periods.after(Number(bucket)),
    json: (bucket) => `"${formatInstant(instantFromMillis(Number(bucket)), zone, periods.needsFraction ? 3 : 0)}"`,
  };
}

function numberRounding(size: number): Rounding {
  // In binary, 0.3 / 0.1 is just under 3, and 3 * 0.1 just over 0.3.
  const tidy = (number: number) => (Number.isInteger(size) ? number : Number(number.toPrecision(15)));
  return {
    noun: "a number",
    flooring: (values) => (position) => {
      const common = values.numbers()[position];
      // A large number counts with the digits that it is written with, also if it was computed.
      const number = Math.abs(common) <= Number.MAX_SAFE_INTEGER ? common : numericOf(values.jsonAt(position));
      if (typeof number === "number" || !Number.isInteger(size))
        return tidy(Math.floor(tidy(Number(number) / size)) * size);
      const step = BigInt(size);
      return number - (((number % step) + step) % step);
    },
    next: (bucket) => add(bucket, size),
    json: String,
  };
}

function parseRounding(text: string, zone: Zone): Rounding {
  const periods = parsePeriods(text, zone);
  if (periods) return timeRounding(periods, zone);
  const size = Number(parseDecimal(text));
  if (size > 0 && Number.isFinite(size)) return numberRounding(size);
  throw new UsageError(
    `--bucket needs a duration or a number above 0, not "${text}"`,
    "write it as 5m, 1h, 1d, 1w, 1mo, 1y or 100",
  );
}

export function bucketing(text: string, scope: Scope): Bucketing {
  const rounding = parseRounding(text, scope.zone);
  const json = new Builder();
  const unfit = scope.occurrences((count, example) => ({
    text: `--bucket ${text} needs ${rounding.noun}; ${counted(count, "other value")} went under "undefined", such as ${example}`,
    hint: "a duration such as 5m rounds times, and a plain number such as 100 rounds numbers",
  }));
  const written = new Map<Numeric, Value>();
  const pool = new ValuePool();
  const bucketOf = (bucket: Numeric): Value => {
    const known = written.get(bucket);
    if (known !== undefined) return known;
    const fresh = pool.add(json.clear().text(rounding.json(bucket)).seal());
    written.set(bucket, fresh);
    return fresh;
  };
  const refuse = (values: Vector, position: number, batch: Batch): Value => {
    if (values.isNothing(position)) return values.values[position];
    unfit.add(batch.at(position), values.jsonAt(position));
    return MISSING;
  };
  let buckets = NO_ROOM;
  return (values, batch) => {
    if (written.size > BUCKETS_REMEMBERED) for (const cache of [written, pool]) cache.clear();
    buckets = withRoom(buckets, batch.size);
    const floor = rounding.flooring(values);
    let last: Numeric = NaN;
    let value = MISSING;
    for (let position = 0; position < batch.size; position++) {
      const bucket = floor(position);
      if (bucket !== last) value = Number.isNaN(bucket) ? refuse(values, position, batch) : bucketOf(bucket);
      last = bucket;
      buckets[position] = value;
    }
    return buckets;
  };
}

const MAX_GAPS = 1_000_000;

/** Gives the JSON of each bucket between two others, in order. There are none beside null or missing. */
type GapFinder = (earlier: Value, later: Value) => string[];

/** For --fill-gaps. The limit is on all that one finder gives. */
export function gapFinder(text: string, zone: Zone): GapFinder {
  const rounding = parseRounding(text, zone);
  const ends = new Vector();
  let count = 0;
  return (earlier, later) => {
    ends.reset(2).values.set([earlier, later]);
    const [first, last] = [0, 1].map(rounding.flooring(ends));
    const gaps: Numeric[] = [];
    if (!(first < last && first > -Infinity && last < Infinity)) return [];
    for (let bucket = rounding.next(first); bucket < last; bucket = rounding.next(bucket)) {
      gaps.push(bucket);
      if (++count <= MAX_GAPS) continue;
      throw new Failure(`--fill-gaps would add more than the limit of ${withCommas(MAX_GAPS)} buckets`, {
        hint: `use a larger --bucket, or leave out the records on one side of the gap from ${rounding.json(first)} to ${rounding.json(last)}`,
      });
    }
    return gaps.map(rounding.json);
  };
}
