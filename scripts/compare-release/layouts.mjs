// The ways to write records into a file. `options` are what a reader of such a file would give.
import { array, indented, inline, makeOddValue, object } from "./records.mjs";
import { csv, spreadsheetCsv, spreadsheetTsv, tsv, untidyCsv } from "./tables.mjs";

const BAD_LINES = ["404 not found", "[INFO] starting", '{"id":', '{"msg":"cut', "{'id':1}", "}", '{"id":1,}'];
const ERROR_BODIES = ['{"error":"rate limited"}', '{"message":"Not Found","status":404}', '{"errors":[]}'];

const lines = (texts, end = "\n") => texts.map((text) => text + end).join("");
const compact = (records) => records.map((record) => inline(record));
const wrap = (collection) =>
  object([
    ["kind", '"List"'],
    ["data", object([["rows", collection]])],
    ["next", "null"],
  ]);

function dirty(records, random) {
  const share = Math.min(0.2, 30 / records.length);
  const spoil = (line) => random.pick([`web-1  | ${line}`, line.slice(0, -9), `\n${line}`, random.pick(BAD_LINES)]);
  return lines(compact(records).map((line) => (random.chance(share) ? spoil(line) : line)));
}

/** The byte lies late in the file, where another thread is likely to meet it. */
function withStrayByte(records) {
  const data = Buffer.from(lines(compact(records)));
  const name = '"service":"';
  const at = data.indexOf(name, Math.floor(data.length * 0.8));
  if (at !== -1) data[at + name.length] = 0xe9;
  return data;
}

function jsonc(records) {
  const items = records.map((record, index) => `  ${indented(record, "  ", "  ")}, /* number ${index} */`);
  return `// exported\n[\n${lines(items)}]\n`;
}

/** Each comment names the member that it belongs to. */
function commentedRecord([{ members }], random) {
  const texts = members.map(([name, value]) => {
    const above = random.chance(0.4) ? `  // above ${name}\n` : "";
    const beside = random.chance(0.4) ? ` // beside ${name}` : "";
    return `${above}  "${name}": ${indented(value, "  ", "  ")},${beside}`;
  });
  return `{\n${lines(texts)}}\n`;
}

/** A list of mappings whose values are in flow style. YAML takes no name twice. */
function yaml(records) {
  const mapping = ({ members }) =>
    [...new Map(members.map(([name, value]) => [JSON.parse(`"${name}"`), value]))]
      .map(([name, value]) => `${name}: ${inline(value, " ")}`)
      .join("\n  ");
  return lines(records.map((record) => `- ${mapping(record)}`));
}

function collections(records) {
  const half = (part) => object([["rows", array(records.filter((_, index) => index % 2 === part))]]);
  return indented(object([0, 1].map((part) => [`part${part}`, half(part)])));
}

const CSV = { extensions: [".csv"], from: "csv", needsFromInPipe: true, isTable: true };
const TSV = { ...CSV, extensions: [".tsv"], from: "tsv" };
const LINES = [".ndjson", ".jsonl", ".log", ".json"];
const DOCUMENT = [".json", ".json", ".txt"];
const AT = [["at", "data.rows"]];

export const LAYOUTS = {
  ndjson: { extensions: LINES, from: "ndjson", write: (records) => lines(compact(records)) },
  "spaced CRLF": {
    extensions: LINES,
    from: "ndjson",
    write: (records) => `\ufeff${records.map((record) => ` ${inline(record, " ")}`).join("\r\n")}`,
  },
  "RFC 7464": { extensions: [".json"], write: (records) => lines(compact(records).map((line) => `\x1e${line}`)) },
  "UTF-16": { extensions: LINES, write: (records) => Buffer.from(`\ufeff${lines(compact(records))}`, "utf16le") },
  latin1: { extensions: LINES, options: [["encoding", "latin1"]], write: withStrayByte },
  "stray byte": { extensions: LINES, write: withStrayByte },
  dirty: { extensions: LINES, isDirty: true, write: dirty },
  "odd values": {
    extensions: LINES,
    from: "ndjson",
    write: (records, random) =>
      lines(compact(records).map((line) => (random.chance(0.3) ? makeOddValue(random) : line))),
  },
  documents: { extensions: DOCUMENT, write: (records) => lines(records.map((record) => indented(record))) },
  "one-line array": { extensions: DOCUMENT, from: "json", write: (records) => inline(array(records)) },
  "pretty array": {
    extensions: DOCUMENT,
    from: "json",
    write: (records, random) => `${indented(array(records), random.pick(["  ", "    ", "\t"]))}\n`,
  },
  pages: {
    extensions: DOCUMENT,
    write: (records) => lines(compact([records.slice(0, 3), records.slice(3)].map(array))),
  },
  "cut array": { extensions: DOCUMENT, write: (records) => inline(array(records)).slice(0, -20) },
  jsonc: { extensions: [".jsonc"], from: "jsonc", needsFromInPipe: true, write: jsonc },
  wrapper: { extensions: DOCUMENT, from: "json", options: AT, write: (records) => inline(wrap(array(records))) },
  "wrapped object": {
    extensions: DOCUMENT,
    options: AT,
    write: (records) => indented(wrap(object(records.map((record, index) => [`key${index}`, record])))),
  },
  "one record": { extensions: DOCUMENT, from: "json", write: (records) => `${indented(records[0])}\n` },
  "commented record": { extensions: [".jsonc"], from: "jsonc", needsFromInPipe: true, write: commentedRecord },
  collections: { extensions: DOCUMENT, options: [["at", "*.rows"]], write: collections },
  yaml: { extensions: [".yaml", ".yml"], from: "yaml", needsFromInPipe: true, write: yaml },
  csv: { ...CSV, write: csv },
  "spreadsheet csv": { ...CSV, write: spreadsheetCsv },
  "untidy csv": { ...CSV, isDirty: true, write: untidyCsv },
  tsv: { ...TSV, write: tsv },
  "spreadsheet tsv": { ...TSV, write: spreadsheetTsv },
  "error body": { extensions: DOCUMENT, write: (_, random) => random.pick(ERROR_BODIES) },
  empty: { extensions: LINES, write: (_, random) => random.pick(["", "\n", "[]"]) },
};
