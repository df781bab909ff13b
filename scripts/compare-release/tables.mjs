// Writes records as CSV and TSV, in the ways of programs and of spreadsheets.
import { inline } from "./records.mjs";

const ESCAPES = { "\t": "\\t", "\n": "\\n", "\r": "\\r", "\\": "\\\\" };

function cellsOf({ members }, prefix = "") {
  return members.flatMap(([name, value]) => {
    if (value.members) return cellsOf(value, `${prefix}${name}.`);
    const text = inline(value);
    return [[prefix + name, text.startsWith('"') ? JSON.parse(text) : text.replace(/^null$/, "")]];
  });
}

/** The first row is the header. */
function rowsOf(records, random) {
  const rows = records.map((record) => new Map(cellsOf(record)));
  const names = new Set();
  for (const row of rows) for (const name of row.keys()) names.add(name);
  return [[...names], ...rows.map((row) => [...names].map((name) => random.cell(row.get(name) ?? "")))];
}

function quoted(rows, separator = ",", end = "\n", quotesAll = false) {
  const needsQuotes = (cell) => quotesAll || cell.includes(separator) || /["\r\n]/.test(cell);
  const write = (cell) => (needsQuotes(cell) ? `"${cell.replaceAll('"', '""')}"` : cell);
  return rows.map((row) => row.map(write).join(separator) + end).join("");
}

export const csv = (records, random) => quoted(rowsOf(records, random));

export function tsv(records, random) {
  const write = (cell) => cell.replace(/[\t\n\r\\]/g, (character) => ESCAPES[character]);
  return rowsOf(records, random)
    .map((row) => `${row.map(write).join("\t")}\n`)
    .join("");
}

export const spreadsheetTsv = (records, random) => quoted(rowsOf(records, random), "\t", "\r\n");

export function spreadsheetCsv(records, random) {
  const separator = random.pick([",", ";", ";", "|"]);
  const start = random.pick(["", "\ufeff", "\ufeff", `sep=${separator}\r\n`, "Report for March\r\n\r\n"]);
  return start + quoted(rowsOf(records, random), separator, "\r\n", random.chance(0.3));
}

export function untidyCsv(records, random) {
  const [header, ...rows] = rowsOf(records, random);
  const spoil = (row) => random.pick([[], row.map(() => ""), row.slice(0, -1), [...row, "more"]]);
  const names = header.map((name) => (name === "day" ? random.pick(["day", "msg", "", "Day (UTC)"]) : name));
  const total = random.maybe(0.3, ["Total", ...header.slice(1).map(() => "1,5")]);
  return quoted([names, ...rows.map((row) => (random.chance(0.05) ? spoil(row) : row)), ...total]);
}
