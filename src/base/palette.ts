import { loadChalk } from "./libraries";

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
