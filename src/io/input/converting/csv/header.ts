// Makes the columns of a CSV file from its header, and tells what is unusual about it.

import { Failure } from "../../../../base/failure";
import { shorten } from "../../../../base/wording";
import { Ascii } from "../../../../kernel/ascii";
import { Builder } from "../../../../kernel/builder";
import { CsvOption, CsvStop } from "../../../../kernel/csv-layout";
import { decode } from "../../../../kernel/utf8";
import { bytesOf, type ConversionSetup, quoted, refuseWebPage } from "../conversion";
import { type CsvColumns, type CsvDialect, Splitter } from "./splitter";

export interface CsvHeader extends Pick<CsvColumns, "named"> {
  readonly names: readonly string[];
}

/** In characters. It is enough for one name 10,000 times. */
const MOST_MADE_UP = 50_000_000;

const OTHER_KINDS: readonly (readonly [start: RegExp, text: string, hint: string])[] = [
  [/^\s*(\[\s*)?\{\s*"/, "this looks like JSON, not CSV", "read it with --from json or --from ndjson"],
  [/^\s*```/, "this line is a Markdown code fence", "remove the lines that start with ```"],
  [/^[^\r\n]*\0/, "this is binary data, not CSV", "save the sheet as CSV, or name the encoding with --encoding"],
];

export function refuseOtherKinds(head: Buffer, label: string): void {
  const start = head.toString("latin1", 0, 256);
  refuseWebPage(start, label);
  const [, text, hint] = OTHER_KINDS.find(([pattern]) => pattern.test(start)) ?? [];
  if (text) throw new Failure(text, { place: `${label}:1`, hint });
}

export function readHeader({ cells, line }: Row, { titles, dialect }: Layout, setup: ConversionSetup): CsvHeader {
  const { label, reporter } = setup;
  const place = `${label}:${line}`;
  if (cells.length === 0) {
    throw new Failure("a quote in the header is not closed, or has text after it", {
      place,
      hint: 'quote the whole name, and write a quote in it as ""',
    });
  }
  if (titles.length > 0) {
    const title = shorten(titles[0].cells.join(dialect.separator).replace(/[\s,;|]+$/, ""), 40);
    reporter.advise({
      place: `${label}:${titles[0].line}`,
      text: `skipped the title "${title}", and took line ${line} as the header`,
    });
  }
  // Where the columns are lined up with spaces, those are no part of the names.
  const isPadded = cells.length > 1 && cells.slice(0, -1).every((cell) => cell.endsWith(" "));
  const written = isPadded ? cells.map((cell) => cell.trim()) : cells;
  const names = distinct(written);
  const named = Math.max(1, written.findLastIndex((cell) => cell !== "") + 1);
  const oddity = oddityOf(written, names, named);
  if (oddity) reporter.advise({ place, text: oddity });
  return { names, named };
}

/** The first column is always kept, since a row of totals is known by it. */
export function columnsOf({ names, named }: CsvHeader, kept?: readonly string[]): CsvColumns {
  const prefixOf = (name: string, column: number) => {
    if (column === 0) return `{${quoted(name)}:`;
    return kept && !kept.includes(name) ? "" : `,${quoted(name)}:`;
  };
  return { named, prefixes: names.map(prefixOf).map(bytesOf) };
}

function oddityOf(written: readonly string[], names: readonly string[], named: number): string | undefined {
  const renamed = written.findIndex((cell, column) => cell !== "" && cell !== names[column]);
  if (renamed !== -1) {
    const [before, after] = [written[renamed], names[renamed]].map((name) => shorten(name));
    return `the name "${before}" is in the header twice, so the later column is "${after}"`;
  }
  const unnamed = written.indexOf("", 1);
  if (unnamed !== -1 && unnamed < named) {
    return `the header has no name for column ${unnamed + 1}; if it takes two rows, remove the upper one`;
  }
  const spaced = written.find((cell) => cell !== cell.trim());
  return spaced && `the name "${shorten(spaced)}" in the header has white space around it, which a path must have too`;
}

/**
 * A name that is taken gets a trailing `_`, and a second unnamed column is named by its position: `_5`. Names that
 * each have one more `_` grow with the square of their number, so past a limit they get their position too: `c_10500`.
 */
function distinct(cells: readonly string[]): string[] {
  const [written, used] = [new Set(cells), new Set<string>()];
  const latestNames = new Map<string, string>();
  let madeUp = 0;
  return cells.map((cell, column) => {
    const isNumbered = used.has(cell) && (cell === "" || madeUp > MOST_MADE_UP);
    let name = isNumbered ? `${cell}_${column + 1}` : (latestNames.get(cell) ?? cell);
    while (used.has(name) || (name !== cell && written.has(name))) {
      name += "_";
      madeUp += name.length;
    }
    used.add(name);
    latestNames.set(cell, name);
    return name;
  });
}

// Finds the separator and the header of a CSV file in its first rows.

/** Where several fit equally well, the earlier wins: commas are the likeliest to be text. */
const SEPARATORS = ["\t", ";", "|", ","];
/** The rows that are looked at if the first two leave a doubt. */
const SAMPLE_ROWS = 20;
const MOST_TITLE_ROWS = 10;
/** Excel reads such a first line as the name of the separator. */
const SEPARATOR_LINE = /^"?sep=([^\w"\r\n\x80-\xff])"?[,;\t]*[\r\n]/i;

export interface Layout {
  readonly dialect: CsvDialect;
  readonly titles: readonly Row[];
  /** Undefined if the file has only empty rows. */
  readonly header: Row | undefined;
  readonly hasSeparatorLine: boolean;
}

export interface LayoutClues {
  readonly delimiter: string | undefined;
  readonly isTsv: boolean;
}

/** The first rows as one separator splits them. */
interface Sample {
  readonly dialect: CsvDialect;
  readonly rows: readonly Row[];
}

/** Undefined if it needs more of the text. The answer does not depend on how much more than that it is given. */
export function layoutOf(head: Buffer, isWhole: boolean, { delimiter, isTsv }: LayoutClues): Layout | undefined {
  const declared = SEPARATOR_LINE.exec(head.toString("latin1", 0, 256))?.[1];
  const known = delimiter ?? declared;
  // A writer that quotes the header quotes as in CSV, and has no escapes.
  const hasEscapes = isTsv && head[0] !== Ascii.Quote;
  const dialects = (known ? [known] : SEPARATORS).map((separator) => ({
    separator,
    options: hasEscapes && separator === "	" ? CsvOption.Escapes : CsvOption.None,
  }));
  const skipped = declared ? 1 : 0;
  const read = (dialect: CsvDialect, count: number): Sample => {
    const forNow = { ...dialect, options: dialect.options | (isWhole ? CsvOption.IsLast : 0) };
    return { dialect, rows: firstRows(head, forNow, skipped + count).slice(skipped) };
  };
  const readAll = (count: number) => {
    const samples = dialects.map((dialect) => read(dialect, count));
    if (!isWhole && samples.some(({ rows }) => rows.length < count)) return undefined;
    return isTsv && !known ? samples.filter(suitsTsv) : samples;
  };

  let [best] = readAll(2)?.filter(startsPlainly).sort(byFit) ?? [];
  if (!best) {
    const samples = readAll(SAMPLE_ROWS);
    if (!samples) return undefined;
    const ofOneColumn = samples.find(({ dialect }) => dialect.separator === (isTsv ? "\t" : ",")) ?? samples[0];
    best = samples.filter(({ rows }) => widthOf(rows) > 1).sort(byFit)[0] ?? ofOneColumn;
  }
  const index = headerIndex(best.rows);
  const { dialect, rows } =
    index < best.rows.length && isSpaced(best.rows[index])
      ? read({ ...best.dialect, options: best.dialect.options | CsvOption.SkipsSpaces }, index + 1)
      : best;
  return { dialect, titles: rows.slice(0, index), header: rows.at(index), hasSeparatorLine: declared !== undefined };
}

/** A file that is called TSV has another separator only if that is in its first row, and there are no tabs. */
function suitsTsv({ dialect, rows }: Sample): boolean {
  if (dialect.separator === "\t") return true;
  return headerIndex(rows) === 0 && !rows.some(({ cells }) => cells.some((cell) => cell.includes("\t")));
}

/** The first row can only be a header, and the second agrees with it. So a slow pipe need not wait for more. */
function startsPlainly({ rows: [first, second] }: Sample): boolean {
  if (!second || first.cells.length < 2 || first.cells.length !== second.cells.length) return false;
  return first.cells.at(-1) !== "" && !isProse(first);
}

function byFit(left: Sample, right: Sample): number {
  return raggedRowsIn(left.rows) - raggedRowsIn(right.rows) || widthOf(right.rows) - widthOf(left.rows);
}

function widthOf(rows: readonly Row[]): number {
  return rows.at(headerIndex(rows))?.cells.length ?? 0;
}

function raggedRowsIn(rows: readonly Row[], header = headerIndex(rows)): number {
  return rows.slice(header).filter(({ cells }) => cells.length !== rows[header].cells.length).length;
}

/** The first row, unless the rows above a later one are titles and most rows below it have its length. */
function headerIndex(rows: readonly Row[]): number {
  const isBelowTitles = (row: Row, index: number) =>
    index > 0 &&
    holdsNames(row) &&
    rows.slice(0, index).every((above) => isTitleOf(row, above)) &&
    2 * raggedRowsIn(rows, index) < rows.length - index;
  return Math.max(0, rows.slice(0, MOST_TITLE_ROWS + 1).findIndex(isBelowTitles));
}

/** Without this test, `price` would be a title above the header `1,5`. Years do name columns. */
function holdsNames(row: Row): boolean {
  const isValue = (cell: string, column: number) =>
    /^[-+]?[\d.,]+$/.test(cell) && !(column > 0 && /^\d{4}$/.test(cell));
  return filledCells(row) > 1 && !row.cells.some(isValue) && (row.followsEmptyRow || !isProse(row));
}

function isTitleOf(header: Row, row: Row): boolean {
  // The header of a table with an unnamed first column has fewer names than its rows have values.
  if (row.cells[0] === "") return false;
  if (filledCells(row) <= 1) return true;
  if (isProse(row)) return !isProse(header) && (header.followsEmptyRow || row.cells.length !== header.cells.length);
  return header.followsEmptyRow && filledCells(row) < filledCells(header);
}

function filledCells({ cells }: Row): number {
  return cells.filter((cell) => cell.trim() !== "").length;
}

/** A space follows each separator. */
function isSpaced({ cells }: Row): boolean {
  return cells.length > 1 && cells.slice(1).every((cell) => cell.startsWith(" "));
}

function isProse(row: Row): boolean {
  return isSpaced(row) || /^#\s/.test(row.cells[0] ?? "");
}

/** A control character takes six bytes in JSON. */
const MOST_GROWTH = 6;

interface Row {
  /** Empty if its quotes are wrong. */
  readonly cells: readonly string[];
  /** Where it starts, from 1. */
  readonly line: number;
  readonly followsEmptyRow: boolean;
  /** The offset after it, and the line there. */
  readonly end: number;
  readonly nextLine: number;
}

/** Up to `count` rows that have arrived whole and are not empty. */
function firstRows(text: Buffer, dialect: CsvDialect, count: number): Row[] {
  // With no columns, every row has the wrong length, and so the kernel stops at each.
  const [copy, json] = [new Builder().import(text), new Builder()];
  const splitter = new Splitter(copy, json, dialect, { prefixes: [], named: 0 });
  const rows: Row[] = [];
  try {
    for (let isAfterEmpty = false; rows.length < count; ) {
      const linesBefore = splitter.lines;
      splitter.json.clear();
      const stop = splitter.convert(MOST_GROWTH * (text.length + 1));
      const line = splitter.lines + 1;
      isAfterEmpty ||= splitter.lines > linesBefore;
      const { rowJson, isBlank } = splitter;
      const cells: string[] = stop === CsvStop.WrongLength ? JSON.parse(`[${decode(rowJson, 1, rowJson.length)}]`) : [];
      if (stop === CsvStop.WrongLength) splitter.skipRow();
      else if ((stop === CsvStop.Starved && !(dialect.options & CsvOption.IsLast)) || !splitter.skipLine()) break;
      if (!isBlank)
        rows.push({ cells, line, followsEmptyRow: isAfterEmpty, end: splitter.at, nextLine: splitter.lines + 1 });
      isAfterEmpty = isBlank;
    }
    return rows;
  } finally {
    for (const part of [splitter, copy, json]) part.release();
  }
}
