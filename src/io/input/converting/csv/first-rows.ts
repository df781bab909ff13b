import { CsvOption, CsvStop } from "../../../../kernel/csv-layout";
import { decode } from "../../../../kernel/utf8";
import { type Dialect, Splitter } from "./splitter";

/** A control character takes six bytes in JSON. */
const MOST_GROWTH = 6;

export interface Row {
  /** Empty if its quotes are wrong. */
  readonly cells: readonly string[];
  /** Where it starts, from 1. */
  readonly line: number;
  readonly followsEmptyRow: boolean;
  /** The offset after it, and the line there. */
  readonly end: number;
  readonly nextLine: number;
}

/** Up to `count` rows that have arrived whole and are not empty. */
export function firstRows(text: Buffer, dialect: Dialect, count: number): Row[] {
  // With no columns, every row has the wrong length, and so the kernel stops at each.
  const splitter = new Splitter(text, dialect, { prefixes: [], named: 0 });
  const rows: Row[] = [];
  try {
    for (let isAfterEmpty = false; rows.length < count; ) {
      const linesBefore = splitter.lines;
      splitter.json.clear();
      const stop = splitter.convert(MOST_GROWTH * (text.length + 1));
      const line = splitter.lines + 1;
      isAfterEmpty ||= splitter.lines > linesBefore;
      const { rowJson, isBlank } = splitter;
      const cells: string[] = stop === CsvStop.WrongLength ? JSON.parse(`[${decode(rowJson, 1, rowJson.length)}]`) : [];
      if (stop === CsvStop.WrongLength) splitter.skipRow();
      else if ((stop === CsvStop.Starved && !(dialect.options & CsvOption.IsLast)) || !splitter.skipLine()) break;
      if (!isBlank)
        rows.push({ cells, line, followsEmptyRow: isAfterEmpty, end: splitter.at, nextLine: splitter.lines + 1 });
      isAfterEmpty = isBlank;
    }
    return rows;
  } finally {
    splitter.release();
  }
}
