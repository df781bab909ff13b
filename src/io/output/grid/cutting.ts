// What a terminal may do to a cell that is too wide. Part of a number, a time, a path or an id would mislead.

import { displayWidth, truncate } from "../../../base/display-width";

/** An id or a name up to this length stays whole. It takes in a UUID and a commit's hash. */
const LONGEST_WORD = 40;
const NUMBER = /^[-+]?[\d.]+(e[-+]?\d+)?$/i;
const TIME = /^(\w+,? ){0,4}[\w/.-]*[ T:]?\d\d?:\d\d\S*( [A-Z\d+m-]\S*){0,3}$|^\w+,? \w+,? \d{4}$/;
/** With spaces in it, it must start as only a path does. */
const PATH = /^(?![[{])\S*[/\\.]\S*$|^(~|\.{0,2}|[a-z]:)[/\\]/i;
const PATH_COLUMN = /(path|file|filename|dir)$/i;

export function mustStayWhole(cell: string, column: string): boolean {
  if (cell.length <= LONGEST_WORD && !cell.includes(" ")) return true;
  return PATH_COLUMN.test(column) || isFigure(cell) || isPath(cell);
}

function isFigure(cell: string): boolean {
  return NUMBER.test(cell) || (cell.length <= 2 * LONGEST_WORD && TIME.test(cell));
}

/** No system has a longer path, and the limit keeps the test quick. */
function isPath(cell: string): boolean {
  return cell.length <= 4096 && PATH.test(cell);
}

/** Ids differ at their ends, so one loses its middle. Text loses its end, but no part of a number or path there. */
export function cut(cell: string, width: number): string {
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
export function wrap(cell: string, width: number): string[] {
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
