// Reads a record's time, level and message, wherever its logger put them.

import { withoutColourCodes } from "../../base/colour-codes";
import { rawTextOf } from "../../json/raw-text";
import type { JsonRecord } from "../../json/record";
import { isContainer, isNil, Kind, kindOf, MISSING, numberOf, type Value } from "../../json/value";
import { Ascii } from "../../kernel/ascii";
import { Builder } from "../../kernel/builder";
import { bytes } from "../../kernel/heap";
import type { Path } from "../paths/path";
import { rememberedBySpelling } from "../scalars/remembered";
import type { Scope } from "../scope";
import type { Instant } from "../time/instant";
import { timeOf } from "../time/reading";
import type { Zone } from "../time/zone";
import { FieldList } from "./field-list";
import { JOURNAL_MESSAGE, journalText } from "./journal";
import { LEVELS, type Level, parseLevel, SCALES, UNKNOWN_LEVEL } from "./levels";
import { LEVEL_FIELDS, LEVEL_NAME_FIELDS, LOGGERS, MESSAGE_FIELDS, TIME_FIELDS } from "./loggers";

const NANOS_PER_SECOND = 1e9;

export class MessageReader {
  /** The value that the last message was read from. */
  source: Value = MISSING;
  private readonly fields: FieldList;
  private readonly text = new Builder();

  constructor(scope: Scope) {
    this.fields = new FieldList(MESSAGE_FIELDS, scope);
  }

  messageOf(record: JsonRecord): Value {
    this.source = this.fields.first(record);
    return MESSAGE_FIELDS[this.fields.found] === JOURNAL_MESSAGE ? journalText(this.source, this.text) : this.source;
  }
}

export class TimeReader {
  private readonly fields: FieldList;
  /** For each field, where its nanoseconds are, if they stand apart. */
  private readonly nanos: readonly (Path | undefined)[];
  private readonly zone: Zone;

  constructor(path: string | undefined, scope: Scope) {
    this.zone = scope.zone;
    const names = path === undefined ? TIME_FIELDS : [path];
    this.fields = new FieldList(names, scope);
    this.nanos = names.map((name) => {
      const nanos = path === undefined ? LOGGERS.find(({ time }) => time === name)?.nanos : undefined;
      return nanos === undefined ? undefined : scope.optionalPath(nanos);
    });
  }

  sourceIn(record: JsonRecord): Value {
    return this.fields.firstScalar(record);
  }

  timeOf(record: JsonRecord): Instant | undefined {
    const time = timeOf(this.sourceIn(record), this.zone);
    const fraction = time && this.nanos[this.fields.found]?.get(record);
    if (!time || !fraction || kindOf(fraction) !== Kind.Number) return time;
    const nanos = Number(numberOf(fraction));
    return Number.isInteger(nanos) && nanos >= 0 && nanos < NANOS_PER_SECOND ? { seconds: time.seconds, nanos } : time;
  }
}

type ReadLevel = (value: Value) => Level;

function levelReading(parse: (text: string) => Level): ReadLevel {
  const read = rememberedBySpelling((value) => parse(withoutColourCodes(rawTextOf(value))));
  return (value) => (value === MISSING || isContainer(value) ? UNKNOWN_LEVEL : read(value));
}

function isNumeral(value: Value): boolean {
  const byte = bytes[kindOf(value) === Kind.String ? value + 1 : value];
  return byte >= Ascii.Zero && byte <= Ascii.Nine;
}

/** A logger whose level is in an uncommon field, or is written in its own way. */
interface OwnWay {
  /** Its sign if it has one, or else its level. */
  readonly field: string;
  readonly level: Path;
  readonly read: ReadLevel;
  readonly usual: Level;
}

function ownWays(scope: Scope): OwnWay[] {
  return LOGGERS.flatMap(({ level, scale, sign, usualLevel }) => {
    if (level === undefined || (!scale && [...LEVEL_FIELDS, ...LEVEL_NAME_FIELDS].includes(level))) return [];
    const [read, usual] = [levelReading(SCALES[scale ?? "names"]), parseLevel(usualLevel ?? "")];
    return { field: sign ?? level, level: scope.optionalPath(level), read, usual };
  });
}

export class LevelReader {
  /** The value that the last level was read from. */
  source: Value = MISSING;
  private readonly common: FieldList;
  private readonly names: FieldList;
  private readonly ways: readonly OwnWay[];
  private readonly wayFields: FieldList;
  private readonly read: ReadLevel;

  /** In the field `from`, which is then the only one, 0 to 7 are syslog's priorities. */
  constructor(scope: Scope, from?: string) {
    const isChosen = from !== undefined;
    this.common = new FieldList(isChosen ? [from] : LEVEL_FIELDS, scope);
    this.names = new FieldList(isChosen ? [] : LEVEL_NAME_FIELDS, scope);
    this.ways = isChosen ? [] : ownWays(scope);
    this.wayFields = new FieldList(
      this.ways.map(({ field }) => field),
      scope,
    );
    this.read = levelReading(isChosen ? (text) => Math.max(SCALES.syslog(text), parseLevel(text)) : parseLevel);
  }

  levelOf(record: JsonRecord): Level {
    this.source = this.common.first(record);
    const level = this.read(this.source);
    if (level !== UNKNOWN_LEVEL && !isNumeral(this.source)) return level;
    const name = this.names.first(record);
    const named = isNumeral(name) ? UNKNOWN_LEVEL : this.read(name);
    if (named === UNKNOWN_LEVEL) return level === UNKNOWN_LEVEL ? this.levelInOwnWay(record) : level;
    this.source = name;
    return named;
  }

  /** How to show the last level: in the logger's own word, if it wrote one. */
  label(level: Level): string {
    const text = withoutColourCodes(rawTextOf(this.source));
    return level === UNKNOWN_LEVEL || /^\s*[a-z]{3}/i.test(text) ? text : LEVELS[level];
  }

  private levelInOwnWay(record: JsonRecord): Level {
    const { wayFields } = this;
    for (let from = 0; wayFields.first(record, from) !== MISSING; from = wayFields.found + 1) {
      const way = this.ways[wayFields.found];
      const value = way.level.get(record);
      if (isNil(value) && this.source === MISSING && way.usual !== UNKNOWN_LEVEL) return way.usual;
      const level = way.read(value);
      if (level !== UNKNOWN_LEVEL || this.source === MISSING) this.source = value;
      if (level !== UNKNOWN_LEVEL) return level;
    }
    return UNKNOWN_LEVEL;
  }
}
