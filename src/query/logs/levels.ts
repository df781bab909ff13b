// What the levels of loggers mean.

export const LEVELS = ["trace", "debug", "info", "warn", "error", "fatal"];
/** An index into LEVELS, or UNKNOWN_LEVEL. */
export type Level = number;
export const UNKNOWN_LEVEL: Level = -1;

/** For each of LEVELS, its names in syslog and in the loggers of Node, Python, Java, .NET and Go. */
const SYNONYMS = [
  "trace trc trce finest finer silly vrb default",
  "debug dbg dbug fine config verbose http",
  "info inf information informational notice success",
  "warn wrn warning",
  "error err eror erro severe exception fail",
  "fatal ftl crit critical alert emerg emergency panic dpanic pnc",
].map((names) => names.split(" "));

/** Syslog's priorities 0 to 7, which journald writes. */
const BY_PRIORITY = [5, 5, 5, 4, 3, 2, 2, 1];
/** Go's slog writes a level between its own as `WARN+2`. Its own are four apart. */
const SLOG_STEP = 4;

export function parseLevel(text: string): Level {
  // pino and bunyan count in tens from trace at 10. Numbers outside their range are some other scheme's.
  if (/^\d+$/.test(text))
    return Number(text) < 10 || Number(text) >= 100 ? UNKNOWN_LEVEL : Math.min(5, Math.floor(Number(text) / 10) - 1);
  // Serilog's Verbose lies below its Debug, and winston's verbose does not.
  if (text === "Verbose") return 0;
  const [, name, offset] = /^\s*([a-z]+)([+-]\d+)?\s*$/.exec(text.toLowerCase()) ?? [];
  const level = SYNONYMS.findIndex((names) => names.includes(name));
  if (level === UNKNOWN_LEVEL || offset === undefined) return level;
  return Math.max(0, Math.min(5, level + Math.floor(Number(offset) / SLOG_STEP)));
}

/** The ways to write a level. Each gives UNKNOWN_LEVEL for a text that is not of its kind. */
export const SCALES = {
  names: parseLevel,
  syslog: (text: string): Level => (/^[0-7]$/.test(text) ? BY_PRIORITY[Number(text)] : UNKNOWN_LEVEL),
  /** D1 to D5 are ever more detailed. */
  MongoDB: (text: string): Level => (/^(D[1-5]?|[IWEF])$/.test(text) ? 1 + "DIWEF".indexOf(text[0]) : UNKNOWN_LEVEL),
  /** What an audit record calls its level is how much of the request it holds. */
  Kubernetes: (text: string): Level => (/^(None|Metadata|Request|RequestResponse)$/.test(text) ? 2 : UNKNOWN_LEVEL),
  /** A status is often no level at all, so only Datadog's own words count. */
  Datadog: (text: string): Level =>
    /^(debug|info|notice|warn(ing)?|error|critical|alert|emerg(ency)?)$/i.test(text) ? parseLevel(text) : UNKNOWN_LEVEL,
  /** Four numbers for each level, from 1 to 24. */
  OpenTelemetry: (text: string): Level => (/^([1-9]|1\d|2[0-4])$/.test(text) ? (Number(text) - 1) >> 2 : UNKNOWN_LEVEL),
};
export type Scale = keyof typeof SCALES;
