import { byteSet } from "../../../json/raw-text";
import { Ascii } from "../../../kernel/ascii";
import { Builder } from "../../../kernel/builder";
import { bytes, kernel } from "../../../kernel/heap";
import { decode } from "../../../kernel/utf8";
import type { Cells, GridFormat } from "./grid-format";

/** Starts a held line that is a heading. Only tables have them, and they escape this byte in cells. */
export const HEADING_MARK = 0x01;

/** Splits blocks of held rows into their cells again. */
export class HeldRows implements Cells {
  readonly starts: number[] = [];
  readonly ends: number[] = [];
  private readonly block = new Builder();
  private readonly breaks: number;
  private at = 0;

  constructor(private readonly format: GridFormat) {
    this.breaks = byteSet(`${format.separator}\n`);
  }

  load(block: Uint8Array): void {
    this.at = this.block.clear().import(block).start;
  }

  get hasMore(): boolean {
    return this.at < this.block.end;
  }

  /** Takes the next line if it is a heading. */
  takeHeading(): string | undefined {
    if (bytes[this.at] !== HEADING_MARK) return undefined;
    const start = this.at + 1;
    this.at = kernel.findLineEnd(start, this.block.end) + 1;
    return decode(bytes, start, this.at - 1);
  }

  /** Takes the next row. The columns that came after it was held are empty. */
  takeRow(columnCount: number): void {
    let id = 0;
    do {
      this.starts[id] = this.at;
      this.ends[id++] = this.at = this.endOfCell(this.at);
    } while (bytes[this.at++] !== Ascii.LineFeed);
    for (; id < columnCount; id++) this.starts[id] = this.ends[id] = this.at;
  }

  private endOfCell(start: number): number {
    if (!this.format.hasQuotedCells || bytes[start] !== Ascii.Quote)
      return kernel.findAnyOf(start, this.block.end, this.breaks);
    let at = start;
    // A doubled quote reads as one quoted part that ends and another that begins.
    while (bytes[at] === Ascii.Quote) at = bytes.indexOf(Ascii.Quote, at + 1) + 1;
    return at;
  }
}
