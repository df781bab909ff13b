// Reads a record's time, level and message, wherever its logger put them.

import { withoutColourCodes } from "../../base/terminal";
import { NANOS_PER_SECOND } from "../../base/units";
import type { Batch } from "../../json/batch";
import { POSITIONS } from "../../json/lists";
import type { JsonRecord } from "../../json/record";
import { rawTextOf } from "../../json/text";
import { isContainer, isNil, Kind, kindOf, MISSING, numberOf, type Value } from "../../json/value";
import { Ascii } from "../../kernel/ascii";
import { Builder } from "../../kernel/builder";
import { bytes, words } from "../../kernel/heap";
import { shortCircuit } from "../batches/evaluation";
import type { Compute } from "../batches/memo";
import { Memo } from "../batches/memo";
import type { Evaluate } from "../batches/vector";
import { ColumnTest, constant, TRUE, Vector } from "../batches/vector";
import type { Path } from "../paths/path";
import { rememberedBySpelling } from "../scalars/remembered";
import type { Scope } from "../scope";
import type { Instant } from "../time/instant";
import { timeOf } from "../time/reading";
import type { Zone } from "../time/zone";
import { JOURNAL_MESSAGE, journalText } from "./journal";
import { LEVELS, type Level, parseLevel, SCALES, type Scale, UNKNOWN_LEVEL } from "./levels";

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
  private source: Value = MISSING;

  constructor(path: string | undefined, scope: Scope) {
    this.zone = scope.zone;
    const names = path === undefined ? TIME_FIELDS : [path];
    this.fields = new FieldList(names, scope);
    this.nanos = names.map((name) => {
      const nanos = path === undefined ? LOGGERS.find(({ time }) => time === name)?.nanos : undefined;
      return nanos === undefined ? undefined : scope.optionalPath(nanos);
    });
  }

  /** Makes what gives the whole seconds of each record's time, or NaN where only `timeOf` can tell. */
  secondsReader(): (batch: Batch) => Float64Array {
    const read = this.fields.reader();
    return (batch) => read(batch).times(this.zone, true).seconds;
  }

  /** The first field that holds a time, or else the first that holds a scalar. `time` is what `timeOf` has just given. */
  sourceIn(record: JsonRecord, time = this.timeOf(record)): Value {
    return time ? this.source : this.fields.firstScalar(record);
  }

  timeOf(record: JsonRecord): Instant | undefined {
    const { fields } = this;
    let time: Instant | undefined;
    for (let from = 0; !time; from = fields.found + 1) {
      this.source = fields.first(record, from);
      if (this.source === MISSING) return undefined;
      time = timeOf(this.source, this.zone);
    }
    const fraction = this.nanos[fields.found]?.get(record);
    if (!fraction || kindOf(fraction) !== Kind.Number) return time;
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
  readonly mayBeOther?: boolean;
}

function ownWays(scope: Scope): OwnWay[] {
  return LOGGERS.flatMap(({ level, scale, sign, usualLevel, mayBeOther }) => {
    if (level === undefined || (!scale && [...LEVEL_FIELDS, ...LEVEL_NAME_FIELDS].includes(level))) return [];
    const [read, usual] = [levelReading(SCALES[scale ?? "names"]), parseLevel(usualLevel ?? "")];
    return { field: sign ?? level, level: scope.optionalPath(level), read, usual, mayBeOther };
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

  /** Makes what gives the level of each record, or UNKNOWN_LEVEL where only `levelOf` can tell. */
  levelsReader(): (batch: Batch) => Float64Array {
    const [readCommon, readName, memo, levels] = [this.common.reader(), this.names.reader(), new Memo(), new Vector()];
    return (batch) => {
      const hasNames = readName(batch).test(ColumnTest.IsSomething).subarray(0, batch.size).includes(TRUE);
      const values = readCommon(batch).json(batch.size);
      const compute: Compute = ({ size }, positions) => {
        levels.reset(size);
        for (let index = 0; index < size; index++) {
          const value = values[positions[index]];
          levels.put(index, hasNames && isNumeral(value) ? UNKNOWN_LEVEL : this.read(value));
        }
        return levels;
      };
      return (hasNames ? compute(batch, POSITIONS) : memo.get(batch, () => values, compute)).numbers();
    };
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
      if (level !== UNKNOWN_LEVEL || (this.source === MISSING && !way.mayBeOther)) this.source = value;
      if (level !== UNKNOWN_LEVEL) return level;
    }
    return UNKNOWN_LEVEL;
  }
}

/** Several fields, of which a record has few. The kernel's row shows which, without a look at each path. */
class FieldList {
  /** The position of the field that `first` last gave. */
  found = 0;
  private readonly paths: readonly Path[];
  /** Pairs of a slot and the position of a field that may be there if it is filled. Empty if a field has no slots. */
  private readonly slots: Int32Array;

  constructor(names: readonly string[], scope: Scope) {
    this.paths = names.map((name) => scope.optionalPath(name));
    const all = this.paths.map(({ possibleSlots }) => possibleSlots);
    const pairs = all.flatMap((slots, position) => slots.flatMap((slot) => [slot, position]));
    this.slots = Int32Array.from(all.some((slots) => slots.length === 0) ? [] : pairs);
  }

  /** The value of the first field, from the position `from` on, that is there and not null. */
  first(record: JsonRecord, from = 0): Value {
    for (
      this.found = this.next(record, from);
      this.found < this.paths.length;
      this.found = this.next(record, this.found + 1)
    ) {
      const value = this.paths[this.found].get(record);
      if (!isNil(value)) return value;
    }
    return MISSING;
  }

  /** Makes what gives the value of `first` for each record of a batch. */
  reader(): Evaluate {
    return this.paths
      .map((path) => path.reader())
      .reduceRight((later, first) => shortCircuit("??", first, later), constant(undefined));
  }

  /** As `first`, but an array or object counts only if no field holds a scalar. */
  firstScalar(record: JsonRecord): Value {
    const first = this.first(record);
    let value = first;
    while (isContainer(value)) value = this.first(record, this.found + 1);
    return value || first;
  }

  private next({ row }: JsonRecord, from: number): number {
    const { slots } = this;
    if (row === 0 || slots.length === 0) return from;
    for (let pair = 0; pair < slots.length; pair += 2) {
      if (words[(row + slots[pair]) >> 2] !== MISSING && slots[pair + 1] >= from) return slots[pair + 1];
    }
    return this.paths.length;
  }
}

// Where loggers put a record's time, level and message. To support another one, add a line.

interface Logger {
  readonly name: string;
  readonly time: string;
  /** The nanoseconds, if `time` holds whole seconds. */
  readonly nanos?: string;
  readonly level?: string;
  /** How the level is written, if not as a name or one of pino's numbers. */
  readonly scale?: Scale;
  /** The level is read so only in records that have this field, because its name is a common one. */
  readonly sign?: string;
  /** A value there that is no level is an ordinary field. */
  readonly mayBeOther?: boolean;
  /** The level of a record that has the sign and no level. */
  readonly usualLevel?: string;
  readonly message: string;
}

/** These are tried first, in this order. */
const COMMON_TIME_FIELDS = ["time", "timestamp", "@timestamp", "ts", "Time", "__REALTIME_TIMESTAMP"];
const LEVEL_FIELDS = ["level", "severity", "log.level", "lvl", "levelname"];
const COMMON_MESSAGE_FIELDS = ["msg", "message", "MESSAGE"];

/** A name in one of these wins over a number beside it, since Python's 40 is an error and pino's a warning. */
const LEVEL_NAME_FIELDS = ["levelname", "level_name", "severityText"];

// biome-ignore format: one line for each logger
const LOGGERS: readonly Logger[] = [
  { name: "pino, bunyan, slog, logrus", time: "time", level: "level", message: "msg" },
  { name: "winston, Lambda, Powertools", time: "timestamp", level: "level", message: "message" },
  { name: "zap", time: "ts", level: "level", message: "msg" },
  { name: "zerolog", time: "time", level: "level", message: "message" },
  { name: "Logstash", time: "@timestamp", level: "level", message: "message" },
  { name: "ECS", time: "@timestamp", level: "log.level", message: "message" },
  { name: "journald", time: "__REALTIME_TIMESTAMP", level: "PRIORITY", scale: "syslog", message: "MESSAGE" },
  { name: "python-json-logger", time: "asctime", level: "levelname", message: "message" },
  { name: "Serilog", time: "@t", level: "@l", sign: "@t", usualLevel: "info", message: "@m" },
  { name: "Serilog, with templates", time: "@t", message: "@mt" },
  { name: ".NET", time: "Timestamp", level: "LogLevel", message: "Message" },
  { name: "MongoDB", time: "t.$date", level: "s", scale: "MongoDB", sign: "t.$date", message: "msg" },
  { name: "Google Cloud", time: "timestamp", level: "severity", message: "textPayload" },
  { name: "Google Cloud's agent", time: "timestamp.seconds", nanos: "timestamp.nanos", level: "severity", message: "message" },
  { name: "OpenTelemetry", time: "timeUnixNano", level: "severityNumber", scale: "OpenTelemetry", message: "body.stringValue" },
  { name: "Rust's tracing", time: "timestamp", level: "level", message: "fields.message" },
  { name: "loguru", time: "record.time.repr", level: "record.level.name", message: "record.message" },
  { name: "GELF", time: "timestamp", level: "level", scale: "syslog", sign: "short_message", message: "short_message" },
  { name: "Monolog", time: "datetime", level: "level_name", message: "message" },
  { name: "hclog", time: "@timestamp", level: "@level", message: "@message" },
  { name: "Log4j 2", time: "instant.epochSecond", nanos: "instant.nanoOfSecond", level: "level", message: "message" },
  { name: "CloudTrail", time: "eventTime", message: "eventName" },
  { name: "structlog", time: "timestamp", level: "level", message: "event" },
  { name: "Serilog's JsonFormatter", time: "Timestamp", level: "Level", message: "MessageTemplate" },
  { name: "Google Cloud, with a JSON payload", time: "timestampSeconds", nanos: "timestampNanos", message: "jsonPayload.message" },
  { name: "OpenTelemetry, with no time of its own", time: "observedTimeUnixNano", message: "body.stringValue" },
  { name: "Log4j 2, with milliseconds", time: "timeMillis", level: "level", message: "message" },
  { name: "Lambda, with log_level", time: "timestamp", level: "log_level", message: "message" },
  { name: "Kubernetes' audit", time: "requestReceivedTimestamp", level: "level", scale: "Kubernetes", sign: "auditID", message: "requestURI" },
  { name: "Datadog", time: "date", level: "status", scale: "Datadog", mayBeOther: true, message: "message" },
  { name: "Datadog's API", time: "attributes.timestamp", level: "attributes.status", scale: "Datadog", mayBeOther: true, message: "attributes.message" },
];

const TIME_FIELDS = [...new Set([...COMMON_TIME_FIELDS, ...LOGGERS.map(({ time }) => time)])];
const MESSAGE_FIELDS = [...new Set([...COMMON_MESSAGE_FIELDS, ...LOGGERS.map(({ message }) => message)])];
