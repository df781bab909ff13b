import { Failure } from "../../../../base/failure";
import { MIB } from "../../../../base/units";
import { counted, shorten } from "../../../../base/wording";
import { Ascii } from "../../../../kernel/ascii";
import type { Builder } from "../../../../kernel/builder";
import { CsvOption, CsvStop } from "../../../../kernel/csv-layout";
import { bytes, kernel } from "../../../../kernel/heap";
import { Limit } from "../../../../kernel/layout";
import { badRow } from "../../../../scan/bad-row";
import type { ConversionSetup } from "../conversion";
import type { Header } from "./header";
import { type Dialect, Splitter } from "./splitter";

/** About this much JSON is made at a time. */
const ROOM = MIB;
const TOTAL_CELL = /^"(grand )?(totals?|sum):?"/i;
const QUOTING_HINT = 'quote the whole cell, and write a quote in it as ""';

/** Makes NDJSON of the rows below a header. */
export class RowConverter {
  private options: number;
  /** The line of the last row so far, if that looks like a total. */
  private totalLine: number | undefined;
  private output = Buffer.alloc(0);

  constructor(
    private readonly dialect: Dialect,
    private readonly header: Header,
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
