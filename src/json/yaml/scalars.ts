// Spells scalars so that YAML 1.1 and 1.2 both read them as the JSON that they were.

import type { Scalar } from "yaml";
import { unicodeEscape } from "../../base/wording";

/** YAML allows these only as escapes, or 1.1 takes them for line breaks. JSON does not escape them. */
const UNPRINTABLE = /[\x7f-\x9f\u2028\u2029\ufeff\ufffe\uffff]/g;
/** Those, and the controls but for tabs and line feeds. */
const NEEDS_ESCAPE = /[^\t\n -~\xa0-\u2027\u202a-\ufefe\uff00-\ufffd]/;

/** Without quotes, a reader would take a part of such a text for syntax. */
const SYNTAX = /^[ ,[\]{}#&*!|>'"%@`]|^[?-]( |$)|^---|^\.\.\.|: | #|[ :]$|\t/;
/** Likewise between brackets or braces. PyYAML and libyaml are strictest about `:` and `?`. */
const SYNTAX_IN_FLOW = /^:|[?,[\]{}]/;

/** Without quotes, some reader of either version would take these for another type. */
const OTHER_TYPES = [
  /|~|[Nn]ull|NULL/,
  /[YyNn]|[Yy]es|YES|[Nn]o|NO|[Tt]rue|TRUE|[Ff]alse|FALSE|[Oo]n|ON|[Oo]ff|OFF/,
  // With two points between digits it is a version, and no number to any reader.
  /(?!\d+(\.\d+){2,}$)[-+]?([\d.][\d_.:]*([eE][-+]?\d+)?|[eE][-+]?\d+)/,
  /[-+]?0[box][\da-fA-F_]+/,
  /[-+]?\.(inf|Inf|INF)|\.(nan|NaN|NAN)/,
  /\d{4}-\d\d?-\d\d?([Tt\s].*)?/,
  // The keys for merging and for a default value.
  /<<|=/,
];
const OTHER_TYPE = new RegExp(`^(?:${OTHER_TYPES.map(({ source }) => source).join("|")})$`);

/** A text on one line, in quotes if it needs them. */
export function inlineString(text: string, isInFlow: boolean, wanted?: Scalar.Type): string {
  if (wanted === "QUOTE_DOUBLE" || needsEscapes(text) || text.includes("\n")) return doubleQuoted(text);
  if (wanted === "QUOTE_SINGLE") return `'${text.replaceAll("'", "''")}'`;
  const needsQuotes = SYNTAX.test(text) || OTHER_TYPE.test(text) || (isInFlow && SYNTAX_IN_FLOW.test(text));
  return needsQuotes ? doubleQuoted(text) : text;
}

/** A text as a block whose lines begin at a column. Undefined if it is better, or can only be, written on one line. */
export function blockString(text: string, column: number, wanted?: Scalar.Type): string | undefined {
  const isWanted = wanted === "BLOCK_LITERAL" || wanted === "BLOCK_FOLDED";
  if (!isWanted && (wanted === "QUOTE_DOUBLE" || !text.includes("\n"))) return undefined;
  // Readers take the indentation from the first line, and differ on a last line of blanks.
  if (!/^\S/.test(text) || /\n[\t ]+$/.test(text) || needsEscapes(text)) return undefined;
  const style = wanted === "BLOCK_FOLDED" && !/\n[^\n]/.test(text) ? ">" : "|";
  const lines = `\n${text.replace(/\n$/, "")}`.replace(/\n(?=[^\n])/g, `\n${" ".repeat(column)}`);
  return style + chompingOf(text) + lines;
}

/** Tells a reader whether the text ends with no line break, one or more. */
function chompingOf(text: string): string {
  if (!text.endsWith("\n")) return "-";
  return endsInBlankLine(text) ? "+" : "";
}

export function endsInBlankLine(text: string): boolean {
  return /\n[\t ]*\n$/.test(text);
}

function needsEscapes(text: string): boolean {
  return NEEDS_ESCAPE.test(text) || !text.isWellFormed();
}

function doubleQuoted(text: string): string {
  return JSON.stringify(text).replace(UNPRINTABLE, unicodeEscape);
}

/** YAML 1.1 knows an exponent only after a point, and with a sign. */
export function numberText(json: string): string {
  if (!/[eENI]/.test(json)) return json;
  if (/NaN|Infinity/.test(json)) return json.replace("NaN", ".nan").replace("Infinity", ".inf");
  return json.replace(
    /^(-?\d+)(\.\d+)?([eE])([-+]?)/,
    (_, whole, fraction = ".0", e, sign) => whole + fraction + e + (sign || "+"),
  );
}
