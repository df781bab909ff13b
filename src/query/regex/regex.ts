// Regular expressions that cannot hang a run. V8 backtracks, so it gets only the texts on which that is sure to be
// cheap. The others go to RE2, which takes linear time.

import { causeOf, UsageError } from "../../base/failure";
import { loadRe2 } from "../../base/libraries";
import { worstCase } from "./cost";
import { type Literals, literalsOf } from "./literals";
import { repeatsIn, textForRe2, toRe2 } from "./re2";
import { type Pattern, parsePattern } from "./syntax";

export interface TextTest {
  test(text: string): boolean;
}

export interface Regex extends TextTest {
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

export function linearRegex(pattern: Pattern, regex: RegExp): TextTest {
  try {
    const compiled = loadRe2().RE2JS.compile(toRe2(pattern, regex));
    return { test: (text) => compiled.test(textForRe2(text, regex)) };
  } catch {
    throw new UsageError(`the regular expression ${regex.source} is too large`, "use * or + in place of large counts");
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
export function compileRegex(source: string, ignoreCase: boolean, isUnicode = false): Regex {
  const needsUnicode = isUnicode || /\\[pPu]\{|[\u{10000}-\u{10ffff}]/u.test(source);
  const regex = compile(source, (ignoreCase ? "i" : "") + (needsUnicode ? "u" : ""));
  const pattern = parsePattern(regex);
  if (!pattern) return regex;
  const steps = worstCase(pattern);
  const longestSafe = safeLength(steps);
  let allowance = ALLOWANCE;
  let linear = repeatsIn(pattern) >= MANY_REPEATS ? linearRegex(pattern, regex) : undefined;
  return {
    literals: literalsOf(pattern, regex.flags),
    test(text) {
      if (text.length <= longestSafe) return regex.test(text);
      if (!linear) {
        allowance -= steps(text.length);
        if (allowance >= 0) return regex.test(text);
        linear = linearRegex(pattern, regex);
      }
      return linear.test(text);
    },
  };
}
