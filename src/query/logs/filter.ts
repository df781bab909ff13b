// --since, --until and --level, which choose records before the first command.

import { UsageError } from "../../base/failure";
import { suggestChoice } from "../../base/spelling";
import type { JsonRecord } from "../../json/record";
import { Kind, kindOf, stringOf } from "../../json/value";
import { Trait } from "../../kernel/layout";
import type { Scope } from "../scope";
import { compareInstants, type Instant } from "../time/instant";
import { timeOf, writtenTimeOf } from "../time/reading";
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

export class TimeWindow {
  readonly since: Instant | undefined;
  readonly until: Instant | undefined;
  private readonly reader: TimeReader;
  private readonly unreadable: Unreadable;
  /** The last time in each source, by its number. */
  private readonly latest: (Instant | undefined)[] = [];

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

  /** Under --keep-text it must see every record, since a line of text has the time of the record before it. */
  remember(record: JsonRecord): void {
    const { number } = record.origin;
    if (!(record.traits & Trait.Text)) this.latest[number] = this.timeOf(record) ?? this.latest[number];
  }

  contains(record: JsonRecord): boolean {
    const { since, until } = this;
    const time = record.traits & Trait.Text ? this.latest[record.origin.number] : this.timeOf(record);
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
    if (record.traits & Trait.Text) return true;
    const level = reader.levelOf(record);
    if (level === UNKNOWN_LEVEL) unreadable.add(record, reader.source);
    else unreadable.addReadable();
    return level >= least;
  };
}
