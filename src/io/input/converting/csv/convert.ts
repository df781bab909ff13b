// Makes NDJSON of CSV and TSV, a piece at a time.

import { Failure } from "../../../../base/failure";
import { KIB, MIB } from "../../../../base/units";
import { counted, shorten } from "../../../../base/wording";
import { Ascii } from "../../../../kernel/ascii";
import type { Builder } from "../../../../kernel/builder";
import { CsvOption, CsvStop } from "../../../../kernel/csv-layout";
import { bytes, kernel } from "../../../../kernel/heap";
import { Limit } from "../../../../kernel/layout";
import { badRow } from "../../../../scan/contract";
import type { Pieces } from "../../streams/pieces";
import { Backlog, type ConversionSetup, type Convert, withoutByteOrderMark } from "../conversion";
import { type CsvHeader, type Layout, type LayoutClues, layoutOf, readHeader, refuseOtherKinds } from "./header";
import { type CsvDialect, Splitter } from "./splitter";

/** The kernel is given this much at a time, unless a row is longer. */
const STRETCH = 256 * KIB;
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

export const convertCsv: Convert = (pieces, setup) => convert(pieces, setup, false);
export const convertTsv: Convert = (pieces, setup) => convert(pieces, setup, true);

async function* convert(pieces: Pieces, setup: ConversionSetup, isTsv: boolean): Pieces {
  const text = new Text(pieces);
  const { backlog } = text;
  try {
    let layout: Layout | undefined;
    while (!layout) {
      await text.readMore();
      layout = findLayout(withoutByteOrderMark(backlog.bytes), text.hasEnded, { ...setup, isTsv });
    }
    backlog.drop(backlog.length - withoutByteOrderMark(backlog.bytes).length);
    refuseOtherKinds(backlog.bytes, setup.label);
    const { header, dialect } = layout;
    if (!header) return;
    const rows = new RowConverter(dialect, readHeader(header, layout, setup), header.nextLine, setup);
    text.drop(Math.min(header.end, backlog.length));
    const json = convertRows(text, rows);
    // The header is an empty array, so that a file with no rows is an empty collection, and one row is no lone record.
    yield Buffer.from((setup.isWhole ? "[" : "[]") + "\n".repeat(header.nextLine - 1));
    yield* setup.isWhole ? asElements(json) : json;
  } finally {
    await pieces.return?.();
  }
}

async function* convertRows(text: Text, rows: RowConverter): Pieces {
  const { backlog } = text;
  for (let stretch = STRETCH; ; ) {
    const isAll = backlog.length <= stretch;
    const { json, length } = rows.convert(backlog.bytes.subarray(0, stretch), isAll && text.hasEnded);
    if (length > 0) {
      text.drop(length);
      stretch = STRETCH;
      yield json;
    } else if (!isAll) stretch *= 2;
    else if (text.hasEnded) return rows.finish();
    else if (backlog.length > Limit.RecordBytes) throw rows.tooLarge();
    else await text.readMore();
  }
}

/** Puts commas between the rows, and closes their array. */
async function* asElements(rows: Pieces): Pieces {
  let count = 0;
  for await (const json of rows) {
    yield Buffer.from(
      json.toString("latin1").replace(/^\{/gm, () => (count++ === 0 ? "{" : ",{")),
      "latin1",
    );
  }
  yield Buffer.from("]");
}

/** The text that is not yet converted. Its last line always ends, and a CR LF is never left half. */
class Text {
  readonly backlog = new Backlog();
  hasEnded = false;
  private followsReturn = false;

  constructor(private readonly pieces: Pieces) {}

  /** Each try reads an unfinished row from its start, so a long one must double before the next. */
  async readMore(): Promise<void> {
    const { backlog } = this;
    const wanted = backlog.length < STRETCH ? backlog.length : Math.min(2 * backlog.length, Limit.RecordBytes);
    while (backlog.length <= wanted && !this.hasEnded) {
      const next = await this.pieces.next();
      this.hasEnded = next.done ?? false;
      const piece = next.done ? LINE_FEED : next.value;
      if (piece.length === 0) continue;
      backlog.add(this.followsReturn && piece[0] === Ascii.LineFeed ? piece.subarray(1) : piece);
      this.followsReturn = false;
    }
  }

  drop(length: number): void {
    const { backlog } = this;
    const { bytes } = backlog;
    const endsWithReturn = bytes[length - 1] === Ascii.CarriageReturn;
    this.followsReturn = endsWithReturn && length === bytes.length;
    backlog.drop(endsWithReturn && bytes[length] === Ascii.LineFeed ? length + 1 : length);
  }
}

/** About this much JSON is made at a time. */
const ROOM = MIB;
const TOTAL_CELL = /^"(grand )?(totals?|sum):?"/i;
const QUOTING_HINT = 'quote the whole cell, and write a quote in it as ""';

/** Makes NDJSON of the rows below a header. */
class RowConverter {
  private options: number;
  /** The line of the last row so far, if that looks like a total. */
  private totalLine: number | undefined;
  private output = Buffer.alloc(0);

  constructor(
    private readonly dialect: CsvDialect,
    private readonly header: CsvHeader,
    /** The line of the next row. */
    private line: number,
    private readonly setup: ConversionSetup,
  ) {
    this.options = dialect.options | CsvOption.StopsAtDecimalComma | (setup.infers ? CsvOption.Infers : 0);
  }

  /** The JSON of some rows at the start of `text`, and how many bytes they take there: 0 if no row is whole. */
  convert(text: Buffer, isLast: boolean): { json: Buffer; length: number } {
    const options = this.options | (isLast ? CsvOption.IsLast : 0);
    const splitter = new Splitter(text, { ...this.dialect, options }, this.header);
    try {
      for (let room = ROOM; splitter.json.length < ROOM; ) {
        const stop = splitter.convert(room);
        if (stop === CsvStop.DecimalComma) this.noticeComma(splitter);
        else if (stop !== CsvStop.Full) {
          if ((stop === CsvStop.Starved && !isLast) || !this.passBadRow(splitter, stop)) break;
        } else if (splitter.at > 0) break;
        else if (room < Limit.RecordBytes) room *= 4;
        else throw this.tooLarge();
      }
      this.line += splitter.lines;
      this.lookForTotal(splitter.json);
      const json = splitter.json.view();
      if (json.length > this.output.length) this.output = Buffer.allocUnsafeSlow(2 * json.length);
      return { json: this.output.subarray(0, json.copy(this.output)), length: splitter.at };
    } finally {
      splitter.release();
    }
  }

  finish(): void {
    if (this.totalLine === undefined) return;
    this.setup.remark("advise", {
      place: `${this.setup.label}:${this.totalLine}`,
      text: "the last row looks like a total, but is read as a record like the others",
      hint: `to leave it out, add --not %line=${this.totalLine}`,
    });
  }

  tooLarge(): Failure {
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
    const width = this.header.names.length;
    const text = `this row has ${counted(cells, "cell")}, but the header has ${width}`;
    if (cells < width) return { text, hint: "the row may be cut off, or have a line break that is not in quotes" };
    const hasDecimalComma = this.dialect.separator === "," && /\d,\d/.test(excerpt);
    const culprit = hasDecimalComma ? "a comma, such as a decimal comma," : "the separator";
    return { text, hint: `a cell that holds ${culprit} must be in quotes; --delimiter names another separator` };
  }

  private lookForTotal({ start, end }: Builder): void {
    let rowEnd = end;
    while (rowEnd > start && bytes[rowEnd - 1] === Ascii.LineFeed) rowEnd--;
    if (rowEnd === start) return;
    const cell = (kernel.findLineStart(start, rowEnd) || start) + this.header.prefixes[0].length;
    const isTotal = TOTAL_CELL.test(bytes.toString("latin1", cell, Math.min(rowEnd, cell + 16)));
    this.totalLine = isTotal ? this.line - (end - rowEnd) : undefined;
  }

  /** Such a cell stays text, and beside it `1.234` probably means more than a thousand. */
  private noticeComma(splitter: Splitter): void {
    const { label, infers, remark } = this.setup;
    const { cellCount, lastCell, lines } = splitter;
    const name = this.header.names.at(cellCount - 1) ?? "";
    remark(infers ? "warn" : "advise", {
      place: `${label}:${this.line + lines}`,
      text: `${shorten(lastCell)} in the column "${shorten(name)}" is text, not a number: a decimal comma or a comma between thousands is not read`,
      hint: "save the file with a decimal point and nothing between the thousands, since 1.234 is read as less than 2",
    });
    this.options &= ~CsvOption.StopsAtDecimalComma;
    splitter.dropOption(CsvOption.StopsAtDecimalComma);
  }
}
