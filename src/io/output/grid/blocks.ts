// Rows that are too wide for the terminal, each as a block of `name value` lines.

import { displayWidth } from "../../../base/display-width";
import type { Palette } from "../../../base/palette";
import { mustStayWhole, wrap } from "./cutting";
import { GAP } from "./fitting";

export type Field = readonly [name: string, cell: string];

export class Blocks {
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
