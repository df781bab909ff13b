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

/** Latin, Greek and Cyrillic without combining marks, which spares most text being split into graphemes. */
const NARROW_TEXT = /^[ -~\xa0-\xac\xaf-\u02ff\u0370-\u0482]*$/;

/** The columns that printable text takes on a terminal. */
export function displayWidth(text: string): number {
  return NARROW_TEXT.test(text) ? text.length : loadStringWidth().default(text);
}

/** Cuts text to a width, between whole characters, and marks the cut. */
export function truncate(text: string, width: number): string {
  if (isPrintableAscii(text)) return text.length <= width ? text : `${text.slice(0, width - 1)}…`;
  if (displayWidth(text) <= width) return text;
  let kept = "";
  let used = 1;
  for (const { segment } of new Intl.Segmenter().segment(text)) {
    used += displayWidth(segment);
    if (used > width) break;
    kept += segment;
  }
  return `${kept}…`;
}
