// Where loggers put a record's time, level and message. To support another one, add a line.

import type { Scale } from "./levels";

export interface Logger {
  readonly name: string;
  readonly time: string;
  /** The nanoseconds, if `time` holds whole seconds. */
  readonly nanos?: string;
  readonly level?: string;
  /** How the level is written, if not as a name or one of pino's numbers. */
  readonly scale?: Scale;
  /** The level is read so only in records that have this field, because its name is a common one. */
  readonly sign?: string;
  /** The level of a record that has the sign and no level. */
  readonly usualLevel?: string;
  readonly message: string;
}

/** These are tried first, in this order. */
const COMMON_TIME_FIELDS = ["time", "timestamp", "@timestamp", "ts", "Time", "__REALTIME_TIMESTAMP"];
export const LEVEL_FIELDS = ["level", "severity", "log.level", "lvl", "levelname"];
const COMMON_MESSAGE_FIELDS = ["msg", "message", "MESSAGE"];

/** A name in one of these wins over a number beside it, since Python's 40 is an error and pino's a warning. */
export const LEVEL_NAME_FIELDS = ["levelname", "level_name", "severityText"];

// biome-ignore format: one line for each logger
export const LOGGERS: readonly Logger[] = [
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
];

export const TIME_FIELDS = [...new Set([...COMMON_TIME_FIELDS, ...LOGGERS.map(({ time }) => time)])];
export const MESSAGE_FIELDS = [...new Set([...COMMON_MESSAGE_FIELDS, ...LOGGERS.map(({ message }) => message)])];
