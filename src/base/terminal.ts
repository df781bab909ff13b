// Text on a terminal: its colours, and how wide it is.

import { loadChalk, loadStringWidth } from "./libraries";
import { isPrintableAscii } from "./wording";

type Paint = (text: string) => string;

/** Colours by what they mean. */
export interface Palette {
  readonly isPlain: boolean;
  readonly name: Paint;
  readonly string: Paint;
  readonly number: Paint;
  readonly word: Paint;
  readonly strong: Paint;
  readonly faint: Paint;
  readonly good: Paint;
  readonly doubtful: Paint;
  readonly bad: Paint;
  readonly marked: Paint;
}

const plain: Paint = (text) => text;

/** The codes that a paint puts before and after its text. */
export function codesOf(paint: Paint): { readonly before: string; readonly after: string } {
  const [before, after] = paint("\0").split("\0");
  return { before, after };
}

export const NO_COLOURS: Palette = {
  isPlain: true,
  name: plain,
  string: plain,
  number: plain,
  word: plain,
  strong: plain,
  faint: plain,
  good: plain,
  doubtful: plain,
  bad: plain,
  marked: plain,
};

export function colours(): Palette {
  const chalk = new (loadChalk().Chalk)({ level: 1 });
  return {
    isPlain: false,
    name: chalk.blue.bold,
    string: chalk.green,
    number: chalk.cyan,
    word: chalk.magenta,
    strong: chalk.bold,
    faint: chalk.dim,
    good: chalk.green,
    doubtful: chalk.yellow,
    bad: chalk.red.bold,
    marked: chalk.inverse,
  };
}

// biome-ignore lint/suspicious/noControlCharactersInRegex: a colour code starts with the escape character.
export const COLOUR_CODES = /\x1b\[[\d;:]*[mk]/gi;

export function withoutColourCodes(text: string): string {
  return text.replace(COLOUR_CODES, "");
}

// Characters that are graphemes by themselves, which spares most text being split into those.
/** Latin, Greek and Cyrillic without combining marks, and dashes and quotes. */
const NARROW = String.raw` -~\xa0-\xac\xaf-\u02ff\u0370-\u0482\u2010-\u2027`;
/** Chinese, Japanese and Korean, with their punctuation. */
const WIDE = String.raw`\u3000-\u3029\u3041-\u3096\u30a0-\u30ff\u4e00-\u9fff\uac00-\ud7a3\uff01-\uff60`;
const SIMPLE_TEXT = new RegExp(`^[${NARROW}${WIDE}]*$`);
const FIRST_WIDE = 0x3000;

/** The columns that printable text takes on a terminal. */
export function displayWidth(text: string): number {
  if (!SIMPLE_TEXT.test(text)) return piecesOf(text).reduce((sum, piece) => sum + loadStringWidth().default(piece), 0);
  let width = text.length;
  for (let index = 0; index < text.length; index++) if (text.charCodeAt(index) >= FIRST_WIDE) width++;
  return width;
}

/** Cuts text to a width, between whole characters, and marks the cut. */
export function truncate(text: string, width: number): string {
  if (isPrintableAscii(text)) return text.length <= width ? text : `${text.slice(0, width - 1)}…`;
  if (displayWidth(text) <= width) return text;
  let kept = "";
  let used = 1;
  for (const segment of SIMPLE_TEXT.test(text) ? text : graphemesOf(text)) {
    used += displayWidth(segment);
    if (used > width) break;
    kept += segment;
  }
  return `${kept}…`;
}

function* graphemesOf(text: string): Iterable<string> {
  for (const piece of piecesOf(text)) for (const { segment } of segmentsOf(piece)) yield segment;
}

const LONGEST_PIECE = 1024;
let segmenter: Intl.Segmenter | undefined;

function segmentsOf(text: string): Intl.Segments {
  segmenter ??= new Intl.Segmenter();
  return segmenter.segment(text);
}

/** Cuts text between graphemes. V8's segmenter copies its whole text for each of those, so a long one would take minutes. */
function piecesOf(text: string): string[] {
  const pieces: string[] = [];
  let rest = text;
  while (rest.length > LONGEST_PIECE) {
    // The last unit may be half a character.
    const length = segmentsOf(rest.slice(0, LONGEST_PIECE)).containing(LONGEST_PIECE - 2)?.index || LONGEST_PIECE;
    pieces.push(rest.slice(0, length));
    rest = rest.slice(length);
  }
  return [...pieces, rest];
}
