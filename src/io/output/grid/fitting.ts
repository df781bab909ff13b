// The widths of a table's columns.

import { displayWidth } from "../../../base/display-width";
import type { Column } from "./grid-format";
import type { Measure } from "./measures";

export const GAP = "  ";
/** Text that is cut shorter than this says too little. */
const NARROWEST_TEXT = 12;

export type Shown = Column & Measure;

export function totalWidth(widths: readonly number[]): number {
  return widths.reduce((sum, width) => sum + width + GAP.length, -GAP.length);
}

function cappedAt(columns: readonly Shown[], cap: number): number[] {
  return columns.map(({ name, width, least }) => Math.max(displayWidth(name), 1, least, Math.min(width, cap)));
}

/** The widths with which all columns fit, if there are any. The widest text gives way first. */
export function fit(columns: readonly Shown[], room: number): number[] | undefined {
  const fitsAt = (cap: number) => totalWidth(cappedAt(columns, cap)) <= room;
  if (fitsAt(Infinity)) return cappedAt(columns, Infinity);
  if (!fitsAt(NARROWEST_TEXT)) return undefined;
  let cap = NARROWEST_TEXT;
  while (fitsAt(cap + 1)) cap++;
  return cappedAt(columns, cap);
}

/** The first column gets what the others leave, and a last one of text a quarter. Some cells of both are wider. */
export function fitHanging([first, ...others]: readonly Shown[], room: number): number[] | undefined {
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
