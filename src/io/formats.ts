// Every format that is read or written. The options, help and completion, the readers and the writers all look here.

import type { Report } from "../results/report";
import type { DocumentWriter, Gives } from "../results/result";
import type { Grammar } from "../scan/contract";
import type { Convert, OpenLines } from "./input/converting/conversion";
import { openCsv, openTsv } from "./input/converting/csv/convert";
import { openAccess, openLogfmt, openPlainLines } from "./input/converting/log-lines";
import { convertYaml } from "./input/converting/yaml";
import { blankComments, isCommentedByCustom } from "./input/decoding/jsonc";
import { extensionOf } from "./input/sources/names";
import type { Pieces } from "./input/streams/pieces";
import { csvFormat, tsvFormat } from "./output/grid/delimited";
import { gridWriter } from "./output/grid/grid-writer";
import { markdownFormat } from "./output/grid/markdown";
import { TableFormat } from "./output/grid/table";
import { asReadWriter, jsonWriter, ndjsonWriter } from "./output/json/collection-writer";
import { StepWriter } from "./output/json/step-writer";
import { changeWriter, rawWriter, templateWriter } from "./output/line-writers";
import { logWriter } from "./output/log/log-view";
import { writeGithub } from "./output/reports/github";
import { writeJson } from "./output/reports/json";
import { writeJunit } from "./output/reports/junit";
import { writeText } from "./output/reports/text";
import type { RecordWriter, ReportSetup, WriterSetup } from "./output/writer";
import { yamlWriter } from "./output/yaml-writer";

/** How a format becomes JSON for the framer. */
interface Reading {
  readonly grammar: Grammar;
  /** A file with one of the format's extensions is read so. Otherwise only --from chooses it. */
  readonly isChosenByName: boolean;
  /** Its values have no types, so the text 1 is also the number 1. */
  readonly isUntyped?: boolean;
  /** Each line stands by itself, and may be JSON or plain text among the others. */
  readonly isLog?: boolean;
  /** A format that is not JSON has one of these. One that is read by lines gets all cores, --follow and --last. */
  readonly openLines?: OpenLines;
  readonly convert?: Convert;
  /** Overwrites comments with tabs, and calls `onComment` for each. */
  readonly blankComments?: (pieces: Pieces, onComment: () => void, keepsOffsets: boolean) => Pieces;
}

export interface Format {
  readonly name: string;
  readonly aliases?: readonly string[];
  readonly extensions?: readonly string[];
  /** It is chosen by other options than -o. */
  readonly isImplied?: boolean;
  /** Each record takes one line, also on a terminal. */
  readonly isLineBased?: boolean;
  readonly isJson?: boolean;
  readonly hasColumns?: boolean;
  /** It has no columns, but --columns chooses what it shows. */
  readonly takesColumns?: boolean;
  /** Spreadsheets read it. Its cells are not aligned, so with --columns it need not hold its rows. */
  readonly separator?: "fixed" | "chosen";
  readonly reading?: Reading;
  readonly records?: (setup: WriterSetup) => RecordWriter;
  /** Groups are rows, unless they are one document in lodash's shape, lines of any size, or under headings. */
  readonly groups?: "nested" | "unlimited rows" | "sections";
  /** For a format of JSON that does not print a document as it is. */
  readonly document?: (setup: WriterSetup) => DocumentWriter;
  readonly report?: (report: Report, setup: ReportSetup) => void;
}

const FORMATS: readonly Format[] = [
  { name: "text", report: writeText },
  {
    name: "json",
    extensions: [".json"],
    reading: { grammar: "document", isChosenByName: false },
    records: jsonWriter,
    isJson: true,
    groups: "nested",
    report: writeJson,
  },
  {
    name: "ndjson",
    aliases: ["jsonl"],
    extensions: [".ndjson", ".jsonl"],
    isLineBased: true,
    reading: { grammar: "lines", isChosenByName: true },
    records: ndjsonWriter,
    isJson: true,
    groups: "unlimited rows",
  },
  { name: "jsonc", extensions: [".jsonc"], reading: { grammar: "sequence", isChosenByName: true, blankComments } },
  {
    name: "table",
    hasColumns: true,
    records: (setup) => gridWriter(new TableFormat(setup), setup),
    groups: "sections",
  },
  {
    name: "csv",
    extensions: [".csv"],
    separator: "chosen",
    hasColumns: true,
    reading: { grammar: "sequence", isChosenByName: true, isUntyped: true, openLines: openCsv },
    records: (setup) => gridWriter(csvFormat(setup), setup),
  },
  {
    name: "tsv",
    extensions: [".tsv"],
    separator: "fixed",
    hasColumns: true,
    reading: { grammar: "sequence", isChosenByName: true, isUntyped: true, openLines: openTsv },
    records: (setup) => gridWriter(tsvFormat(setup), setup),
  },
  {
    name: "yaml",
    aliases: ["yml"],
    extensions: [".yaml", ".yml"],
    reading: { grammar: "sequence", isChosenByName: true, convert: convertYaml },
    records: yamlWriter,
  },
  {
    name: "logfmt",
    extensions: [".logfmt"],
    reading: { grammar: "lines", isChosenByName: true, isUntyped: true, isLog: true, openLines: openLogfmt },
  },
  {
    name: "access",
    extensions: [".log"],
    reading: { grammar: "lines", isChosenByName: false, isLog: true, openLines: openAccess },
  },
  {
    name: "lines",
    extensions: [".txt", ".log"],
    reading: { grammar: "lines", isChosenByName: false, isLog: true, openLines: openPlainLines },
  },
  { name: "md", extensions: [".md"], hasColumns: true, records: (setup) => gridWriter(markdownFormat(), setup) },
  { name: "log", takesColumns: true, records: logWriter },
  { name: "junit", report: writeJunit },
  { name: "github", report: writeGithub },
  { name: "as read", isImplied: true, isJson: true, records: asReadWriter },
  {
    name: "steps",
    isImplied: true,
    isJson: true,
    isLineBased: true,
    records: ndjsonWriter,
    groups: "nested",
    document: (setup) => new StepWriter(setup),
    report: writeJson,
  },
  { name: "change lines", isImplied: true, isLineBased: true, records: changeWriter },
  { name: "raw", isImplied: true, isLineBased: true, records: rawWriter },
  { name: "template", isImplied: true, isLineBased: true, records: templateWriter },
];

/** Any sequence of JSON values. */
const DEFAULT_READING: Reading = { grammar: "sequence", isChosenByName: false };

export function formatNamed(name: string): Format {
  const format = FORMATS.find((each) => each.name === name);
  if (!format) throw new Error(`there is no format ${name}`);
  return format;
}

export function readingFormats(): Format[] {
  return FORMATS.filter(({ reading }) => reading);
}

/** The formats that -o can name for a kind of result. For a report, the first is the default. */
export function writingFormats(gives: Gives): Format[] {
  return FORMATS.filter(({ isImplied, records, report }) => !isImplied && (gives === "report" ? report : records));
}

/** The format that an input's name asks for, if it does. */
export function inputFormatOf(name: string): string | undefined {
  if (isCommentedByCustom(name)) return "jsonc";
  const extension = extensionOf(name);
  return FORMATS.find(({ reading, extensions }) => reading?.isChosenByName && extensions?.includes(extension))?.name;
}

export function readingOf(format: string | undefined): Reading {
  return (format === undefined ? undefined : formatNamed(format).reading) ?? DEFAULT_READING;
}

/** The extensions of the files that a directory stands for: those of JSON, unless --from names something else. */
export function directoryExtensions(from: string | undefined): string[] {
  if (from !== undefined && isConverted(from)) return [...(formatNamed(from).extensions ?? [])];
  return readingFormats().flatMap(({ name, extensions = [] }) => (isConverted(name) ? [] : extensions));
}

/** It is read by making JSON of it. */
export function isConverted(format: string | undefined): boolean {
  const { openLines, convert } = readingOf(format);
  return (openLines ?? convert) !== undefined;
}
