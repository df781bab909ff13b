import { displayWidth, type Palette, truncate } from "../../../base/terminal";
import { escapeControls } from "../../../base/wording";
import { appendPrintableText, textIn } from "../../../json/text";
import { Kind, kindOf, type Value } from "../../../json/value";
import { Ascii } from "../../../kernel/ascii";
import type { Builder } from "../../../kernel/builder";
import { bytes, kernel } from "../../../kernel/heap";
import { decode } from "../../../kernel/utf8";
import type { Mergeable } from "../../../merging/mergeable";
import type { WriterSetup } from "../writer";
import type { Arrangement, Column, GridFormat, RowCells } from "./grid-format";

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
  /** Of the column with shares. It holds computed rows, which never come from a worker. */
  private largest = 0;

  constructor(private readonly setup: WriterSetup) {}

  appendCell(row: Builder, value: Value, end: number, column: Column): void {
    const [kind, before, measure] = [kindOf(value), row.length, this.state.of(column.id)];
    const isOnTerminal = this.setup.width !== undefined;
    const isAscii = appendPrintableText(row, value, end);
    if (row.length === before) row.text('""');
    if (isOnTerminal && kind === Kind.Number) this.noteComputed(row, before, column);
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
    if (widths) return this.grid(shown, widths, shares);
    // Rather than blocks, what is very long gives way after all.
    const shortened = shown.map((column) =>
      column.isNumeric ? column : { ...column, least: Math.min(column.least, LONGEST_WORD) },
    );
    const narrower = fit(shortened, room);
    return narrower ? this.grid(shortened, narrower, shares) : this.blocks(shown, screen, shares);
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

  /** On a terminal, numbers that are computed and only looked at lose their long fractions. */
  private noteComputed(row: Builder, before: number, { name }: Column): void {
    const { computed, sharesOf } = this.setup.columns ?? {};
    if (!computed?.includes(name)) return;
    const text = textIn(row, before);
    if (/\.\d{7}/.test(text)) row.truncate(before).text(String(round(Number(text))));
    if (name === sharesOf) this.largest = Math.max(this.largest, Number(text));
  }
}

function cellText({ starts, ends }: RowCells, id: number): string {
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

// Rows that are too wide for the terminal, each as a block of `name value` lines.

type Field = readonly [name: string, cell: string];

class Blocks {
  private readonly nameWidth: number;
  private isFirst = true;

  constructor(
    names: readonly string[],
    private readonly screen: number,
    private readonly palette: Palette,
  ) {
    const widths = names.map(displayWidth).filter((width) => width <= screen / 2);
    this.nameWidth = widths.reduce((widest, width) => Math.max(widest, width), 0);
  }

  heading(text: string): string {
    const gap = this.gap();
    this.isFirst = true;
    return gap + this.palette.strong(text);
  }

  block(fields: readonly Field[]): string {
    return this.gap() + (fields.map((field) => this.lines(field)).join("\n") || "{}");
  }

  private gap(): string {
    const gap = this.isFirst ? "" : "\n";
    this.isFirst = false;
    return gap;
  }

  /** A value that does not fit beside its name goes below it. */
  private lines([name, cell]: Field): string {
    const { screen, palette } = this;
    const column = Math.max(this.nameWidth, displayWidth(name)) + GAP.length;
    const linesFrom = (indent: number) => (mustStayWhole(cell, name) ? [cell] : wrap(cell, screen - indent));
    const beside = linesFrom(column);
    if (beside.every((line) => column + displayWidth(line) <= screen))
      return palette.name(name) + " ".repeat(column - displayWidth(name)) + beside.join(`\n${" ".repeat(column)}`);
    return [palette.name(name), ...linesFrom(GAP.length)].join(`\n${GAP}`);
  }
}

// What a terminal may do to a cell that is too wide. Part of a number, a time, a path or an id would mislead.

/** An id or a name up to this length stays whole. It takes in a UUID and a commit's hash. */
const LONGEST_WORD = 40;
const NUMBER = /^[-+]?[\d.]+(e[-+]?\d+)?$/i;
const TIME = /^(\w+,? ){0,4}[\w/.-]*[ T:]?\d\d?:\d\d\S*( [A-Z\d+m-]\S*){0,3}$|^\w+,? \w+,? \d{4}$/;
/** With spaces in it, it must start as only a path does. */
const PATH = /^(?![[{])\S*[/\\.]\S*$|^(~|\.{0,2}|[a-z]:)[/\\]/i;
const PATH_COLUMN = /(path|file|filename|dir)$/i;

function mustStayWhole(cell: string, column: string): boolean {
  if (cell.length <= LONGEST_WORD && !cell.includes(" ")) return true;
  return PATH_COLUMN.test(column) || isNumberOrTime(cell) || isPath(cell);
}

function isNumberOrTime(cell: string): boolean {
  return NUMBER.test(cell) || (cell.length <= 2 * LONGEST_WORD && TIME.test(cell));
}

/** No system has a longer path, and the limit keeps the test quick. */
function isPath(cell: string): boolean {
  return cell.length <= 4096 && PATH.test(cell);
}

/** Ids differ at their ends, so one loses its middle. Text loses its end, but no part of a number or path there. */
function cut(cell: string, width: number): string {
  if (displayWidth(cell) <= width) return cell;
  if (/^(?![[{])[!-~]+$/.test(cell)) {
    const start = Math.floor(width / 3);
    return `${cell.slice(0, start)}…${cell.slice(cell.length - (width - start - 1))}`;
  }
  const kept = truncate(cell, width).slice(0, -1);
  const lastWord = /[\w.:/\\+-]*$/.exec(kept)?.[0] ?? "";
  const misleads = /[\d/\\]/.test(lastWord) && /[\w.:/\\+-]/.test(cell[kept.length]);
  return `${misleads ? kept.slice(0, -lastWord.length) : kept}…`;
}

/** Breaks text into lines after spaces, and JSON also after commas. A word that is wider than a line stays whole. */
function wrap(cell: string, width: number): string[] {
  const lines = [""];
  let used = 0;
  for (const word of cell.split(/^[[{]/.test(cell) ? /(?<=[ ,])/ : /(?<= )/)) {
    if (used > 0 && used + displayWidth(word.trimEnd()) > width) {
      lines.push("");
      used = 0;
    }
    lines[lines.length - 1] += word;
    used += displayWidth(word);
  }
  return lines.map((line) => line.trimEnd());
}

// The widths of a table's columns.

const GAP = "  ";
/** Text that is cut shorter than this says too little. */
const NARROWEST_TEXT = 12;

type Shown = Column & Measure;

function totalWidth(widths: readonly number[]): number {
  return widths.reduce((sum, width) => sum + width + GAP.length, -GAP.length);
}

function cappedAt(columns: readonly Shown[], cap: number): number[] {
  return columns.map(({ name, width, least }) => Math.max(displayWidth(name), 1, least, Math.min(width, cap)));
}

/** The widths with which all columns fit, if there are any. The widest text gives way first. */
function fit(columns: readonly Shown[], room: number): number[] | undefined {
  const fitsAt = (cap: number) => totalWidth(cappedAt(columns, cap)) <= room;
  if (fitsAt(Infinity)) return cappedAt(columns, Infinity);
  if (!fitsAt(NARROWEST_TEXT)) return undefined;
  let cap = NARROWEST_TEXT;
  while (fitsAt(cap + 1)) cap++;
  return cappedAt(columns, cap);
}

/** The first column gets what the others leave, and a last one of text a quarter. Some cells of both are wider. */
function fitHanging([first, ...others]: readonly Shown[], room: number): number[] | undefined {
  const quarter = Math.floor(room / 4);
  const widths = others.map((column, index) => {
    const isLastText = index === others.length - 1 && !column.isNumeric;
    return cappedAt([isLastText ? { ...column, least: 0 } : column], isLastText ? quarter : NARROWEST_TEXT)[0];
  });
  const left = room - totalWidth([0, ...widths]);
  if (left < displayWidth(first.name)) return undefined;
  const [needed] = cappedAt([first], left);
  const spare = Math.max(0, left - needed);
  return [left - spare, ...widths.map((width, index) => (index === widths.length - 1 ? width + spare : width))];
}

/** What a table must know of all the cells in a column before it can write the first. */
interface Measure {
  width: number;
  /** The width of the widest cell that must not be cut. */
  least: number;
  isNumeric: boolean;
}

class Measures implements Mergeable<Measure[]> {
  private byColumn: Measure[] = [];

  of(id: number): Measure {
    while (this.byColumn.length <= id) this.byColumn.push({ width: 0, least: 0, isNumeric: true });
    return this.byColumn[id];
  }

  save(): Measure[] {
    const { byColumn } = this;
    this.clear();
    return byColumn;
  }

  clear(): void {
    this.byColumn = [];
  }

  merge(saved: Measure[]): void {
    for (const [id, { width, least, isNumeric }] of saved.entries()) {
      const measure = this.of(id);
      measure.width = Math.max(measure.width, width);
      measure.least = Math.max(measure.least, least);
      measure.isNumeric &&= isNumeric;
    }
  }
}

// The shares and bars beside counts on a terminal.

const EIGHTHS = ["", "▏", "▎", "▍", "▌", "▋", "▊", "▉"];

const SHARE_WIDTH = "100.0%".length;

function shareOf(count: number, total: number): string {
  return total > 0 ? `${((100 * count) / total).toFixed(1)}%` : "";
}

/** The length is in columns. Even the shortest bar can be seen. */
function bar(length: number): string {
  const eighths = Math.max(1, Math.round(length * 8));
  return "█".repeat(eighths >> 3) + EIGHTHS[eighths & 7];
}
