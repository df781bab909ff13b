import { withoutColourCodes } from "../../../base/colour-codes";
import { displayWidth } from "../../../base/display-width";

const INDENT = 4;
/** A mark counts as part of one word, since spaces within it would be seen. */
// biome-ignore lint/suspicious/noControlCharactersInRegex: these are the codes of a mark
const WORDS = /( *)((?:\x1b\[7m.*?\x1b\[27m|[^ ])+)/g;

/**
 * Makes a long line break between words, and go on indented. It fills each row with spaces and lets the terminal wrap,
 * so the record is still one line to search or copy.
 */
export function fold(line: string, width: number): string {
  if (line.length <= width / 2) return line;
  let column = 0;
  return line.replace(WORDS, (_, gap: string, word: string) => {
    const length = displayWidth(withoutColourCodes(word));
    const breaks = column > 0 && column + gap.length + length > width && INDENT + length <= width;
    const before = breaks ? " ".repeat(width - column + INDENT) : gap;
    column = (column + before.length + length) % width || width;
    return before + word;
  });
}
