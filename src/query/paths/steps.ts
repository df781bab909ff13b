// A path's segments, made ready to match.

import type { RecordAt } from "../../json/batch";
import { skipBlanks } from "../../json/children";
import { nameText } from "../../json/text";
import { endOf, type Value } from "../../json/value";
import { Ascii } from "../../kernel/ascii";
import { Builder } from "../../kernel/builder";
import { bytes, kernel, wordAt } from "../../kernel/heap";
import { type Matcher, PatternMatcher, TextMatcher } from "../scalars/text-matcher";
import type { PathSegment } from "../syntax/tree";

/** One way in which a member's name can stand for one or more segments: `a`, or `a.b`. */
export interface Spelling {
  readonly text: string;
  readonly matcher: Matcher;
  readonly isPattern: boolean;
  /** The step that follows it. */
  readonly next: number;
}

/** A condition in brackets. */
export interface ChildTest {
  /** Tests a child with this name and position. */
  (child: Value, name: Value, index: number): boolean;
  readonly all?: ElementsTest;
}

/** Tests some elements at once, and gives TRUE or FALSE for each. `recordAt` gives the record that each lies in. */
export type ElementsTest = (elements: Int32Array, size: number, recordAt: RecordAt) => Int32Array;

export interface Step {
  readonly segment: PathSegment;
  /** Longest first. */
  readonly spellings: readonly Spelling[];
  /** The element that the step names in an array. */
  readonly index: number | undefined;
  readonly isLength: boolean;
  /** Takes each child that passes. */
  readonly each: ChildTest | undefined;
  /** For a name after `**` that no dot joins with the next. */
  readonly search: NameSearch | undefined;
}

export function compileSteps(
  segments: readonly PathSegment[],
  ignoreCase: boolean,
  compileFilter: (condition: string) => ChildTest,
): Step[] {
  return segments.map((segment, position) => {
    const name = segment.kind === "name" || segment.kind === "literal" ? segment.name : "";
    const namedIndex = /^(0|[1-9]\d*)$/.test(name) ? Number(name) : undefined;
    const takeAll = segment.kind === "each" ? () => true : undefined;
    const spellings = spellingsAt(segments, position, ignoreCase);
    const matchers = spellings.map(({ matcher }) => matcher);
    const isSought =
      segment.kind === "name" &&
      segments[position - 1]?.kind === "anywhere" &&
      spellings.every(({ next }) => next === position + 1);
    return {
      segment,
      spellings,
      search: isSought ? nameSearch(name, matchers) : undefined,
      index: segment.kind === "index" ? segment.index : namedIndex,
      isLength: name === "length",
      each: segment.kind === "filter" ? compileFilter(segment.condition) : takeAll,
    };
  });
}

/** Some of a path's steps, as a path of their own. */
export function cutSteps(steps: readonly Step[], start: number, end: number): Step[] {
  return steps.slice(start, end).map((step) => ({
    ...step,
    spellings: step.spellings.flatMap(({ next, ...rest }) => (next <= end ? { ...rest, next: next - start } : [])),
  }));
}

const NAMES_REMEMBERED = 1000;

/** Names repeat, so it remembers its answers. */
function namePattern(pattern: string, ignoreCase: boolean): Matcher {
  const matcher = new PatternMatcher(pattern, ignoreCase);
  const answers = new Map<string, boolean>();
  return {
    matches(name) {
      const text = nameText(name);
      const known = answers.get(text);
      if (known !== undefined) return known;
      const answer = matcher.matchesText(text);
      if (answers.size < NAMES_REMEMBERED) answers.set(text, answer);
      return answer;
    },
  };
}

/** Turns away a name without a dot before anything is decoded. */
function dotted(spelling: Spelling): Spelling {
  const mayHaveDot = (name: Value) => {
    let at = name + 1;
    while (bytes[at] !== Ascii.Quote && bytes[at] !== Ascii.Dot && bytes[at] !== Ascii.Backslash) at++;
    return bytes[at] !== Ascii.Quote;
  };
  return { ...spelling, matcher: { matches: (name) => mayHaveDot(name) && spelling.matcher.matches(name) } };
}

function spellingsAt(segments: readonly PathSegment[], position: number, ignoreCase: boolean): Spelling[] {
  const spell = (text: string, isPattern: boolean, next: number): Spelling => {
    const matcher = isPattern ? namePattern(text, ignoreCase) : new TextMatcher(text, ignoreCase);
    return { text, matcher, isPattern, next };
  };
  const first = segments[position];
  if (first.kind === "literal") return [spell(first.name, false, position + 1)];
  if (first.kind === "index") return [spell(String(first.index), false, position + 1)];

  const spellings: Spelling[] = [];
  const names: string[] = [];
  for (const segment of segments.slice(position)) {
    if (segment.kind === "literal" || !("name" in segment) || segment.name === undefined) break;
    names.push(segment.name);
    const text = names.join(".");
    const next = position + names.length;
    if (text !== "*") spellings.unshift(spell(text, text.includes("*"), next));
    // `**.b` finds the b of {"a":{"b":1}}, and so that of {"a.b":1}.
    if (segments[position - 1]?.kind === "anywhere" && !text.startsWith("*")) {
      spellings.unshift(dotted(spell(`*.${text}`, true, next)));
    }
  }
  return spellings;
}

// Finds the members that `**.name` means in one pass over the strings, which is much quicker than walking the value.

/** The values of the matching members at any depth, in the order of the text, and whether one object has several. */
type NameSearch = (container: Value) => { values: Value[]; hasRepeats: boolean };

const MOST_LEVELS = 64;

/** Each matcher must take only names that end in `name`. Undefined for a name that arrays have too. */
export function nameSearch(name: string, matchers: readonly Matcher[]): NameSearch | undefined {
  if (!/[ -~]$/.test(name) || /^(\d+|length)$/.test(name)) return undefined;
  const lastLetter = name.charCodeAt(name.length - 1) | Ascii.CaseBit;
  const matches = (string: Value) => matchers.some((matcher) => matcher.matches(string));
  const [open, list] = [new Builder(4 * MOST_LEVELS), new Builder()];

  return (container) => {
    const find = () => kernel.findNames(container, lastLetter, open.start, MOST_LEVELS, list.start, list.room >> 3);
    const count = find();
    if (count > list.room >> 3) {
      list.reserve(8 * count);
      find();
    }
    const values: Value[] = [];
    const objects: number[] = [];
    for (let pair = list.start; pair < list.start + 8 * count; pair += 8) {
      if (!matches(wordAt(pair))) continue;
      values.push(skipBlanks(skipBlanks(endOf(wordAt(pair))) + 1));
      objects.push(wordAt(pair + 4));
    }
    return { values, hasRepeats: objects.length > 1 && new Set(objects).size < objects.length };
  };
}
