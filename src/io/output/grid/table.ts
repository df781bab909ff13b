import { displayWidth, truncate } from "../../../base/display-width";
import { counted, escapeControls } from "../../../base/wording";
import { appendPrintableText, textIn } from "../../../json/raw-text";
import { Kind, kindOf, type Value } from "../../../json/value";
import { Ascii } from "../../../kernel/ascii";
import type { Builder } from "../../../kernel/builder";
import { bytes, kernel } from "../../../kernel/heap";
import { decode } from "../../../kernel/utf8";
import type { WriterSetup } from "../writer";
import type { Arrangement, Column, GridFormat } from "./grid-format";
import type { Measure } from "./measures";
import { Measures } from "./measures";

const GAP = "  ";
/** Narrower than this, a column says too little, and it is better to leave out the last ones. */
const NARROWEST = 10;
const SHARE_WIDTH = "100.0%".length;
const WIDEST_BAR = 40;
const EIGHTHS = ["", "▏", "▎", "▍", "▌", "▋", "▊", "▉"];

export class TableFormat implements GridFormat {
  readonly separator = "\t";
  readonly state = new Measures();
  /** Of the column with shares. It holds computed rows, which never come from a lane. */
  private total = 0;
  private largest = 0;

  constructor(private readonly setup: WriterSetup) {}

  appendCell(row: Builder, value: Value, end: number, column: Column): void {
    const [kind, before, measure] = [kindOf(value), row.length, this.state.of(column.id)];
    const isAscii = appendPrintableText(row, value, end);
    if (row.length === before) row.text('""');
    if (kind === Kind.Number && this.setup.width !== undefined) this.noteFigure(row, before, column);
    measure.isNumeric &&= kind === Kind.Number || kind === Kind.Null;
    measure.width = Math.max(measure.width, isAscii ? row.length - before : displayWidth(textIn(row, before)));
  }

  arrange(columns: readonly Column[]): Arrangement {
    const { style, width: screen = Infinity } = this.setup;
    const names = columns.map(({ name }) => escapeControls(name));
    const measures = columns.map(({ id }) => this.state.of(id));
    const { total, largest } = this;
    this.state.clear();
    this.total = this.largest = 0;
    const shares = screen === Infinity ? undefined : columns.find(({ name }) => name === this.setup.columns?.sharesOf);
    const room = screen - (shares ? GAP.length + SHARE_WIDTH : 0);
    const widths = fit(measures, names, room);
    this.noteHidden(names.slice(widths.length));

    const isLast = (index: number) => index === widths.length - 1;
    const header = widths.map((width, index) => pad(names[index], width, measures[index].isNumeric, isLast(index)));
    if (shares) header.push("share".padStart(SHARE_WIDTH));
    const barWidth = Math.min(WIDEST_BAR, room - totalWidth(widths) - GAP.length);
    const shareOf = (count: number) => {
      const share = total > 0 ? `${((100 * count) / total).toFixed(1)}%` : "";
      const drawn = barWidth > 0 && count > 0 ? GAP + style.palette.number(bar((barWidth * count) / largest)) : "";
      return GAP + share.padStart(SHARE_WIDTH) + drawn;
    };
    return {
      header: [style.palette.strong(header.join(GAP))],
      heading: (text) => style.palette.name(truncate(text, screen)),
      appendRow: (target, { starts, ends }) => {
        const before = target.length;
        for (let index = 0; index < widths.length; index++) {
          const { id } = columns[index];
          appendPadded(target, starts[id], ends[id], widths[index], measures[index].isNumeric);
          if (!isLast(index)) target.text(GAP);
        }
        if (shares) target.text(shareOf(Number(decode(bytes, starts[shares.id], ends[shares.id]))));
        else while (target.length > before && target.lastByte === Ascii.Space) target.end--;
      },
    };
  }

  /** On a terminal, figures that are computed and only looked at lose their long fractions. */
  private noteFigure(row: Builder, before: number, { name }: Column): void {
    const { figures, sharesOf } = this.setup.columns ?? {};
    if (!figures?.includes(name)) return;
    const text = textIn(row, before);
    if (/\.\d{7}/.test(text)) row.truncate(before).text(String(round(Number(text))));
    if (name !== sharesOf) return;
    this.total += Number(text);
    this.largest = Math.max(this.largest, Number(text));
  }

  private noteHidden(names: readonly string[]): void {
    if (names.length === 0) return;
    this.setup.reporter.advise({
      text: `${counted(names.length, "more column")} did not fit: ${names.join(", ")}`,
      hint: "choose columns with pick, or pipe the table to less -S",
    });
  }
}

function appendPadded(target: Builder, start: number, end: number, width: number, isNumeric: boolean): void {
  const space = width - (end - start);
  if (space < 0 || kernel.findUnprintable(start, end) < end)
    target.text(pad(decode(bytes, start, end), width, isNumeric, false));
  else if (isNumeric) target.repeat(Ascii.Space, space).copy(start, end);
  else target.copy(start, end).repeat(Ascii.Space, space);
}

/** To three decimals, or to four digits if it is below one. */
function round(number: number): number {
  return Number(Math.abs(number) < 1 ? number.toPrecision(4) : number.toFixed(3));
}

function pad(cell: string, width: number, isNumeric: boolean, isLast: boolean): string {
  // Paths and ids differ at their ends, and sentences at their starts.
  const text = /^[!-~]+$/.test(cell) ? truncateMiddle(cell, width) : truncate(cell, width);
  const space = " ".repeat(Math.max(0, width - displayWidth(text)));
  if (isNumeric) return space + text;
  return isLast ? text : text + space;
}

function truncateMiddle(ascii: string, width: number): string {
  if (ascii.length <= width) return ascii;
  const start = Math.floor(width / 3);
  return `${ascii.slice(0, start)}…${ascii.slice(ascii.length - (width - start - 1))}`;
}

function bar(length: number): string {
  const eighths = Math.max(1, Math.round(length * 8));
  return "█".repeat(eighths >> 3) + EIGHTHS[eighths & 7];
}

function totalWidth(widths: readonly number[]): number {
  return widths.reduce((sum, width) => sum + width + GAP.length, -GAP.length);
}

/** The widths of the columns that fit. The widest give way first, and a number is never cut. */
function fit(measures: readonly Measure[], names: readonly string[], room: number): number[] {
  const natural = measures.map(({ width }, index) => Math.max(width, displayWidth(names[index]), 1));
  if (totalWidth(natural) <= room) return natural;
  const cappedAt = (cap: number, count: number) =>
    natural
      .slice(0, count)
      .map((width, index) => Math.min(width, Math.max(cap, measures[index].isNumeric ? measures[index].width : 0)));

  let count = Math.min(natural.length, room);
  while (count > 1 && totalWidth(cappedAt(NARROWEST, count)) > room) count--;
  let cap = room;
  while (cap > 1 && totalWidth(cappedAt(cap, count)) > room) cap--;
  return cappedAt(cap, count);
}
