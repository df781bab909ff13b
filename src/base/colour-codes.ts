// biome-ignore lint/suspicious/noControlCharactersInRegex: a colour code starts with the escape character.
export const COLOUR_CODES = /\x1b\[[\d;:]*[mk]/gi;

export function withoutColourCodes(text: string): string {
  return text.replace(COLOUR_CODES, "");
}
