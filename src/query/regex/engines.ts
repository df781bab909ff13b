// The two engines, V8's and RE2, behind one interface.

import { UsageError } from "../../base/failure";
import { loadRe2 } from "../../base/libraries";
import { textForRe2, toRe2 } from "./re2";
import { type Group, type Pattern, partsOf } from "./syntax";

/** The whole match, and then each group. */
export interface Match extends ArrayLike<string | undefined> {
  readonly index: number;
  readonly groups?: Record<string, string | undefined>;
}

export interface Engine {
  test(text: string): boolean;
  /** Prepares to search one text. The function then finds the first match at or after a position. */
  searchIn(text: string): (from: number) => Match | null;
}

export function nativeRegex(regex: RegExp): Engine {
  const searching = new RegExp(regex, `${regex.flags}g`);
  return {
    test: (text) => regex.test(text),
    searchIn: (text) => (from) => {
      searching.lastIndex = from;
      return searching.exec(text);
    },
  };
}

function compileForRe2(source: string, regex: RegExp) {
  try {
    return loadRe2().RE2JS.compile(source);
  } catch {
    throw new UsageError(`the regular expression ${regex.source} is too large`, "use * or + in place of large counts");
  }
}

function capturesIn(pattern: Pattern): NonNullable<Group["capture"]>[] {
  return [...("parts" in pattern && pattern.capture ? [pattern.capture] : []), ...partsOf(pattern).flatMap(capturesIn)];
}

/** For each position in what RE2 sees, the one in the text. Without the flag u, it sees a surrogate as two units. */
function positionsIn(text: string): number[] {
  const positions = text.split("").flatMap((unit, at) => (unit.isWellFormed() ? at : [at, at]));
  return positions.concat(text.length);
}

export function linearRegex(pattern: Pattern, regex: RegExp): Engine {
  const { source, groups } = toRe2(pattern, regex);
  const compiled = compileForRe2(source, regex);
  const captures = capturesIn(pattern);
  return {
    test: (text) => compiled.test(textForRe2(text, regex)),
    searchIn(text) {
      const seen = textForRe2(text, regex);
      const positions = seen.length === text.length ? undefined : positionsIn(text);
      const inText = (at: number) => positions?.[at] ?? at;
      const matcher = compiled.matcher(seen);
      return (from) => {
        if (from > text.length || !matcher.find(positions?.indexOf(from, from) ?? from)) return null;
        const parts = new Array<string | undefined>(captures.length + 1).fill(undefined);
        for (const [group, number] of groups.entries()) {
          const start = matcher.start(group);
          if (start >= 0) parts[number] = text.slice(inText(start), inText(matcher.end(group)));
        }
        const named = captures.flatMap(({ number, name }) => (name === undefined ? [] : [[name, parts[number]]]));
        const index = inText(matcher.start());
        return Object.assign(parts, { index, groups: named.length > 0 ? Object.fromEntries(named) : undefined });
      };
    },
  };
}
