// Regular expressions that cannot hang a run. V8 backtracks, so each match goes to an engine that is safe for it.

import { causeOf, UsageError } from "../../base/failure";
import { loadRe2, loadV8 } from "../../base/libraries";
import { needsBacktracking, repeatsOrBranches, textForRe2, toRe2 } from "./syntax";

export interface TextTest {
  test(text: string): boolean;
}

/** V8's fallback stops exponential backtracking but not quadratic, which is harmless only in a text this short. */
const SHORT_TEXT = 1000;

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

/** V8 can fall back on a linear engine when a match backtracks too much, but only for patterns that engine takes. */
function withLinearFallback({ source, flags }: RegExp): RegExp | undefined {
  if (flags !== "") return undefined;
  loadV8().setFlagsFromString("--enable-experimental-regexp-engine");
  loadV8().setFlagsFromString("--enable-experimental-regexp-engine-on-excessive-backtracks");
  try {
    new RegExp(source, "l");
  } catch {
    return undefined;
  }
  // The group keeps V8 from reusing what it compiled for this source before the flags were set.
  return new RegExp(`(?:${source})`);
}

export function linearRegex(regex: RegExp): TextTest {
  try {
    const compiled = loadRe2().RE2JS.compile(toRe2(regex));
    return { test: (text) => compiled.test(textForRe2(text, regex)) };
  } catch {
    throw new UsageError(`the regular expression ${regex.source} is too large`, "use * or + in place of large counts");
  }
}

/** It works on code points if it must, or if it has `\p{…}`, `\u{…}` or a character beyond U+FFFF. */
export function compileRegex(source: string, ignoreCase: boolean, isUnicode = false): TextTest {
  const needsUnicode = isUnicode || /\\[pPu]\{|[\u{10000}-\u{10ffff}]/u.test(source);
  const regex = compile(source, (ignoreCase ? "i" : "") + (needsUnicode ? "u" : ""));
  if (!repeatsOrBranches(regex) || needsBacktracking(regex)) return regex;
  const guarded = withLinearFallback(regex);
  if (!guarded) return linearRegex(regex);
  let linear: TextTest | undefined;
  return {
    test(text) {
      if (text.length <= SHORT_TEXT) return guarded.test(text);
      linear ??= linearRegex(regex);
      return linear.test(text);
    },
  };
}
