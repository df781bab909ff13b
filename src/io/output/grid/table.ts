import { displayWidth } from "../../../base/display-width";
import { escapeControls } from "../../../base/wording";
import { appendPrintableText, textIn } from "../../../json/raw-text";
import { Kind, kindOf, type Value } from "../../../json/value";
import { Ascii } from "../../../kernel/ascii";
import type { Builder } from "../../../kernel/builder";
import { bytes, kernel } from "../../../kernel/heap";
import { decode } from "../../../kernel/utf8";
import type { WriterSetup } from "../writer";
import { Blocks, type Field } from "./blocks";
import { cut, mustStayWhole } from "./cutting";
import { fit, fitHanging, GAP, type Shown, totalWidth } from "./fitting";
import type { Arrangement, Cells, Column, GridFormat } from "./grid-format";
import { Measures } from "./measures";
import { bar, SHARE_WIDTH, shareOf } from "./shares";

const SHORTEST_BAR = 8;
const LONGEST_BAR = 40;

/** The column of counts, and what they are shares of. */
interface Shares {
  readonly id: number;
  readonly total: number;
  readonly largest: number;
}

export class TableFormat implements GridFormat {
  readonly separator = "\t";
  readonly state = new Measures();
  /** Of the column with shares. It holds computed rows, which never come from a lane. */
  private largest = 0;

  constructor(private readonly setup: WriterSetup) {}

  appendCell(row: Builder, value: Value, end: number, column: Column): void {
    const [kind, before, measure] = [kindOf(value), row.length, this.state.of(column.id)];
    const isOnTerminal = this.setup.width !== undefined;
    const isAscii = appendPrintableText(row, value, end);
    if (row.length === before) row.text('""');
    if (isOnTerminal && kind === Kind.Number) this.noteFigure(row, before, column);
    const width = isAscii ? row.length - before : displayWidth(textIn(row, before));
    measure.isNumeric &&= kind === Kind.Number || kind === Kind.Null;
    measure.width = Math.max(measure.width, width);
    if (isOnTerminal && width > measure.least && mustStayWhole(textIn(row, before), column.name)) measure.least = width;
  }

  arrange(columns: readonly Column[]): Arrangement {
    const { width: screen = Infinity, columns: known, total, sink } = this.setup;
    const shown = columns.map(({ name, id }): Shown => {
      // Spreading would give each object a shape of its own, and these are read for every cell.
      const { width, least, isNumeric } = this.state.of(id);
      return { id, name: escapeControls(name), width, least, isNumeric };
    });
    const counts = columns.find(({ name }) => name === known?.sharesOf);
    const shares = counts && total !== undefined ? { id: counts.id, total, largest: this.largest } : undefined;
    this.state.clear();
    this.largest = 0;

    // Text gives way to a short bar, and the bar to what cannot be cut.
    const room = screen - (shares ? GAP.length + SHARE_WIDTH : 0);
    const roomWithBar = room - (shares ? GAP.length + SHORTEST_BAR : 0);
    // Blocks would not make a lone column narrower, and a summary is of most use as a table.
    const mayHang = shown.length === 1 || sink.onTerminal?.isTabular;
    const widths =
      fit(shown, roomWithBar) ?? fit(shown, room) ?? (mayHang ? fitHanging(shown, roomWithBar) : undefined);
    return widths ? this.grid(shown, widths, shares) : this.blocks(shown, screen, shares);
  }

  private grid(columns: readonly Shown[], widths: readonly number[], shares: Shares | undefined): Arrangement {
    const { style, width: screen = Infinity } = this.setup;
    const header = columns.map(({ name, isNumeric }, index) => pad(name, widths[index], isNumeric));
    if (shares) header.push("share".padStart(SHARE_WIDTH));
    else if (!columns[columns.length - 1].isNumeric) header[columns.length - 1] = columns[columns.length - 1].name;
    const barWidth = Math.min(LONGEST_BAR, screen - totalWidth([...widths, SHARE_WIDTH]) - GAP.length);
    const share = (count: number, { total, largest }: Shares) => {
      const drawn = barWidth > 0 && count > 0 ? GAP + style.palette.number(bar((barWidth * count) / largest)) : "";
      return GAP + shareOf(count, total).padStart(SHARE_WIDTH) + drawn;
    };
    return {
      header: [style.palette.strong(header.join(GAP))],
      heading: style.palette.name,
      appendRow: (target, cells) => {
        const before = target.length;
        for (let index = 0; index < widths.length; index++) {
          const { id, name, least, isNumeric } = columns[index];
          if (index > 0) target.repeat(Ascii.Space, GAP.length);
          const hanging = least > widths[index] ? tooWide(cellText(cells, id), name, widths[index]) : undefined;
          if (hanging === undefined) appendPadded(target, cells.starts[id], cells.ends[id], widths[index], isNumeric);
          else if (index > 0) trimEnd(target, before).text(`\n${pad(hanging, screen, true)}`);
          else target.text(widths.length === 1 ? hanging : `${hanging}\n${" ".repeat(widths[0])}`);
        }
        if (shares) target.text(share(Number(cellText(cells, shares.id)), shares));
        else trimEnd(target, before);
      },
    };
  }

  private blocks(columns: readonly Shown[], screen: number, shares: Shares | undefined): Arrangement {
    const names = columns.map(({ name }) => name);
    const blocks = new Blocks(names, screen, this.setup.style.palette);
    return {
      header: [],
      heading: (text) => blocks.heading(text),
      appendRow(target, cells) {
        const fields = columns.map(({ name, id }): Field => [name, cellText(cells, id)]);
        if (shares) fields.push(["share", shareOf(Number(cellText(cells, shares.id)), shares.total)]);
        target.text(blocks.block(fields.filter(([, cell]) => cell !== "")));
      },
    };
  }

  /** On a terminal, figures that are computed and only looked at lose their long fractions. */
  private noteFigure(row: Builder, before: number, { name }: Column): void {
    const { figures, sharesOf } = this.setup.columns ?? {};
    if (!figures?.includes(name)) return;
    const text = textIn(row, before);
    if (/\.\d{7}/.test(text)) row.truncate(before).text(String(round(Number(text))));
    if (name === sharesOf) this.largest = Math.max(this.largest, Number(text));
  }
}

function cellText({ starts, ends }: Cells, id: number): string {
  return decode(bytes, starts[id], ends[id]);
}

/** A cell that neither fits nor can be cut. It gets a line of its own, as in the output of df. */
function tooWide(cell: string, column: string, width: number): string | undefined {
  return displayWidth(cell) > width && mustStayWhole(cell, column) ? cell : undefined;
}

function trimEnd(target: Builder, rowStart: number): Builder {
  while (target.length > rowStart && target.lastByte === Ascii.Space) target.end--;
  return target;
}

function appendPadded(target: Builder, start: number, end: number, width: number, isNumeric: boolean): void {
  const space = width - (end - start);
  if (space < 0 || kernel.findUnprintable(start, end) < end)
    target.text(pad(cut(decode(bytes, start, end), width), width, isNumeric));
  else if (isNumeric) target.repeat(Ascii.Space, space).copy(start, end);
  else target.copy(start, end).repeat(Ascii.Space, space);
}

/** To three decimals, or to four digits if it is below one. */
function round(number: number): number {
  return Number(Math.abs(number) < 1 ? number.toPrecision(4) : number.toFixed(3));
}

function pad(text: string, width: number, isNumeric: boolean): string {
  const space = " ".repeat(Math.max(0, width - displayWidth(text)));
  return isNumeric ? space + text : text + space;
}
