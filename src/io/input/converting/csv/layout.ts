// Finds the separator and the header of a CSV file in its first rows.

import { Ascii } from "../../../../kernel/ascii";
import { Builder } from "../../../../kernel/builder";
import { CsvOption, CsvStop } from "../../../../kernel/csv-layout";
import { decode } from "../../../../kernel/utf8";
import type { CellOptions } from "../conversion";
import { type CsvDialect, Splitter } from "./splitter";

/** Where several fit equally well, the earlier wins: commas are the likeliest to be text. */
const SEPARATORS = ["\t", ";", "|", ","];
/** The rows that are looked at if the first two leave a doubt. */
const SAMPLE_ROWS = 20;
const MOST_TITLE_ROWS = 10;
/** Excel reads such a first line as the name of the separator. */
const SEPARATOR_LINE = /^"?sep=([^\w"\r\n\x80-\xff])"?[,;\t]*[\r\n]/i;

export interface Layout {
  readonly dialect: CsvDialect;
  readonly titles: readonly CsvRow[];
  /** Undefined if the file has only empty rows. */
  readonly header: CsvRow | undefined;
  /** The row after the header, if that has been seen. */
  readonly firstRecord: CsvRow | undefined;
  readonly hasSeparatorLine: boolean;
}

export interface LayoutClues extends CellOptions {
  readonly isTsv: boolean;
}

/** The first rows as one separator splits them. */
interface Sample {
  readonly dialect: CsvDialect;
  readonly rows: readonly CsvRow[];
}

/** Undefined if it needs more of the text. The answer does not depend on how much more than that it is given. */
export function layoutOf(head: Buffer, isWhole: boolean, clues: LayoutClues): Layout | undefined {
  const { delimiter, isTsv, names, decimalMark } = clues;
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
    const usual = isTsv ? "\t" : decimalMark === "," ? ";" : ",";
    const ofOneColumn = samples.find(({ dialect }) => dialect.separator === usual) ?? samples[0];
    best = samples.filter(({ rows }) => widthOf(rows) > 1).sort(byFit)[0] ?? ofOneColumn;
  }
  const index = names ? 0 : headerIndex(best.rows);
  const { dialect, rows } =
    index < best.rows.length && isSpaced(best.rows[index])
      ? read({ ...best.dialect, options: best.dialect.options | CsvOption.SkipsSpaces }, index + 1)
      : best;
  return {
    dialect,
    titles: rows.slice(0, index),
    header: rows.at(index),
    firstRecord: best.rows.at(index + 1),
    hasSeparatorLine: declared !== undefined,
  };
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

function widthOf(rows: readonly CsvRow[]): number {
  return rows.at(headerIndex(rows))?.cells.length ?? 0;
}

function raggedRowsIn(rows: readonly CsvRow[], header = headerIndex(rows)): number {
  return rows.slice(header).filter(({ cells }) => cells.length !== rows[header].cells.length).length;
}

/** The first row, unless the rows above a later one are titles and most rows below it have its length. */
function headerIndex(rows: readonly CsvRow[]): number {
  const isBelowTitles = (row: CsvRow, index: number) =>
    index > 0 &&
    // Several rows above the last are more likely the records of one column.
    (index === 1 || index < rows.length - 1) &&
    holdsNames(row) &&
    rows.slice(0, index).every((above) => isTitleOf(row, above)) &&
    2 * raggedRowsIn(rows, index) < rows.length - index;
  return Math.max(0, rows.slice(0, MOST_TITLE_ROWS + 1).findIndex(isBelowTitles));
}

/** Without this test, `price` would be a title above the header `1,5`. Years do name columns. */
function holdsNames(row: CsvRow): boolean {
  const isValue = (cell: string, column: number) =>
    /^[-+]?[\d.,]+$/.test(cell) && !(column > 0 && /^\d{4}$/.test(cell));
  return filledCells(row) > 1 && !row.cells.some(isValue) && (row.followsEmptyRow || !isProse(row));
}

function isTitleOf(header: CsvRow, row: CsvRow): boolean {
  // The header of a table with an unnamed first column has fewer names than its rows have values.
  if (row.cells[0] === "") return false;
  if (filledCells(row) <= 1) return true;
  if (isProse(row)) return !isProse(header) && (header.followsEmptyRow || row.cells.length !== header.cells.length);
  return header.followsEmptyRow && filledCells(row) < filledCells(header);
}

function filledCells({ cells }: CsvRow): number {
  return cells.filter((cell) => cell.trim() !== "").length;
}

/** A space follows each separator. */
function isSpaced({ cells }: CsvRow): boolean {
  return cells.length > 1 && cells.slice(1).every((cell) => cell.startsWith(" "));
}

function isProse(row: CsvRow): boolean {
  return isSpaced(row) || /^#\s/.test(row.cells[0] ?? "");
}

/** A control character takes six bytes in JSON. */
const MOST_GROWTH = 6;

export interface CsvRow {
  /** Empty if its quotes are wrong. */
  readonly cells: readonly string[];
  /** Where it starts, from 1. */
  readonly line: number;
  readonly followsEmptyRow: boolean;
  /** Its offset, and that after it with the line there. */
  readonly start: number;
  readonly end: number;
  readonly nextLine: number;
}

/** Up to `count` rows that have arrived whole and are not empty. */
function firstRows(text: Buffer, dialect: CsvDialect, count: number): CsvRow[] {
  // With no columns, every row has the wrong length, and so the kernel stops at each.
  const [copy, json] = [new Builder().import(text), new Builder()];
  const splitter = new Splitter(copy, json, dialect, { prefixes: [], named: 0 });
  const rows: CsvRow[] = [];
  try {
    for (let isAfterEmpty = false; rows.length < count; ) {
      const linesBefore = splitter.lines;
      splitter.json.clear();
      const stop = splitter.convert(MOST_GROWTH * (text.length + 1));
      const [line, start] = [splitter.lines + 1, splitter.at];
      isAfterEmpty ||= splitter.lines > linesBefore;
      const { rowJson, isBlank } = splitter;
      const cells: string[] = stop === CsvStop.WrongLength ? JSON.parse(`[${decode(rowJson, 1, rowJson.length)}]`) : [];
      if (stop === CsvStop.WrongLength) splitter.skipRow();
      else if ((stop === CsvStop.Starved && !(dialect.options & CsvOption.IsLast)) || !splitter.skipLine()) break;
      if (!isBlank)
        rows.push({
          cells,
          line,
          start,
          followsEmptyRow: isAfterEmpty,
          end: splitter.at,
          nextLine: splitter.lines + 1,
        });
      isAfterEmpty = isBlank;
    }
    return rows;
  } finally {
    for (const part of [splitter, copy, json]) part.release();
  }
}
