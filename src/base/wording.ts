const SHORT_ESCAPES = new Map([
  ["\n", "\\n"],
  ["\r", "\\r"],
  ["\t", "\\t"],
]);

export function unicodeEscape(character: string): string {
  return `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
}

export function isPrintableAscii(text: string): boolean {
  return !/[^ -~]/.test(text);
}

/** Makes text safe to show on one line of a terminal. */
export function escapeControls(text: string): string {
  if (isPrintableAscii(text)) return text;
  // Control characters, line separators, and the bidirectional controls that can reorder what a terminal shows.
  const unprintable = /[\p{Cc}\p{Cs}\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu;
  return text.replace(unprintable, (character) => SHORT_ESCAPES.get(character) ?? unicodeEscape(character));
}

export function shorten(text: string, length = 80): string {
  return text.length <= length ? text : `${text.slice(0, length - 1).toWellFormed()}…`;
}

/** 1234567 as "1,234,567". `toLocaleString` would load ICU, which costs milliseconds. */
export function withCommas(count: number): string {
  return String(count).replace(/\B(?=(\d{3})+$)/g, ",");
}

export function counted(count: number, noun: string): string {
  return `${withCommas(count)} ${noun}${count === 1 ? "" : "s"}`;
}

/** Text as one word of a POSIX shell, for hints that are meant to be pasted. */
export function shellWord(text: string): string {
  return /^[\w@%+=:,./-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;
}

/** A message about a record, with the record's label if it has one. */
export function labelled(label: string | undefined, message: string): string {
  return label === undefined ? message : `[${shorten(label, 200)}] ${message}`;
}
