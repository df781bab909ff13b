// CSV and TSV.

import { rawTextOf } from "../../json/raw-text";
import { isNil, Kind, kindOf } from "../../json/value";
import type { GridFormat } from "./grid-writer";

/** Gets a text that a spreadsheet would run as a formula, and returns what to write. */
export type FormulaGuard = (text: string) => string;

const FORMULA = /^(?![+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?$)[=+\-@\t\r]/;
const TSV_ESCAPES: Readonly<Record<string, string>> = { "\t": "\\t", "\n": "\\n", "\r": "\\r", "\\": "\\\\" };

function delimited(
  encode: (text: string) => string,
  join: (cells: string[]) => string,
  guard: FormulaGuard,
): GridFormat {
  const encodeText = (text: string) => encode(FORMULA.test(text) ? guard(text) : text);
  return {
    cell: (value) => (isNil(value) ? "" : (kindOf(value) === Kind.String ? encodeText : encode)(rawTextOf(value))),
    begin: (columns) => ({ header: [join(columns.map(({ name }) => encodeText(name)))], row: join }),
  };
}

export function csvFormat(guard: FormulaGuard): GridFormat {
  const quote = (text: string) => (/[",\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text);
  // Readers skip a blank line, so a lone empty cell is quoted.
  return delimited(quote, (cells) => cells.join(",") || '""', guard);
}

export function tsvFormat(guard: FormulaGuard): GridFormat {
  const escapeCell = (text: string) => text.replace(/[\t\n\r\\]/g, (character) => TSV_ESCAPES[character]);
  return delimited(escapeCell, (cells) => cells.join("\t"), guard);
}
