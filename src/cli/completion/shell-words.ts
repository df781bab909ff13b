export interface ShellLine {
  /** Without their quotes. The last is empty if the line ends in a space. */
  readonly words: string[];
  /** The quote that the last word has left open. */
  readonly openQuote: string | undefined;
}

/** Splits a command line as a POSIX shell does, but expands nothing. */
export function splitShellLine(line: string): ShellLine {
  const words = [""];
  let openQuote: string | undefined;
  let isInWord = false;
  for (let at = 0; at < line.length; at++) {
    const character = line[at];
    const isSpace = !openQuote && /\s/.test(character);
    if (isSpace) {
      if (isInWord) words.push("");
    } else if (character === openQuote) openQuote = undefined;
    else if (!openQuote && (character === "'" || character === '"')) openQuote = character;
    else words[words.length - 1] += character === "\\" && openQuote !== "'" ? (line[++at] ?? "") : character;
    isInWord = !isSpace;
  }
  return { words, openQuote };
}

/** Bash inserts a completion as it is, so it must come quoted for the place where it goes. */
export function quoteForBash(text: string, openQuote: string | undefined): string {
  if (openQuote === "'") return text.replaceAll("'", String.raw`'\''`);
  if (openQuote === '"') return text.replace(/[\\$`"]/g, "\\$&").replaceAll("!", String.raw`"\!"`);
  return text.replace(/[^\w@%+=:,./\u0080-\uffff-]/g, "\\$&");
}
