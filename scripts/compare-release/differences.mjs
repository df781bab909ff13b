// Finds and describes where two results differ. A part is "status", "stdout", "stderr" or the name of a file.
import { isDeepStrictEqual } from "node:util";

const CONTEXT = 70;

export const partOf = (result, part) => (part in result ? result[part] : result.written[part]);

export function differingParts(one, other, streams = ["stdout"]) {
  const parts = ["status", ...streams, ...Object.keys({ ...one.written, ...other.written })];
  return parts.filter((part) => !isDeepStrictEqual(partOf(one, part), partOf(other, part)));
}

/** `results` has two entries, by the names to show. */
export function describePart(part, results) {
  const sides = Object.entries(results).map(([label, result]) => ({ label, text: String(partOf(result, part)) }));
  const [one, other] = sides.map(({ text }) => text);
  let at = 0;
  while (at < one.length && one[at] === other[at]) at++;
  const excerpt = (text) => JSON.stringify(text.slice(Math.max(0, at - CONTEXT), at + CONTEXT));
  const lines = sides.map(({ label, text }) => `    ${label.padEnd(10)} ${excerpt(text)}`);
  return [`  ${part} differs${at > 0 ? ` at character ${at}` : ""}:`, ...lines].join("\n");
}
