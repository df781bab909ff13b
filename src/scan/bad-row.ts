// A row of another format that cannot be made JSON becomes a line that is not JSON and holds its own message. So it is
// a bad line like any other, and is told of in its turn on any number of threads.

import type { Message } from "../base/failure";

const MARK = "!";

export function badRow(text: string, excerpt: string, hint: string): string {
  return MARK + JSON.stringify([text, excerpt, hint]);
}

/** The message in a line of converted text, if it is a bad row. */
export function messageOfBadRow(converted: string, line: number): Message | undefined {
  if (!converted.startsWith(MARK)) return undefined;
  const [text, after, hint]: string[] = JSON.parse(converted.slice(MARK.length));
  return { text, excerpt: { line, before: "", after }, hint };
}
