// --since, --until and --level, which choose records before the first command, or else are its test.

import { UsageError } from "../../base/failure";
import { suggestChoice } from "../../base/spelling";
import { parseDuration } from "../../base/units";
import { counted, shellWord } from "../../base/wording";
import type { Batch } from "../../json/batch";
import { Selection } from "../../json/batch";
import { membersOf } from "../../json/children";
import type { JsonRecord } from "../../json/record";
import { Kind, kindOf, MISSING, stringOf, type Value } from "../../json/value";
import { Trait } from "../../kernel/layout";
import { FirstTime, Tally } from "../../merging/tally";
import { evaluateSelected, testingEach } from "../batches/evaluation";
import type { Evaluate } from "../batches/vector";
import { FALSE, TRUE, Vector } from "../batches/vector";
import type { Occurrences } from "../findings/finding";
import { showValue } from "../findings/finding";
import { counting } from "../findings/watch";
import type { Evidence, Trace } from "../formula/compiling/context";
import type { Scope } from "../scope";
import { appendName } from "../syntax/path";
import type { ExpressionOf, Form, TimeRange } from "../syntax/tree";
import { compareInstants, type Instant, instantFromMillis, SECONDS_PER_DAY } from "../time/instant";
import { parseEpoch, timeOf, writtenTimeOf } from "../time/reading";
import { parseWrittenTime } from "../time/spellings";
import type { Zone } from "../time/zone";
import { LevelReader, TimeReader } from "./fields";
import { LEVELS, parseLevel, UNKNOWN_LEVEL } from "./levels";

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
  isTest = false,
): Form[] {
  const tests: Form[] = range ? [{ kind: "during", range, keepsText, isTest }] : [];
  if (level === undefined) return tests;
  const least = parseLevel(level);
  if (least === UNKNOWN_LEVEL) throw new UsageError(`--level ${level} is not a level`, suggestChoice(level, LEVELS));
  return [{ kind: "level", least, from: levelFrom, isTest }, ...tests];
}

export function compileDuring(
  { range, keepsText, isTest = false }: ExpressionOf<"during">,
  scope: Scope,
  trace: Trace,
): Evaluate {
  const { since, until, path } = range;
  const reader = new TimeReader(path, scope);
  if (path !== undefined) scope.path(path);
  const unreadable = new Unreadable(TIME, scope, isTest);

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

  const general = testingEach((record) => {
    const time = record.traits & Trait.Text ? latest[record.origin.number] : reader.timeOf(record);
    if (trace.isOn) trace.evidence = evidenceOf(TIME, reader.sourceIn(record));
    if (!time) {
      unreadable.add(record, reader.sourceIn(record));
      return false;
    }
    unreadable.addReadable();
    return (!since || compareInstants(time, since) >= 0) && (!until || compareInstants(time, until) < 0);
  });
  const [first, last] = [since?.seconds ?? -Infinity, until?.seconds ?? Infinity];
  const readSeconds = reader.secondsReader();
  return settlingMost(general, trace, unreadable, (batch, results) => {
    const seconds = readSeconds(batch);
    for (let position = 0; position < batch.size; position++) {
      const time = seconds[position];
      results[position] = time > first && time < last ? TRUE : time < first || time > last ? FALSE : MISSING;
    }
  });
}

export function compileLevel(
  { least, from, isTest = false }: ExpressionOf<"level">,
  scope: Scope,
  trace: Trace,
): Evaluate {
  const reader = new LevelReader(scope, from);
  if (from !== undefined) scope.path(from);
  const unreadable = new Unreadable(LEVEL, scope, isTest);
  const general = testingEach((record) => {
    const isText = (record.traits & Trait.Text) !== 0;
    const level = isText ? UNKNOWN_LEVEL : reader.levelOf(record);
    if (trace.isOn) trace.evidence = evidenceOf(LEVEL, isText ? MISSING : reader.source);
    if (isText) return !isTest;
    if (level === UNKNOWN_LEVEL) unreadable.add(record, reader.source);
    else unreadable.addReadable();
    return level >= least;
  });
  const readLevels = reader.levelsReader();
  return settlingMost(general, trace, unreadable, (batch, results) => {
    const levels = readLevels(batch);
    for (let position = 0; position < batch.size; position++) {
      results[position] = levels[position] >= least ? TRUE : levels[position] === UNKNOWN_LEVEL ? MISSING : FALSE;
    }
  });
}

/** `settle` gives TRUE or FALSE where a column tells, and MISSING for the records that `general` must look at. */
function settlingMost(
  general: Evaluate,
  trace: Trace,
  unreadable: Unreadable,
  settle: (batch: Batch, results: Int32Array) => void,
): Evaluate {
  const [result, unsettled] = [new Vector(), new Selection()];
  return (batch) => {
    // A line of text always comes alone.
    if (batch.size === 1 || trace.isOn) return general(batch);
    const { values } = result.reset(batch.size);
    settle(batch, values);
    if (!unsettled.where(batch, values, MISSING).isWhole) unreadable.addReadable();
    return evaluateSelected(unsettled, general, result);
  };
}

function evidenceOf({ noun }: Sought, culprit: Value): Evidence {
  return { text: culprit === MISSING ? `it has no ${noun}` : `found ${showValue(culprit)}`, culprit };
}

// The values of --since and --until.

const DAYS_BACK = ["today", "yesterday"];

const UNITS: readonly (readonly [name: RegExp, seconds: number])[] = [
  [/^(s|secs?|seconds?)$/, 1],
  [/^(m|mins?|minutes?)$/, 60],
  [/^(h|hrs?|hours?)$/, 3600],
  [/^(d|days?)$/, SECONDS_PER_DAY],
  [/^(w|weeks?)$/, 7 * SECONDS_PER_DAY],
];

/** The milliseconds in `15m`, `1 hour ago` or `2 days 3 hours ago`. */
function parseAgo(text: string): number | undefined {
  const inSeconds = text.replace(/(\d+(?:\.\d+)?|\ban?\b) *([a-z]+) */g, (part, amount: string, name: string) => {
    const seconds = UNITS.find(([names]) => names.test(name))?.[1];
    return seconds === undefined ? part : `${(amount.startsWith("a") ? 1 : Number(amount)) * seconds}s`;
  });
  return text === "now" ? 0 : parseDuration(inSeconds.replace(/ *ago$/, ""));
}

function parseRelative(text: string, now: number, zone: Zone): Instant | undefined {
  const daysBack = DAYS_BACK.indexOf(text);
  if (daysBack === -1) {
    const ago = parseAgo(text);
    return ago === undefined ? undefined : instantFromMillis(now - ago);
  }
  const today = Math.floor((now / 1000 + zone.offsetAt(now / 1000)) / SECONDS_PER_DAY);
  return { seconds: zone.firstAt((today - daysBack) * SECONDS_PER_DAY), nanos: 0 };
}

export function parseMoment(text: string | undefined, flag: string, now: number, zone: Zone): Instant | undefined {
  if (text === undefined) return undefined;
  // `1M` could be a month, so only words are read in any letter case.
  const words = text.trim().replace(/[a-z]{3,}/gi, (word) => word.toLowerCase());
  const moment = parseRelative(words, now, zone) ?? parseWrittenTime(text, zone)?.instant ?? parseEpoch(text);
  if (moment) return moment;
  throw new UsageError(
    `${flag} needs a time or a duration, not "${text}"`,
    "write it as 2026-03-01T10:00:00Z, 15m, '1 hour ago', today or yesterday",
  );
}

// The records that --since, --until or --level could not read.

interface Sought {
  readonly noun: string;
  /** The option that names another field. */
  readonly flag: string;
  /** What that field must hold. */
  readonly form: string;
  /** Signs of the right field, the surest first. */
  readonly signs: readonly ((value: Value, path: string) => boolean)[];
}

const DEEPEST_GUESS = 4;

class Unreadable {
  private readonly occurrences: Occurrences;
  private readonly readable = new FirstTime(0);
  private likelyField: string | undefined;

  constructor(
    private readonly sought: Sought,
    scope: Scope,
    isTest: boolean,
  ) {
    const { noun, flag, form } = sought;
    scope.watch(counting(this.readable));
    this.occurrences = scope.occurrences((count, example) => ({
      text: `${isTest ? "the test failed for" : "left out"} ${counted(count, "record")} with no readable ${noun}; the first has ${example}`,
      hint:
        this.likelyField === undefined
          ? `name the field with ${flag} PATH; it must hold ${form}`
          : `if the ${noun} is in ${this.likelyField}, add ${flag} ${shellWord(this.likelyField)}`,
      withholdsVerdict: !isTest && this.readable.count === 0,
    }));
  }

  addReadable(): void {
    this.readable.add();
  }

  /** `source` is the value that could not be read. */
  add(record: JsonRecord, source: Value): void {
    if (!this.occurrences.hasExample) {
      const others = leavesOf(record.start, "", DEEPEST_GUESS).filter(([, value]) => value !== source);
      const guesses = this.sought.signs.map((sign) => others.find(([path, value]) => sign(value, path)));
      this.likelyField = guesses.find((guess) => guess !== undefined)?.[0];
    }
    this.occurrences.add(record, source);
  }
}

function leavesOf(value: Value, path: string, depth: number): [path: string, value: Value][] {
  if (kindOf(value) !== Kind.Object) return path === "" ? [] : [[path, value]];
  if (depth === 0) return [];
  return [...membersOf(value)].flatMap(([name, member]) => leavesOf(member, appendName(path, name), depth - 1));
}
