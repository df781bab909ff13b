import { displayWidth, truncate } from "../../base/display-width";
import type { Palette } from "../../base/palette";
import { counted, escapeControls } from "../../base/wording";
import { rawTextOf } from "../../json/raw-text";
import { isNil, Kind, kindOf, numberOf, type Value } from "../../json/value";
import type { Column, GridFormat, GridLines } from "./grid-writer";

const GAP = "  ";
/** Narrower than this, a column says too little, and it is better to leave out the last ones. */
const NARROWEST = 10;
const SHARE_WIDTH = "100.0%".length;
const WIDEST_BAR = 40;
const EIGHTHS = ["", "▏", "▎", "▍", "▌", "▋", "▊", "▉"];

export interface TableOptions {
  readonly palette: Palette;
  /** The terminal's. Without one, nothing is cut. */
  readonly width: number | undefined;
  /** Round long fractions, for figures that are computed and only looked at. */
  readonly roundsFractions: boolean;
  readonly onHiddenColumns: (text: string) => void;
}

class Measure {
  width = 0;
  isNumeric = true;
  total = 0;
  largest = 0;
}

export class TableFormat implements GridFormat {
  private readonly measures: Measure[] = [];

  constructor(private readonly options: TableOptions) {}

  cell(value: Value, { id, isKey }: Column): string {
    this.measures[id] ??= new Measure();
    const measure = this.measures[id];
    let text = escapeControls(rawTextOf(value)) || '""';
    if (kindOf(value) === Kind.Number) {
      const number = Number(numberOf(value));
      measure.total += number;
      measure.largest = Math.max(measure.largest, number);
      if (this.options.roundsFractions && !isKey && /\.\d{7}/.test(text)) text = String(round(number));
    } else if (!isNil(value)) measure.isNumeric = false;
    measure.width = Math.max(measure.width, displayWidth(text));
    return text;
  }

  begin(columns: readonly Column[], sharesOf: Column | undefined): GridLines {
    const { palette, width = Infinity, onHiddenColumns } = this.options;
    const names = columns.map(({ name }) => escapeControls(name));
    const measures = columns.map(({ id }) => this.measures[id]);
    const shares = width === Infinity ? undefined : sharesOf;
    const room = width - (shares ? GAP.length + SHARE_WIDTH : 0);
    const widths = fit(measures, names, room);
    if (widths.length < columns.length) {
      onHiddenColumns(
        `${counted(columns.length - widths.length, "more column")} did not fit: ${names.slice(widths.length).join(", ")}`,
      );
    }

    const align = (cells: readonly string[]) =>
      widths
        .map((columnWidth, index) =>
          pad(cells[index], columnWidth, measures[index].isNumeric, index === widths.length - 1),
        )
        .join(GAP);
    const heading = (text: string) => palette.name(truncate(escapeControls(text), width));
    if (!shares)
      return {
        header: [palette.strong(align(names))],
        row: (cells) => align(cells).trimEnd(),
        heading,
      };

    const { total, largest } = this.measures[shares.id];
    const barWidth = Math.min(WIDEST_BAR, room - totalWidth(widths) - GAP.length);
    const position = columns.indexOf(shares);
    return {
      header: [palette.strong(align(names) + GAP + "share".padStart(SHARE_WIDTH))],
      row(cells) {
        const count = Number(cells[position]);
        const share = total > 0 ? `${((100 * count) / total).toFixed(1)}%` : "";
        const drawn = barWidth > 0 && count > 0 ? GAP + palette.number(bar((barWidth * count) / largest)) : "";
        return align(cells) + GAP + share.padStart(SHARE_WIDTH) + drawn;
      },
    };
  }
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
