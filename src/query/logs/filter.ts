// --since, --until and --level, which choose records before the first command.

import { UsageError } from "../../base/failure";
import { suggestChoice } from "../../base/spelling";
import { parseDuration } from "../../base/units";
import type { JsonRecord } from "../../json/record";
import { Kind, kindOf, stringOf } from "../../json/value";
import type { Scope } from "../scope";
import { compareInstants, type Instant, instantFromMillis } from "../time/instant";
import { parseEpoch, timeOf, writtenTimeOf } from "../time/reading";
import { parseWrittenTime } from "../time/spellings";
import type { Zone } from "../time/zone";
import { LevelReader, TimeReader } from "./fields";
import { LEVELS, parseLevel, UNKNOWN_LEVEL } from "./levels";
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

function parseMoment(text: string | undefined, flag: string, now: number, zone: Zone): Instant | undefined {
  if (text === undefined) return undefined;
  const ago = parseDuration(text);
  const moment =
    ago === undefined ? (parseWrittenTime(text, zone)?.instant ?? parseEpoch(text)) : instantFromMillis(now - ago);
  if (moment) return moment;
  throw new UsageError(`${flag} needs a time or a duration, not "${text}"`, "write it as 2026-03-01T10:00:00Z, or 15m");
}

export class TimeWindow {
  readonly since: Instant | undefined;
  readonly until: Instant | undefined;
  private readonly reader: TimeReader;
  private readonly unreadable: Unreadable;

  constructor({ since, until, time }: LogOptions, scope: Scope, now: number) {
    this.since = parseMoment(since, "--since", now, scope.zone);
    this.until = parseMoment(until, "--until", now, scope.zone);
    if (this.since && this.until && compareInstants(this.since, this.until) > 0) {
      throw new UsageError(
        `--since ${since} is later than --until ${until}`,
        "a duration counts back from now: --since 2h --until 1h",
      );
    }
    this.reader = new TimeReader(time, scope);
    if (time !== undefined) scope.path(time);
    this.unreadable = new Unreadable(TIME, scope);
  }

  timeOf(record: JsonRecord): Instant | undefined {
    return this.reader.timeOf(record);
  }

  contains(record: JsonRecord): boolean {
    const { since, until } = this;
    const time = this.timeOf(record);
    if (!time) {
      this.unreadable.add(record, this.reader.sourceIn(record));
      return false;
    }
    this.unreadable.addReadable();
    return (!since || compareInstants(time, since) >= 0) && (!until || compareInstants(time, until) < 0);
  }
}

export function levelFilter(name: string, scope: Scope, levelFrom?: string): (record: JsonRecord) => boolean {
  const least = parseLevel(name);
  if (least === UNKNOWN_LEVEL) throw new UsageError(`--level ${name} is not a level`, suggestChoice(name, LEVELS));
  const reader = new LevelReader(scope, levelFrom);
  if (levelFrom !== undefined) scope.path(levelFrom);
  const unreadable = new Unreadable(LEVEL, scope);
  return (record) => {
    const level = reader.levelOf(record);
    if (level === UNKNOWN_LEVEL) unreadable.add(record, reader.source);
    else unreadable.addReadable();
    return level >= least;
  };
}
