// Lays out the items of a collection that has gained, lost or moved some. Each old one brings its comments along.
import type { Piece, Range, YamlChange } from "./pieces";
import { textOfPieces } from "./pieces";
import type { YamlItem, YamlSource } from "./source";

/** An item of the new collection. */
export interface Entry {
  /** The position of the old item that it is. */
  readonly old: number | undefined;
  /** From the start of its key or dash to its end, or for a block to the end of that line. */
  readonly pieces: readonly Piece[];
}

/** For a block, and for a flow collection whose items each begin a line. `floor` is where its parent's text ends. */
export function layOutLines(
  source: YamlSource,
  items: readonly YamlItem[],
  entries: readonly Entry[],
  floor: number,
  isFlow: boolean,
): YamlChange {
  const { text, newline } = source;
  const isInline = !source.beginsLine(items[0].start);
  const indent = " ".repeat(source.columnOf(items[0].start));
  const ends = items.map(({ end }) => source.endOfComments(end, indent.length));
  const starts = items.map(({ start }, index) =>
    index === 0 && isInline ? start : source.startOfComments(start, index === 0 ? floor : ends[index - 1]),
  );
  /** The blank lines, and the comments that belong to no item, before each. */
  const gaps = items.map(
    (_, index): Range => [index === 0 ? starts[0] : text.indexOf("\n", ends[index - 1]) + 1, starts[index]],
  );
  const hasComment = (index: number) => text.slice(...gaps[index]).includes("#");
  const hasLastComma = isFlow && /^\s*,/.test(text.slice(items[items.length - 1].end, ends[items.length - 1]));

  const kept = new Set(entries.map(({ old }) => old));
  /** The gaps of items that have gone, which pass to the old item after them. */
  const gapsBefore = (old: number): Range[] => {
    let first = old;
    while (first > 0 && !kept.has(first - 1)) first--;
    const run = Array.from({ length: old - first + 1 }, (_, index) => first + index).filter(
      (index) => index < items.length,
    );
    const commented = run.filter(hasComment);
    const blank = run.findLast((index) => gaps[index][0] < gaps[index][1]);
    const wantsBlank = commented.length === 0 && blank !== undefined && first > 0 && old < items.length;
    return (wantsBlank ? [blank] : commented).map((index) => gaps[index]);
  };

  const lines = entries.map(({ old, pieces }, position): Piece[] => {
    const comma = isFlow && (hasLastComma || position < entries.length - 1) ? "," : "";
    if (old === undefined) return [indent, ...pieces, comma];
    const { start, end } = items[old];
    const rest: Piece[] = isFlow
      ? [comma, [end + (/^\s*,/.exec(text.slice(end, ends[old]))?.[0].length ?? 0), ends[old]]]
      : [];
    const before = position === 0 ? gapsBefore(old).filter((gap) => text.slice(...gap).includes("#")) : gapsBefore(old);
    return [...before, old === 0 && isInline ? indent : [starts[old], start], ...pieces, ...rest];
  });
  const pieces = lines.flatMap((line, position) => (position === 0 ? line : [newline, ...line]));
  for (const gap of gapsBefore(items.length)) pieces.push(newline, text.slice(...gap).trimEnd());
  // After a dash, the first line has its indentation already.
  const first = isInline
    ? pieces.splice(0, lines[0].length - entries[0].pieces.length - Number(entries[0].old === undefined))
    : [];
  return { start: starts[0], end: ends[items.length - 1], pieces: [textOfPieces(text, first).trimStart(), ...pieces] };
}

/** For a flow collection with no comments inside. */
export function layOutFlow({ text }: YamlSource, items: readonly YamlItem[], entries: readonly Entry[]): YamlChange {
  const separatorAfter = (old: number) => text.slice(items[old].end, items[old + 1].start);
  const usual = items.length > 1 ? separatorAfter(0) : ", ";
  const pieces = entries.flatMap(({ old, pieces }, position) => {
    const follows = position > 0 && old !== undefined && entries[position - 1].old === old - 1;
    return position === 0 ? pieces : [follows ? separatorAfter(old - 1) : usual, ...pieces];
  });
  return { start: items[0].start, end: items[items.length - 1].end, pieces };
}
