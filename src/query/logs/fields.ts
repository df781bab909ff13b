// Where loggers put a record's time, level and message, and what their levels mean.

import { rawTextOf } from "../../json/raw-text";
import type { JsonRecord } from "../../json/record";
import { endOf, isContainer, isNil, MISSING, type Value } from "../../json/value";
import { KeyTable } from "../../tables/key-table";
import type { Scope } from "../scope";

export const TIME_FIELDS = ["time", "timestamp", "@timestamp", "ts", "Time", "__REALTIME_TIMESTAMP"];
export const LEVEL_FIELDS = ["level", "severity", "log.level", "lvl", "levelname"];
export const MESSAGE_FIELDS = ["msg", "message", "MESSAGE"];

export const LEVELS = ["trace", "debug", "info", "warn", "error", "fatal"];
/** An index into LEVELS, or UNKNOWN_LEVEL. */
export type Level = number;
export const UNKNOWN_LEVEL: Level = -1;

/** For each of LEVELS, its names in syslog and in the loggers of Node, Python, Java, .NET and Go. */
const SYNONYMS = [
  "trace trc trce finest finer silly",
  "debug dbg dbug fine config verbose vrb http",
  "info inf information informational notice success",
  "warn wrn warning",
  "error err eror erro severe exception fail",
  "fatal ftl crit critical alert emerg emergency panic dpanic pnc",
].map((names) => names.split(" "));

/** Syslog's priorities 0 to 7, which journald writes. */
const BY_PRIORITY = [5, 5, 5, 4, 3, 2, 2, 1];
/** Go's slog writes a level between its own as `WARN+2`. Its own are four apart. */
const SLOG_STEP = 4;
const SPELLINGS_REMEMBERED = 1000;

export function parseLevel(text: string): Level {
  // pino and bunyan count in tens from trace at 10. Numbers outside their range are some other scheme's.
  if (/^\d+$/.test(text))
    return Number(text) < 10 || Number(text) >= 100 ? UNKNOWN_LEVEL : Math.min(5, Math.floor(Number(text) / 10) - 1);
  const [, name, offset] = /^\s*([a-z]+)([+-]\d+)?\s*$/.exec(text.toLowerCase()) ?? [];
  const level = SYNONYMS.findIndex((names) => names.includes(name));
  if (level === UNKNOWN_LEVEL || offset === undefined) return level;
  return Math.max(0, Math.min(5, level + Math.floor(Number(offset) / SLOG_STEP)));
}

/** Gives the first of these fields that a record has. */
export function firstField(names: readonly string[], scope: Scope): (record: JsonRecord) => Value {
  const paths = names.map((name) => scope.optionalPath(name));
  return (record) => {
    for (const path of paths) {
      const value = path.get(record);
      if (!isNil(value)) return value;
    }
    return MISSING;
  };
}

export class LevelReader {
  /** The value that the last level was read from. */
  source: Value = MISSING;
  private readonly named: (record: JsonRecord) => Value;
  private readonly priority: (record: JsonRecord) => Value;
  private readonly spellings = new KeyTable();
  private readonly levelBySpelling: Level[] = [];

  constructor(scope: Scope) {
    this.named = firstField(LEVEL_FIELDS, scope);
    this.priority = firstField(["PRIORITY"], scope);
  }

  levelOf(record: JsonRecord): Level {
    this.source = this.named(record);
    const level = this.source === MISSING ? UNKNOWN_LEVEL : this.levelNamed(this.source);
    const priority = level === UNKNOWN_LEVEL ? this.priority(record) : MISSING;
    if (priority === MISSING) return level;
    this.source = priority;
    const digit = rawTextOf(priority);
    return /^[0-7]$/.test(digit) ? BY_PRIORITY[Number(digit)] : UNKNOWN_LEVEL;
  }

  private levelNamed(value: Value): Level {
    if (isContainer(value)) return UNKNOWN_LEVEL;
    if (this.spellings.size >= SPELLINGS_REMEMBERED) return parseLevel(rawTextOf(value));
    const spelling = this.spellings.add(value, endOf(value));
    this.levelBySpelling[spelling] ??= parseLevel(rawTextOf(value));
    return this.levelBySpelling[spelling];
  }
}
