// The options that all commands share. The parser, help, man page and completions read these tables.

import type { Format } from "../io/formats";
import { readingFormats, writingFormats } from "../io/formats";
import type { Flag } from "../ops/arguments";
import type { Command } from "../ops/command";
import { WINDOWS_BY } from "../ops/operands";
import { LEVELS } from "../query/logs/levels";

const namesOf = (formats: readonly Format[]) => formats.map(({ name }) => name);

/** These belong to the command that they follow. */
export const CONDITION_FLAGS: readonly Flag[] = [
  { name: "prop", short: "p", value: "PATH", help: "the value is truthy" },
  { name: "where", short: "w", value: "COND", help: "COND holds: name=Bob, 'age>=18', 'msg~^time', id:missing" },
  { name: "every", value: "COND", help: "the path has values, and COND holds for all of them" },
  { name: "not", value: "COND", help: "COND does not hold" },
  { name: "match", short: "m", value: "JSON", help: `the record has these members: '{"role":"admin"}'` },
  { name: "expr", short: "e", value: "FORMULA", help: "the formula is truthy: 'price * qty > 100'" },
  { name: "fn", value: "JS", help: "the function returns a truthy value: 'u => u.age >= 18'" },
  { name: "in", value: "PATH=FILE:PATH", help: "the value occurs in another file: user=users.json:id" },
  { name: "not-in", value: "PATH=FILE:PATH", help: "the value does not occur in another file" },
  { name: "any", help: "one condition is enough" },
  { name: "ignore-case", short: "i", help: "ignore letter case in text and in field names" },
];

const WHEN: Flag = { name: "when", value: "COND", help: "change only the records that meet COND, and keep the others" };

/** These may stand anywhere, and apply to the whole run. */
export const RUN_FLAG_GROUPS: ReadonlyMap<string, readonly Flag[]> = new Map<string, readonly Flag[]>([
  [
    "Input",
    [
      { name: "at", value: "PATH", help: "take the records from the array or object at PATH" },
      { name: "from", value: "FORMAT", choices: namesOf(readingFormats()), help: "read this format" },
      { name: "delimiter", value: "CHAR", help: "the separator of CSV, such as ';' or tab (default: detected)" },
      {
        name: "infer",
        help: "in CSV, TSV and logfmt, read numbers, true and false as such, and an empty cell as null",
      },
      { name: "names", value: "NAMES", help: "CSV or TSV has no header, and these are its columns" },
      { name: "na", value: "TEXTS", help: "in CSV and TSV, these cells are null: NA,N/A, or '' for empty ones" },
      {
        name: "decimal",
        value: "MARK",
        choices: [",", "."],
        help: "in every column of CSV and TSV, read numbers such as 1.234,50 with this decimal mark",
      },
      { name: "ragged", help: "in CSV and TSV, accept rows with too few or too many cells" },
      { name: "encoding", value: "NAME", help: "read this encoding, such as windows-1252" },
      { name: "lenient", help: "skip bad lines, and read lines with a prefix or colour codes" },
      { name: "keep-text", help: 'as --lenient, but a bad line becomes the record {"text":"…"}' },
      { name: "strict", help: "make warnings errors; refuse NaN, Infinity and bytes that are not UTF-8" },
      { name: "whole", help: "each input is exactly one document, and one record, even an array" },
      { name: "allow-empty", help: "accept input with no records" },
      { name: "allow-missing", help: "an --at path that no record has is an empty collection" },
    ],
  ],
  [
    "Output",
    [
      {
        name: "output",
        short: "o",
        alias: "format",
        value: "FORMAT",
        choices: namesOf(writingFormats("records")),
        help: "write this format",
      },
      { name: "out", value: "FILE", help: "replace FILE once the run has succeeded; it may be an input" },
      { name: "in-place", help: "write the result for each file back to it, changing only what changed" },
      { name: "dry-run", help: "with --in-place, print a diff instead, and exit 1 if there is one" },
      { name: "compact-output", short: "c", means: { name: "output", value: "ndjson" }, help: "the same as -o ndjson" },
      { name: "pretty", help: "indent JSON" },
      { name: "sort-keys", help: "order names by code point" },
      { name: "raw", short: "r", help: "write one record a line, strings without quotes" },
      { name: "null", short: "0", help: "as --raw, with NUL after each record" },
      { name: "template", short: "t", value: "TEXT", help: "write this line for each record: '{name} is {age}'" },
      {
        name: "columns",
        value: "PATHS",
        help: "the columns of table, md, csv and tsv, or the fields of log; csv and tsv then stream",
      },
      { name: "no-header", help: "leave out the header of table, csv, tsv and md" },
      { name: "no-escape-formulas", help: "in csv and tsv, put no ' before text that starts like a formula" },
      { name: "out-delimiter", value: "CHAR", help: "the separator of csv, such as ';' or tab" },
      { name: "bom", help: "start csv or tsv with the mark by which Excel knows UTF-8" },
      { name: "no-notes", help: "give no advice about uses that are valid" },
      { name: "no-pager", help: "on a terminal, do not send long output to $PAGER" },
      { name: "color", value: "WHEN", choices: ["auto", "always", "never"], help: "use colour" },
    ],
  ],
  [
    "Logs",
    [
      { name: "since", value: "TIME", help: "only records from this time, or this long ago: 15m, today, '1 hour ago'" },
      { name: "until", value: "TIME", help: "only records before this time, or this long ago" },
      { name: "time", value: "PATH", help: "the field that holds the time, if it is not a usual one" },
      { name: "tz", value: "ZONE", help: "the zone of dates, buckets and times without an offset: Asia/Tokyo, local" },
      { name: "level", value: "NAME", choices: LEVELS, help: "only this severity or worse" },
      { name: "level-from", value: "PATH", help: "the field that holds the level, if it is not a usual one" },
      { name: "assume-sorted", help: "the file is in time order, so read only the part for --since and --until" },
      { name: "last", value: "N", help: "start each file at its last N lines" },
      { name: "interleave", help: "read several logs, each in time order, as one in time order" },
      { name: "follow", short: "f", help: "keep reading files as they grow" },
    ],
  ],
  [
    "URLs and time limits",
    [
      { name: "header", short: "H", value: "HEADER", help: "send 'Name: value' to the URL's own origin" },
      { name: "retries", value: "N|inf", help: "retry connection errors, 408, 429 and 5xx (default: 3)" },
      { name: "retry-delay", value: "DURATION", help: "wait this long between tries (default: a doubling delay)" },
      { name: "timeout", value: "DURATION", help: "cancel the whole run after this long" },
      { name: "wait", value: "DURATION", help: "read again until the verdict is true, for at most this long" },
    ],
  ],
  [
    "Resources",
    [
      { name: "threads", short: "j", value: "N", help: "use at most N threads (default: the cores available)" },
      { name: "partial", help: "write a summary's state as one line, for combine to join with others" },
      { name: "memory", value: "SIZE", help: "hold this much of the records before spilling (default: 512M)" },
    ],
  ],
  [
    "About",
    [
      { name: "help", short: "h", help: "show help" },
      { name: "version", short: "V", help: "show the version" },
    ],
  ],
]);

export const RUN_FLAGS: readonly Flag[] = [...RUN_FLAG_GROUPS.values()].flat();

/** The options of conditions and windows that the command has not given another meaning. */
export function conditionFlagsOf({ flags = [] }: Command): Flag[] {
  const isReplaced = ({ name }: Flag) =>
    flags.some((own) => own.name === name && (own.replacesCondition || name === "by"));
  return [...CONDITION_FLAGS, WINDOWS_BY].filter((flag) => !isReplaced(flag));
}

/** The formats of a command that has its own, the default first. */
export function reportFormatsOf({ gives }: Command): string[] | undefined {
  return gives === "report" ? namesOf(writingFormats(gives)) : undefined;
}

export function ownFlagsOf({ flags = [], changesRecords }: Command): readonly Flag[] {
  return changesRecords ? [...flags, WHEN] : flags;
}

export function flagsOf(command: Command): Flag[] {
  return [...ownFlagsOf(command), ...conditionFlagsOf(command)];
}

export function spellingsOf({ name, short, alias }: Flag): string[] {
  return [`--${name}`, ...(short ? [`-${short}`] : []), ...(alias ? [`--${alias}`] : [])];
}

/** As help shows it: `-w, --where COND`. */
export function spellFlag({ name, short, value }: Flag): string {
  return `${short ? `-${short}, ` : ""}--${name}${value ? ` ${value}` : ""}`;
}

export function describeFlag({ help, choices, alias }: Flag): string {
  return help + (choices ? `: ${choices.join(", ")}` : "") + (alias ? ` (also --${alias})` : "");
}
