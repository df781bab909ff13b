// --since, --until and --level, which choose records before the first command.

import { UsageError } from "../../base/failure";
import { suggestChoice } from "../../base/spelling";
import type { JsonRecord } from "../../json/record";
import { Kind, kindOf, stringOf } from "../../json/value";
import { Trait } from "../../kernel/layout";
import { Tally } from "../../merging/tally";
import { testingEach } from "../batches/evaluation";
import type { Evaluate } from "../batches/vector";
import type { Scope } from "../scope";
import type { ExpressionOf, Form, TimeRange } from "../syntax/tree";
import { compareInstants, type Instant } from "../time/instant";
import { timeOf, writtenTimeOf } from "../time/reading";
import type { Zone } from "../time/zone";
import { LevelReader, TimeReader } from "./fields";
import { LEVELS, parseLevel, UNKNOWN_LEVEL } from "./levels";
import { parseMoment } from "./moment";
import { type Sought, Unreadable } from "./unreadable";

export interface LogOptions {
  readonly since: string | undefined;
  readonly until: string | undefined;
  readonly time: string | undefined;
  readonly level: string | undefined;
  readonly levelFrom: string | undefined;
}

const TIME: Sought = {
  noun: "time",
  flag: "--time",
  form: "a time that cannot be misread, such as ISO 8601",
  signs: [(value) => writtenTimeOf(value) !== undefined, (value) => timeOf(value) !== undefined],
};

const LEVEL: Sought = {
  noun: "level",
  flag: "--level-from",
  form: "a name such as warn, or a number of syslog or pino",
  signs: [
    (value) =>
      kindOf(value) === Kind.String && /^\D/.test(stringOf(value)) && parseLevel(stringOf(value)) !== UNKNOWN_LEVEL,
    (_, path) => /level|lvl|sev|prio/i.test(path),
  ],
};

/** Undefined without --since and --until. */
export function timeRangeOf({ since, until, time }: LogOptions, now: number, zone: Zone): TimeRange | undefined {
  if (since === undefined && until === undefined) return undefined;
  const range = {
    since: parseMoment(since, "--since", now, zone),
    until: parseMoment(until, "--until", now, zone),
    path: time,
  };
  if (range.since && range.until && compareInstants(range.since, range.until) > 0) {
    throw new UsageError(
      `--since ${since} is later than --until ${until}`,
      "a duration counts back from now: --since 2h --until 1h",
    );
  }
  return range;
}

/** The tests that the options stand for. The level is cheaper to read, so it goes first. */
export function lowerLogOptions(
  { level, levelFrom }: LogOptions,
  range: TimeRange | undefined,
  keepsText: boolean,
): Form[] {
  const tests: Form[] = range ? [{ kind: "during", range, keepsText }] : [];
  if (level === undefined) return tests;
  const least = parseLevel(level);
  if (least === UNKNOWN_LEVEL) throw new UsageError(`--level ${level} is not a level`, suggestChoice(level, LEVELS));
  return [{ kind: "level", least, from: levelFrom }, ...tests];
}

export function compileDuring({ range, keepsText }: ExpressionOf<"during">, scope: Scope): Evaluate {
  const { since, until, path } = range;
  const reader = new TimeReader(path, scope);
  if (path !== undefined) scope.path(path);
  const unreadable = new Unreadable(TIME, scope);

  // A line of text has the time of the record before it in its source, also if that was not chosen.
  const latest: (Instant | undefined)[] = [];
  const remember = (record: JsonRecord) => {
    const { number } = record.origin;
    if (!(record.traits & Trait.Text)) latest[number] = reader.timeOf(record) ?? latest[number];
    return false;
  };
  if (keepsText) {
    scope.requireOrder();
    scope.watch({ clues: new Tally(), isSettledBy: remember, finding: () => undefined });
  }

  return testingEach((record) => {
    const time = record.traits & Trait.Text ? latest[record.origin.number] : reader.timeOf(record);
    if (!time) {
      unreadable.add(record, reader.sourceIn(record));
      return false;
    }
    unreadable.addReadable();
    return (!since || compareInstants(time, since) >= 0) && (!until || compareInstants(time, until) < 0);
  });
}

export function compileLevel({ least, from }: ExpressionOf<"level">, scope: Scope): Evaluate {
  const reader = new LevelReader(scope, from);
  if (from !== undefined) scope.path(from);
  const unreadable = new Unreadable(LEVEL, scope);
  return testingEach((record) => {
    if (record.traits & Trait.Text) return true;
    const level = reader.levelOf(record);
    if (level === UNKNOWN_LEVEL) unreadable.add(record, reader.source);
    else unreadable.addReadable();
    return level >= least;
  });
}
