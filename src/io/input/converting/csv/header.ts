// Makes the columns of a CSV file from its header, and tells what is unusual about it.

import { Failure } from "../../../../base/failure";
import { shorten } from "../../../../base/wording";
import { bytesOf, type ConversionSetup, quoted, refuseWebPage } from "../conversion";
import type { CsvRow, Layout } from "./layout";
import type { CsvColumns } from "./splitter";

export interface CsvHeader extends Pick<CsvColumns, "named"> {
  readonly names: readonly string[];
}

/** In characters. It is enough for one name 10,000 times. */
const MOST_MADE_UP = 50_000_000;

const OTHER_KINDS: readonly (readonly [start: RegExp, text: string, hint: string])[] = [
  [/^\s*(\[\s*)?\{\s*"/, "this looks like JSON, not CSV", "read it with --from json or --from ndjson"],
  [/^\s*```/, "this line is a Markdown code fence", "remove the lines that start with ```"],
  [/^[^\r\n]*\0/, "this is binary data, not CSV", "save the sheet as CSV, or name the encoding with --encoding"],
];

export function refuseOtherKinds(head: Buffer, label: string): void {
  const start = head.toString("latin1", 0, 256);
  refuseWebPage(start, label);
  const [, text, hint] = OTHER_KINDS.find(([pattern]) => pattern.test(start)) ?? [];
  if (text) throw new Failure(text, { place: `${label}:1`, hint });
}

export function readHeader(
  { cells, line }: CsvRow,
  { titles, dialect, firstRecord }: Layout,
  setup: ConversionSetup,
): CsvHeader {
  const { label, reporter } = setup;
  const place = `${label}:${line}`;
  if (setup.names) return widened({ names: setup.names, named: setup.names.length }, setup.isRagged ? 0 : cells.length);
  if (cells.length === 0) {
    throw new Failure("a quote in the header is not closed, or has text after it", {
      place,
      hint: 'quote the whole name, and write a quote in it as ""',
    });
  }
  if (titles.length > 0) {
    const title = shorten(titles[0].cells.join(dialect.separator).replace(/[\s,;|]+$/, ""), 40);
    reporter.advise({
      place: `${label}:${titles[0].line}`,
      text: `skipped the title "${title}"${titles.length > 1 ? `, ${titles.length} rows in all` : ""}, and took line ${line} as the header`,
    });
  }
  if (looksLikeData(cells, firstRecord?.cells)) {
    reporter.advise({
      place,
      text: `the header "${shorten(cells.join(dialect.separator), 40)}" looks like a row of data`,
      hint: "if the file has no header, name its columns, as in --names id,name",
    });
  }
  // Where the columns are lined up with spaces, those are no part of the names.
  const isPadded = cells.length > 1 && cells.slice(0, -1).every((cell) => cell.endsWith(" "));
  const written = isPadded ? cells.map((cell) => cell.trim()) : cells;
  const names = distinct(written);
  const named = Math.max(1, written.findLastIndex((cell) => cell !== "") + 1);
  const oddity = oddityOf(written, names, named);
  if (oddity) reporter.advise({ place, text: oddity });
  return { names, named };
}

/** With so many columns. Those that it adds are called `column4` and so on. */
export function widened({ names, named }: CsvHeader, width: number): CsvHeader {
  const added = Array.from(
    { length: Math.max(0, width - names.length) },
    (_, index) => `column${names.length + index + 1}`,
  );
  const all = distinct([...names, ...added]);
  return { names: all, named: named === names.length ? all.length : named };
}

/** What a name seldom is. Years do name columns, so they count only above other years. */
const VALUE_KINDS = [
  /^(19|20)\d\d$/,
  /^[-+]?\d[\d.,]*$/,
  /^\d+[-/.:]\d+[-/.:]\d/,
  /^(true|false)$/i,
  /^\S+@\S+\.\w+$/,
  /^https?:\/\//,
];

/** Some cell is a value, and each is of the same kind as the cell below it. */
function looksLikeData(cells: readonly string[], below: readonly string[] | undefined): boolean {
  const kindOf = (cell: string) => VALUE_KINDS.findIndex((kind) => kind.test(cell.trim()));
  const kinds = cells.map(kindOf);
  if (below === undefined) return kinds.some((kind) => kind > 0);
  const hasValue = kinds.some((kind, column) => kind >= 0 && below[column]);
  return hasValue && kinds.every((kind, column) => !below[column] || !cells[column] || kindOf(below[column]) === kind);
}

/** The first column is always kept, since a row of totals is known by it. */
export function csvColumnsOf({ names, named }: CsvHeader, kept?: readonly string[]): CsvColumns {
  const prefixOf = (name: string, column: number) => {
    if (column === 0) return `{${quoted(name)}:`;
    return kept && !kept.includes(name) ? "" : `,${quoted(name)}:`;
  };
  return { named, prefixes: names.map(prefixOf).map(bytesOf) };
}

function oddityOf(written: readonly string[], names: readonly string[], named: number): string | undefined {
  const renamed = written.findIndex((cell, column) => cell !== "" && cell !== names[column]);
  if (renamed !== -1) {
    const [before, after] = [written[renamed], names[renamed]].map((name) => shorten(name));
    return `the name "${before}" is in the header twice, so the later column is "${after}"`;
  }
  const unnamed = written.indexOf("", 1);
  if (unnamed !== -1 && unnamed < named) {
    return `the header has no name for column ${unnamed + 1}; if it takes two rows, remove the upper one`;
  }
  const spaced = written.find((cell) => cell !== cell.trim());
  return spaced && `the name "${shorten(spaced)}" in the header has white space around it, which a path must have too`;
}

/**
 * A name that is taken gets a trailing `_`, and a second unnamed column is named by its position: `_5`. Names that
 * each have one more `_` grow with the square of their number, so past a limit they get their position too: `c_10500`.
 */
function distinct(cells: readonly string[]): string[] {
  const [written, used] = [new Set(cells), new Set<string>()];
  const latestNames = new Map<string, string>();
  let madeUp = 0;
  return cells.map((cell, column) => {
    const isNumbered = used.has(cell) && (cell === "" || madeUp > MOST_MADE_UP);
    let name = isNumbered ? `${cell}_${column + 1}` : (latestNames.get(cell) ?? cell);
    while (used.has(name) || (name !== cell && written.has(name))) {
      name += "_";
      madeUp += name.length;
    }
    used.add(name);
    latestNames.set(cell, name);
    return name;
  });
}
