// Regular expressions that cannot hang a run. V8 backtracks, so it gets only the texts on which that is sure to be
// cheap. The others go to RE2, which takes linear time.

import { causeOf, UsageError } from "../../base/failure";
import { worstCase } from "./cost";
import { type Engine, linearRegex, nativeRegex } from "./engines";
import { type Literals, literalsOf } from "./literals";
import { repeatsIn } from "./re2";
import { parsePattern } from "./syntax";

export interface Regex extends Engine {
  /** It works on code points. */
  readonly isUnicode: boolean;
  readonly literals?: Literals;
}

/** The worst case that V8 may have, in steps for each character of a text. */
const STEPS_PER_CHARACTER = 2000;
/** The steps that it may take beyond that in a whole run. They cost less than loading RE2, which few texts then need. */
const ALLOWANCE = 2e7;
/** From here on RE2 may refuse a pattern, and that must be known before the input is read. */
const MANY_REPEATS = 500;
const LONGEST_TEXT = 2 ** 29;

function compile(source: string, flags: string): RegExp {
  try {
    return new RegExp(source, flags);
  } catch (error) {
    const cause = causeOf(error).replace(/^.*: /s, "").toLowerCase();
    const hint = source.includes("(?i)")
      ? "to ignore letter case, use -i"
      : "escape ( ) [ ] { } * + ? with a backslash";
    throw new UsageError(`${source} is not a regular expression: ${cause}`, hint);
  }
}

/** Up to about this length, the worst case stays within STEPS_PER_CHARACTER. */
function safeLength(steps: (length: number) => number): number {
  let safe = -1;
  for (let length = 0; safe < LONGEST_TEXT; length += 1 + (length >> 2)) {
    if (steps(length) > STEPS_PER_CHARACTER * (length + 1)) break;
    safe = length;
  }
  return safe;
}

/** It works on code points if it must, or if it has `\p{…}`, `\u{…}` or a character beyond U+FFFF. */
export function compileRegex(source: string, ignoreCase: boolean, flags = ""): Regex {
  const isUnicode = flags.includes("u") || /\\[pPu]\{|[\u{10000}-\u{10ffff}]/u.test(source);
  const regex = compile(source, [...new Set(flags + (ignoreCase ? "i" : "") + (isUnicode ? "u" : ""))].join(""));
  const native = nativeRegex(regex);
  const pattern = parsePattern(regex);
  if (!pattern) return { ...native, isUnicode };
  const steps = worstCase(pattern, regex.multiline);
  const longestSafe = safeLength(steps);
  let allowance = ALLOWANCE;
  let linear = repeatsIn(pattern) >= MANY_REPEATS ? linearRegex(pattern, regex) : undefined;
  const engineFor = ({ length }: string): Engine => {
    if (length <= longestSafe) return native;
    if (!linear) allowance -= steps(length);
    if (!linear && allowance < 0) linear = linearRegex(pattern, regex);
    return linear ?? native;
  };
  return {
    isUnicode,
    literals: literalsOf(pattern, regex.flags),
    test: (text) => engineFor(text).test(text),
    searchIn: (text) => engineFor(text).searchIn(text),
  };
}
