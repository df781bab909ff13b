// Regular expressions that cannot hang a run. V8 backtracks, so each pattern goes to an engine that is safe for it.

import { causeOf, UsageError } from "../../base/failure";
import { loadRe2, loadV8 } from "../../base/libraries";
import { needsBacktracking, repeatsOrBranches, toRe2 } from "./regex-syntax";

export interface TextTest {
  test(text: string): boolean;
}

function compile(source: string, flags: string): RegExp {
  try {
    return new RegExp(source, flags);
  } catch (error) {
    const cause = causeOf(error).replace(/^.*: /s, "").toLowerCase();
    throw new UsageError(
      `${source} is not a regular expression: ${cause}`,
      "escape ( ) [ ] { } * + ? with a backslash",
    );
  }
}

/** V8 can fall back on a linear engine when a match backtracks too much, but only for patterns that engine takes. */
function withLinearFallback(source: string): RegExp | undefined {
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

export function compileRegex(source: string, ignoreCase: boolean): TextTest {
  const isUnicode = /\\[pP]\{|\\u\{|[\u{10000}-\u{10ffff}]/u.test(source);
  const regex = compile(source, (ignoreCase ? "i" : "") + (isUnicode ? "u" : ""));
  if (!repeatsOrBranches(source) || needsBacktracking(source)) return regex;
  const guarded = regex.flags === "" ? withLinearFallback(source) : undefined;
  if (guarded) return guarded;

  const { RE2JS } = loadRe2();
  try {
    return RE2JS.compile(toRe2(source, isUnicode), ignoreCase ? RE2JS.CASE_INSENSITIVE : 0);
  } catch (error) {
    throw new UsageError(`the regular expression ${source} cannot be run in bounded time`, causeOf(error));
  }
}
