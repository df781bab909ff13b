// A changed text as a list of pieces, so that what stays of the old one is known without comparing the two.

export type Range = readonly [start: number, end: number];

/** New text, or a stretch of the old. */
export type Piece = string | Range;

/** What takes the place of a stretch of the old text. */
export interface YamlChange {
  readonly start: number;
  readonly end: number;
  readonly pieces: readonly Piece[];
}

/** A stretch with some changes inside it, which are in order. */
export function withChanges(start: number, end: number, changes: readonly (YamlChange | undefined)[]): Piece[] {
  const pieces: Piece[][] = [];
  let copied = start;
  for (const change of changes) {
    if (!change) continue;
    pieces.push([[copied, change.start], ...change.pieces]);
    copied = change.end;
  }
  return [...pieces.flat(), [copied, Math.max(copied, end)]];
}

export function textOfPieces(text: string, pieces: readonly Piece[]): string {
  return pieces.map((piece) => (typeof piece === "string" ? piece : text.slice(...piece))).join("");
}

/** The replacements that make the pieces of the text, in order. A stretch that has moved back is written anew. */
export function* replacementsFor(
  text: string,
  pieces: readonly Piece[],
): Generator<[start: number, end: number, text: string]> {
  let [copied, inserted] = [0, ""];
  for (const piece of [...pieces, undefined]) {
    if (typeof piece === "string" || (piece && (piece[0] < copied || piece[0] === piece[1]))) {
      inserted += textOfPieces(text, [piece]);
      continue;
    }
    const [start, end] = piece ?? [text.length, text.length];
    if (inserted !== text.slice(copied, start)) yield [copied, start, inserted];
    [copied, inserted] = [end, ""];
  }
}
