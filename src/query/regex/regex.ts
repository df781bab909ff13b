// Regular expressions that cannot hang a run. V8 backtracks, so it gets only the texts on which that is sure to be
// cheap. The others go to RE2, which takes linear time.

import { causeOf, UsageError } from "../../base/failure";
import { MOST_NEEDLES, needleIn } from "../scalars/needles";
import { type Engine, linearRegex, nativeRegex, repeatsIn } from "./engines";
import { literalOf, type PatternNode, parsePattern, type Repeat } from "./syntax";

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
    replace: (text, replacement, all) => engineFor(text).replace?.(text, replacement, all),
  };
}

// The most work that a backtracking engine can need for a pattern, whatever the text.

interface Cost {
  /** In how many ways it can match at one place. What follows it is tried after each. */
  readonly ways: number;
  /** The work of trying them all. */
  readonly steps: number;
}

/** The cost in a text of this length. */
type Estimate = (length: number) => Cost;

/** Gives a bound on the steps of a search through a text of some length. */
function worstCase(pattern: PatternNode, isMultiline = false): (length: number) => number {
  const estimate = estimateFor(pattern);
  const first = pattern.kind === "sequence" ? pattern.parts[0] : undefined;
  const isAnchored = !isMultiline && first?.kind === "assertion" && first.token === "^";
  return (length) => estimate(length).steps * (isAnchored ? 1 : length + 1);
}

function estimateFor(pattern: PatternNode, follower?: PatternNode): Estimate {
  switch (pattern.kind) {
    case "repeat":
      return repeatEstimate(pattern, follower);
    case "sequence": {
      const parts = pattern.parts.map((part, index) => estimateFor(part, pattern.parts[index + 1]));
      return (length) => parts.map((part) => part(length)).reduce(costOfSequence, { ways: 1, steps: 1 });
    }
    case "choice": {
      const parts = pattern.parts.map((part) => estimateFor(part));
      return (length) => parts.map((part) => part(length)).reduce(sideBySide);
    }
    default:
      return () => ({ ways: 1, steps: 1 });
  }
}

function costOfSequence(first: Cost, second: Cost): Cost {
  return { ways: first.ways * second.ways, steps: first.steps + first.ways * second.steps };
}

function sideBySide(first: Cost, second: Cost): Cost {
  return { ways: first.ways + second.ways, steps: first.steps + second.steps };
}

function repeatEstimate({ body, least, most }: Repeat, follower: PatternNode | undefined): Estimate {
  const estimate = estimateFor(body);
  const endsInOnePlace = follower !== undefined && excludes(body, follower);
  return (length) => {
    const { ways, steps } = estimate(length);
    const optional = Math.min(most - least, length);
    const rounds = least + optional;
    const paths = ways ** rounds;
    return { ways: endsInOnePlace ? 1 : paths * (optional + 1), steps: 1 + paths * Math.max(1, rounds) * steps };
  };
}

/** As in `\w+@`, where what follows the repeat can match only after all of it. */
function excludes(body: PatternNode, follower: PatternNode): boolean {
  if (body.kind !== "character" || follower.kind !== "character" || body.flags !== follower.flags) return false;
  const literal = literalOf(follower);
  return literal !== undefined && !new RegExp(body.token, body.flags).test(literal);
}

// The plain texts in a pattern, which can be looked for without running it.

interface Literals {
  /** Every match holds one of these. */
  readonly texts: readonly string[];
  /** They are the very texts that the pattern matches. */
  readonly areExact: boolean;
}

const NOTHING_KNOWN: Literals = { texts: [""], areExact: false };
const EMPTY: Literals = { texts: [""], areExact: true };

/** The texts are to be compared under `flags`, which are those of the whole pattern. */
function literalsOf(pattern: PatternNode, flags: string): Literals {
  switch (pattern.kind) {
    case "character": {
      const literal = pattern.flags === flags ? literalOf(pattern) : undefined;
      return literal === undefined ? NOTHING_KNOWN : { texts: [literal], areExact: true };
    }
    case "assertion":
      return NOTHING_KNOWN;
    case "repeat":
      return pattern.least === 0 ? NOTHING_KNOWN : { texts: literalsOf(pattern.body, flags).texts, areExact: false };
    case "choice": {
      const branches = pattern.parts.map((part) => literalsOf(part, flags));
      const texts = branches.flatMap((branch) => branch.texts);
      const areExact = branches.every((branch) => branch.areExact);
      return texts.length > MOST_NEEDLES ? NOTHING_KNOWN : { texts, areExact };
    }
    case "sequence":
      return inSequence(
        pattern.parts.map((part) => literalsOf(part, flags)),
        flags.includes("i"),
      );
  }
}

/** Joins neighbours that are exact. If more than one stretch remains, the best is that with the longest needles. */
function inSequence(parts: readonly Literals[], ignoreCase: boolean): Literals {
  const stretches = [EMPTY];
  for (const part of parts) {
    const last = stretches[stretches.length - 1];
    if (last.areExact && part.areExact && last.texts.length * part.texts.length <= MOST_NEEDLES) {
      const texts = last.texts.flatMap((start) => part.texts.map((rest) => start + rest));
      stretches[stretches.length - 1] = { texts, areExact: true };
    } else stretches.push(part);
  }
  const worth = ({ texts }: Literals) => Math.min(...texts.map((text) => needleIn(text, ignoreCase).length));
  const best = stretches.reduce((leader, stretch) => (worth(stretch) > worth(leader) ? stretch : leader));
  return { texts: best.texts, areExact: stretches.length === 1 };
}
