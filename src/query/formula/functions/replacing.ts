import type { Match } from "../../regex/engines";
import { limitText } from "../values/limits";
import { Pattern } from "../values/pattern";

function* occurrences(text: string, part: string): Generator<Match> {
  for (let index = text.indexOf(part); index !== -1; index = text.indexOf(part, index + (part.length || 1))) {
    yield { 0: part, length: 1, index };
    if (index === text.length) return;
  }
}

/** What `$&`, `$1` and the like stand for in JavaScript. */
function expand(reference: string, match: Match, text: string): string {
  const whole = match[0] ?? "";
  switch (reference[1]) {
    case "$":
      return "$";
    case "&":
      return whole;
    case "`":
      return text.slice(0, match.index);
    case "'":
      return text.slice(match.index + whole.length);
    case "<":
      return match.groups ? (new Map(Object.entries(match.groups)).get(reference.slice(2, -1)) ?? "") : reference;
    default: {
      const digits = Number(reference.slice(1)) < match.length ? reference.slice(1) : reference[1];
      const group = Number(digits);
      return group >= 1 && group < match.length ? (match[group] ?? "") + reference.slice(1 + digits.length) : reference;
    }
  }
}

/** As JavaScript's `replace` and `replaceAll`, but it refuses a text past the limit before it has built it. */
export function replaceIn(text: string, wanted: string | Pattern, replacement: string, all: boolean): string {
  const isPattern = wanted instanceof Pattern;
  const pieces = replacement.includes("$") ? replacement.split(/(\$(?:[$&`']|\d\d?|<[^>$]*>))/) : [replacement];
  let result = "";
  let done = 0;
  for (const match of isPattern ? wanted.matches(text) : occurrences(text, wanted)) {
    result += text.slice(done, match.index);
    for (let index = 0; index < pieces.length; index++) {
      result += index % 2 === 0 ? pieces[index] : expand(pieces[index], match, text);
      limitText(result.length);
    }
    done = match.index + (match[0]?.length ?? 0);
    if (!all && !(isPattern && wanted.isGlobal)) break;
  }
  return result + text.slice(done);
}
