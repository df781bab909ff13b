// Makes NDJSON of CSV and TSV, a piece at a time.

import { KIB, MIB } from "../../../../base/units";
import { Ascii } from "../../../../kernel/ascii";
import { Limit } from "../../../../kernel/layout";
import type { Pieces } from "../../pieces";
import { Backlog } from "../backlog";
import { type ConversionSetup, type Convert, withoutByteOrderMark } from "../conversion";
import { readHeader, refuseOtherKinds } from "./header";
import { type Layout, type LayoutClues, layoutOf } from "./layout";
import { RowConverter } from "./rows";

/** The kernel is given this much at a time, unless a row is longer. */
const STRETCH = 256 * KIB;
/** The header is looked for in the first of these amounts that shows it. */
const LOOKS = [4 * KIB, 64 * KIB, MIB, 16 * MIB];
const LINE_FEED = Buffer.from("\n");

/** Undefined if it needs more of the text, which must have no byte order mark. */
export function findLayout(head: Buffer, isWhole: boolean, clues: LayoutClues): Layout | undefined {
  for (const length of LOOKS) {
    if (head.length < length) return layoutOf(isWhole ? Buffer.concat([head, LINE_FEED]) : head, isWhole, clues);
    const layout = layoutOf(head.subarray(0, length), length === LOOKS.at(-1), clues);
    if (layout) return layout;
  }
  return undefined;
}

export const convertCsv: Convert = (pieces, setup) => convert(pieces, setup, false);
export const convertTsv: Convert = (pieces, setup) => convert(pieces, setup, true);

async function* convert(pieces: Pieces, setup: ConversionSetup, isTsv: boolean): Pieces {
  const text = new Text(pieces);
  const { backlog } = text;
  try {
    let layout: Layout | undefined;
    while (!layout) {
      await text.readMore();
      layout = findLayout(withoutByteOrderMark(backlog.bytes), text.hasEnded, { ...setup, isTsv });
    }
    backlog.drop(backlog.length - withoutByteOrderMark(backlog.bytes).length);
    refuseOtherKinds(backlog.bytes, setup.label);
    const { header, dialect } = layout;
    if (!header) return;
    const rows = new RowConverter(dialect, readHeader(header, layout, setup), header.nextLine, setup);
    text.drop(Math.min(header.end, backlog.length));
    const json = convertRows(text, rows);
    // The header is an empty array, so that a file with no rows is an empty collection, and one row is no lone record.
    yield Buffer.from((setup.isWhole ? "[" : "[]") + "\n".repeat(header.nextLine - 1));
    yield* setup.isWhole ? asElements(json) : json;
  } finally {
    await pieces.return?.();
  }
}

async function* convertRows(text: Text, rows: RowConverter): Pieces {
  const { backlog } = text;
  for (let stretch = STRETCH; ; ) {
    const isAll = backlog.length <= stretch;
    const { json, length } = rows.convert(backlog.bytes.subarray(0, stretch), isAll && text.hasEnded);
    if (length > 0) {
      text.drop(length);
      stretch = STRETCH;
      yield json;
    } else if (!isAll) stretch *= 2;
    else if (text.hasEnded) return rows.finish();
    else if (backlog.length > Limit.RecordBytes) throw rows.tooLarge();
    else await text.readMore();
  }
}

/** Puts commas between the rows, and closes their array. */
async function* asElements(rows: Pieces): Pieces {
  let count = 0;
  for await (const json of rows) {
    yield Buffer.from(
      json.toString("latin1").replace(/^\{/gm, () => (count++ === 0 ? "{" : ",{")),
      "latin1",
    );
  }
  yield Buffer.from("]");
}

/** The text that is not yet converted. Its last line always ends, and a CR LF is never left half. */
class Text {
  readonly backlog = new Backlog();
  hasEnded = false;
  private followsReturn = false;

  constructor(private readonly pieces: Pieces) {}

  /** Each try reads an unfinished row from its start, so a long one must double before the next. */
  async readMore(): Promise<void> {
    const { backlog } = this;
    const wanted = backlog.length < STRETCH ? backlog.length : Math.min(2 * backlog.length, Limit.RecordBytes);
    while (backlog.length <= wanted && !this.hasEnded) {
      const next = await this.pieces.next();
      this.hasEnded = next.done ?? false;
      const piece = next.done ? LINE_FEED : next.value;
      if (piece.length === 0) continue;
      backlog.add(this.followsReturn && piece[0] === Ascii.LineFeed ? piece.subarray(1) : piece);
      this.followsReturn = false;
    }
  }

  drop(length: number): void {
    const { backlog } = this;
    const { bytes } = backlog;
    const endsWithReturn = bytes[length - 1] === Ascii.CarriageReturn;
    this.followsReturn = endsWithReturn && length === bytes.length;
    backlog.drop(endsWithReturn && bytes[length] === Ascii.LineFeed ? length + 1 : length);
  }
}
