// --since, --until and --level, which choose records before the first command.

import { UsageError } from "../../base/failure";
import { suggestChoice } from "../../base/spelling";
import { parseDuration } from "../../base/units";
import { counted } from "../../base/wording";
import type { JsonRecord } from "../../json/record";
import type { Value } from "../../json/value";
import type { Misfits } from "../findings/finding";
import type { Scope } from "../scope";
import { compareInstants, type Instant, instantFromMillis } from "../time/instant";
import { parseEpoch, timeOf } from "../time/reading";
import { parseWrittenTime } from "../time/spellings";
import { firstField, LEVEL_FIELDS, LEVELS, LevelReader, parseLevel, TIME_FIELDS, UNKNOWN_LEVEL } from "./fields";

export interface LogOptions {
  readonly since: string | undefined;
  readonly until: string | undefined;
  readonly time: string | undefined;
  readonly level: string | undefined;
}

function parseMoment(text: string | undefined, flag: string, now: number): Instant | undefined {
  if (text === undefined) return undefined;
  const ago = parseDuration(text);
  const moment =
    ago === undefined ? (parseWrittenTime(text)?.instant ?? parseEpoch(text)) : instantFromMillis(now - ago);
  if (moment) return moment;
  throw new UsageError(`${flag} needs a time or a duration, not "${text}"`, "write it as 2026-03-01T10:00:00Z, or 15m");
}

export function timeField(path: string | undefined, scope: Scope): (record: JsonRecord) => Value {
  return firstField(path === undefined ? TIME_FIELDS : [path], scope);
}

export class TimeWindow {
  readonly since: Instant | undefined;
  readonly until: Instant | undefined;
  private readonly field: (record: JsonRecord) => Value;
  private readonly unreadable: Misfits;

  constructor({ since, until, time }: LogOptions, scope: Scope, now: number) {
    this.since = parseMoment(since, "--since", now);
    this.until = parseMoment(until, "--until", now);
    if (this.since && this.until && compareInstants(this.since, this.until) > 0) {
      throw new UsageError(
        `--since ${since} is later than --until ${until}`,
        "a duration counts back from now: --since 2h --until 1h",
      );
    }
    this.field = timeField(time, scope);
    if (time !== undefined) scope.path(time);
    this.unreadable = scope.misfits((count, example) => ({
      text: `left out ${counted(count, "record")} with no readable time; the first has ${example}`,
      hint: `name the field with --time PATH; it must hold a time that cannot be misread, such as ISO 8601`,
    }));
  }

  timeOf(record: JsonRecord): Instant | undefined {
    return timeOf(this.field(record));
  }

  contains(record: JsonRecord): boolean {
    const { since, until } = this;
    const time = this.timeOf(record);
    if (time) return (!since || compareInstants(time, since) >= 0) && (!until || compareInstants(time, until) < 0);
    this.unreadable.add(record, this.field(record));
    return false;
  }
}

export function levelFilter(name: string, scope: Scope): (record: JsonRecord) => boolean {
  const least = parseLevel(name);
  if (least === UNKNOWN_LEVEL) throw new UsageError(`--level ${name} is not a level`, suggestChoice(name, LEVELS));
  const reader = new LevelReader(scope);
  const unreadable = scope.misfits((count, example) => ({
    text: `left out ${counted(count, "record")} with no readable level; the first has ${example}`,
    hint: `--level reads ${LEVEL_FIELDS.join(", ")} and PRIORITY; for another field, use --where`,
  }));
  return (record) => {
    const level = reader.levelOf(record);
    if (level === UNKNOWN_LEVEL) unreadable.add(record, reader.source);
    return level >= least;
  };
}
