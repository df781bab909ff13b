// Reads CSV and TSV as NDJSON.

import { isUtf8 } from "node:buffer";
import { Failure } from "../../../../base/failure";
import { KIB, MIB } from "../../../../base/units";
import { counted, shorten } from "../../../../base/wording";
import { Ascii } from "../../../../kernel/ascii";
import { Builder } from "../../../../kernel/builder";
import { CsvOption, CsvStop } from "../../../../kernel/csv-layout";
import { bytes, kernel } from "../../../../kernel/heap";
import { Limit } from "../../../../kernel/layout";
import { badRow } from "../../../../scan/contract";
import type { LineReader, OpenLines, SourceText } from "../conversion";
import { type CellOptions, type ConversionSetup, withoutByteOrderMark } from "../conversion";
import { type CsvHeader, csvColumnsOf, readHeader, refuseOtherKinds, widened } from "./header";
import { type Layout, type LayoutClues, layoutOf } from "./layout";
import type { CsvColumns } from "./splitter";
import { type CsvDialect, Splitter } from "./splitter";

/** The header is looked for in the first of these amounts that shows it. */
const LOOKS = [4 * KIB, 64 * KIB, MIB, 16 * MIB];
const LINE_FEED = Buffer.from("\n");

/** Undefined if it needs more of the text, which must have no byte order mark. */
export function findLayout(head: Buffer, isWhole: boolean, clues: LayoutClues): Layout | undefined {
  for (const length of LOOKS) {
    if (head.length < length) return layoutOf(isWhole ? Buffer.concat([head, LINE_FEED]) : head, isWhole, clues);
    const layout = layoutOf(head.subarray(0, length), length === LOOKS.at(-1), clues);
    if (layout) return layout;
  }
  return undefined;
}

/** About this much JSON is made at a time. */
const ROOM = MIB;
const SAMPLE_ROOM = 64 * KIB;
const TOTAL_CELL = /^"(grand )?(totals?|sum):?"/i;
const RAGGED_HINT = "--ragged accepts rows of any length";
const QUOTING_HINT = 'quote the whole cell, and write a quote in it as ""';

interface CsvState {
  readonly dialect: CsvDialect;
  readonly header: CsvHeader;
}

export const openCsv: OpenLines = (setup, state) => new CsvReader(setup, false, state as CsvState | undefined);
export const openTsv: OpenLines = (setup, state) => new CsvReader(setup, true, state as CsvState | undefined);

class CsvReader implements LineReader {
  private rows: RowConverter | undefined;
  private elements = 0;

  constructor(
    private readonly setup: ConversionSetup,
    private readonly isTsv: boolean,
    state: CsvState | undefined,
  ) {
    this.rows = state && new RowConverter(state, setup);
  }

  get state(): CsvState | undefined {
    return this.rows?.state;
  }

  convert(text: SourceText, json: Builder): number {
    if (!this.rows) return this.readHeader(text, json);
    const length = this.rows.convert(text, json);
    if (this.setup.isWhole) this.addCommas(json);
    return length;
  }

  startsRecord(start: number, end: number): boolean {
    return this.rows?.areRows(start, end) ?? false;
  }

  finish(json: Builder): void {
    this.rows?.finish();
    if (this.rows && this.setup.isWhole) json.byte(Ascii.CloseBracket);
    // Without a header, its empty array comes last, so that it shares no line with a row.
    else if (this.rows && this.setup.names) json.text("[]");
  }

  private readHeader(text: SourceText, json: Builder): number {
    const { start, end, isLast } = text;
    const { setup, isTsv } = this;
    const marked = Buffer.from(bytes.subarray(start, end));
    const head = withoutByteOrderMark(marked);
    const layout = findLayout(head, isLast, { ...setup, isTsv });
    if (!layout) return 0;
    refuseOtherKinds(head, setup.label);
    const { header, dialect } = layout;
    if (!header) return marked.length;
    const { names, decimalMark, nulls } = setup;
    const options = dialect.options | optionsFor(setup, head.toString("latin1", header.end - 2, header.end) === "\r\n");
    this.rows = new RowConverter(
      { dialect: { ...dialect, options, decimalMark, nulls }, header: readHeader(header, layout, setup) },
      setup,
    );
    // The header is an empty array, so that a file with no rows is an empty collection, and one row is no lone record.
    json
      .text(setup.isWhole ? "[" : names ? "" : "[]")
      .repeat(Ascii.LineFeed, (names ? header.line : header.nextLine) - 1);
    const taken = marked.length - head.length + Math.min(names ? header.start : header.end, head.length);
    return names ? taken + this.convert({ ...text, start: start + taken, line: header.line }, json) : taken;
  }

  /** Makes the rows elements of an array. */
  private addCommas(json: Builder): void {
    const rows = json.view().toString("latin1");
    json.clear().import(
      Buffer.from(
        rows.replace(/(?<=^\[?)\{/gm, () => (this.elements++ === 0 ? "{" : ",{")),
        "latin1",
      ),
    );
  }
}

/** We never write CR LF, and spreadsheets do. */
function optionsFor({ infers, isRagged, decimalMark, nulls = [] }: CellOptions, hasCrLf: boolean): number {
  return (
    (decimalMark === "," ? CsvOption.Remarks & ~CsvOption.StopsAtDecimalComma : CsvOption.Remarks) |
    (infers ? CsvOption.Infers : 0) |
    (isRagged ? CsvOption.Ragged : 0) |
    (decimalMark || nulls.length > 0 ? CsvOption.Retypes : 0) |
    (hasCrLf ? CsvOption.QuotesCommas : 0)
  );
}

/** What there is to say of a cell, by the option that has the kernel stop at it. */
const REMARKS: readonly (readonly [option: CsvOption, text: string, hint: string])[] = [
  [
    CsvOption.StopsAtDecimalComma,
    "is text, not a number: a decimal comma or a comma between thousands is not read",
    "to read such cells as numbers, name the decimal mark: --decimal , for 1.234,50, or --decimal . for 1,234.50",
  ],
  [
    CsvOption.StopsAtQuotedComma,
    "keeps its quotes, since TSV needs none around a comma",
    "if they are not part of the text, read the file with --from csv",
  ],
  [
    CsvOption.StopsAtEscapeInPath,
    "looks like a Windows path, but in TSV \\t, \\n and \\r are escapes",
    "to keep backslashes as they are, read the file with --from csv",
  ],
];

/** Makes NDJSON of the rows below a header. */
class RowConverter {
  private all: CsvColumns;
  /** Those that the commands read. */
  private wanted: CsvColumns;
  /** The line on which the present text begins. */
  private line = 0;
  /** The line of the last row so far, if that looks like a total. */
  private totalLine: number | undefined;

  constructor(
    public state: CsvState,
    private readonly setup: ConversionSetup,
  ) {
    [this.all, this.wanted] = columnsFor(state.header, setup);
  }

  convert(text: SourceText, json: Builder): number {
    const { start, end, isLast } = text;
    const { dialect } = this.state;
    const options = dialect.options | (isLast ? CsvOption.IsLast : 0);
    // The framer warns of a byte that is not UTF-8, so it must see the cell.
    const isProjected = this.wanted !== this.all && isUtf8(bytes.subarray(start, kernel.findLineStart(start, end)));
    const splitter = new Splitter(text, json, { ...dialect, options }, isProjected ? this.wanted : this.all);
    this.line = text.line;
    try {
      for (let room = ROOM; json.length < ROOM; ) {
        const stop = splitter.convert(room);
        if (stop === CsvStop.Remark) this.remarkOn(splitter);
        else if (stop === CsvStop.WrongLength && this.widenFor(splitter))
          return splitter.at || this.convert(text, json);
        else if (stop !== CsvStop.Full) {
          if ((stop === CsvStop.Starved && !isLast) || !this.passBadRow(splitter, stop)) break;
        } else if (splitter.at > 0) break;
        else if (room < Limit.RecordBytes) room *= 4;
        else throw this.tooLarge();
      }
      if (splitter.at === 0 && end - start > Limit.RecordBytes) throw this.tooLarge();
      this.lookForTotal(json, this.line + splitter.lines);
      return splitter.at;
    } finally {
      splitter.release();
    }
  }

  /** Whether some rows of the right length begin here. A line inside a quoted cell seldom looks so. */
  areRows(start: number, end: number): boolean {
    const { dialect } = this.state;
    const [text, json] = [new Builder().copy(start, end), new Builder()];
    const options = dialect.options & ~CsvOption.Remarks;
    const splitter = new Splitter(text, json, { ...dialect, options }, this.wanted);
    const stop = splitter.convert(SAMPLE_ROOM);
    for (const part of [splitter, text, json]) part.release();

    return splitter.at > 0 && (stop === CsvStop.Starved || stop === CsvStop.Full || splitter.lines > 1);
  }

  finish(): void {
    if (this.totalLine === undefined) return;
    this.setup.remark("advise", {
      place: `${this.setup.label}:${this.totalLine}`,
      text: "the last row looks like a total, but is read as a record like the others",
      hint: `to leave it out, add --not %line=${this.totalLine}`,
    });
  }

  private tooLarge(): Failure {
    return new Failure("a record is larger than the limit of 256 MiB", {
      place: `${this.setup.label}:${this.line}`,
      hint: "check this row for a quote that is never closed",
    });
  }

  /** Returns false if the row's line has not arrived whole. Where the quotes are wrong, only that line is lost. */
  private passBadRow(splitter: Splitter, stop: CsvStop): boolean {
    const { json, lines, isBlank } = splitter;
    const excerpt = shorten(splitter.line.toString("utf8", 0, 400), 96);
    const { text, hint } = this.complaint(stop, splitter.cellCount, excerpt);
    if (stop === CsvStop.WrongLength) splitter.skipRow();
    else if (!splitter.skipLine()) return false;
    if (!isBlank) json.text(badRow(text, excerpt, hint));
    json.repeat(Ascii.LineFeed, splitter.lines - lines);
    return true;
  }

  private complaint(stop: CsvStop, cells: number, excerpt: string): { text: string; hint: string } {
    if (stop === CsvStop.TextAfterQuote) {
      return { text: "a quoted cell in this row is not closed, or has text after its quote", hint: QUOTING_HINT };
    }
    if (stop === CsvStop.Starved) {
      return { text: "a quote in this row is never closed", hint: `the input may be cut off; else ${QUOTING_HINT}` };
    }
    const width = this.state.header.names.length;
    const text = `this row has ${counted(cells, "cell")}, but ${this.setup.names ? "there are" : "the header has"} ${width}${this.setup.names ? " columns" : ""}`;
    if (cells < width)
      return { text, hint: `the row may be cut off, or have a line break that is not in quotes; ${RAGGED_HINT}` };
    const hasDecimalComma = this.state.dialect.separator === "," && /\d,\d/.test(excerpt);
    const culprit = hasDecimalComma ? "a comma, such as a decimal comma," : "the separator";
    return {
      text,
      hint: `a cell that holds ${culprit} must be in quotes; --delimiter names another separator; ${RAGGED_HINT}`,
    };
  }

  private lookForTotal({ start, end }: Builder, nextLine: number): void {
    let rowEnd = end;
    while (rowEnd > start && bytes[rowEnd - 1] === Ascii.LineFeed) rowEnd--;
    if (rowEnd === start) return;
    const cell = (kernel.findLineStart(start, rowEnd) || start) + this.all.prefixes[0].length;
    const isTotal = TOTAL_CELL.test(bytes.toString("latin1", cell, Math.min(rowEnd, cell + 16)));
    this.totalLine = isTotal ? nextLine - (end - rowEnd) : undefined;
  }

  /** Under --ragged, adds columns for a row that is too long. Returns whether it has. */
  private widenFor({ cellCount, isBlank }: Splitter): boolean {
    const { dialect, header } = this.state;
    if (!this.setup.isRagged || isBlank || cellCount <= header.names.length) return false;
    this.state = { dialect, header: widened(header, cellCount) };
    [this.all, this.wanted] = columnsFor(this.state.header, this.setup);
    return true;
  }

  /** Each remark is made once. */
  private remarkOn(splitter: Splitter): void {
    const { label, infers, remark } = this.setup;
    const { cellCount, lastCell, lines, remarks } = splitter;
    const { dialect, header } = this.state;
    const cell = `${shorten(lastCell)} in the column "${shorten(header.names.at(cellCount - 1) ?? "")}"`;
    for (const [option, text, hint] of REMARKS.filter(([option]) => option & remarks)) {
      // Beside a cell with a decimal comma, --infer reads 1.234 as less than 2.
      const severity = infers && option === CsvOption.StopsAtDecimalComma ? "warn" : "advise";
      remark(severity, { place: `${label}:${this.line + lines}`, text: `${cell} ${text}`, hint });
    }
    this.state = { header, dialect: { ...dialect, options: dialect.options & ~remarks } };
    splitter.dropOption(remarks);
  }
}

/** All columns, and those that the commands read. */
function columnsFor(header: CsvHeader, { projection }: ConversionSetup): [all: CsvColumns, wanted: CsvColumns] {
  // A warning that no record has some name looks among the other names for the one that was meant.
  const hasAll = projection?.expected.every((spellings) => spellings.some((name) => header.names.includes(name)));
  const all = csvColumnsOf(header);
  return [all, hasAll ? csvColumnsOf(header, projection?.names) : all];
}
