// A path's segments, made ready to match.

import { nameText } from "../../json/name-text";
import type { Value } from "../../json/value";
import { Ascii } from "../../kernel/ascii";
import { bytes } from "../../kernel/heap";
import { type Matcher, PatternMatcher, TextMatcher } from "../scalars/text-matcher";
import type { Segment } from "../syntax/tree";
import { type NameSearch, nameSearch } from "./name-search";

/** One way in which a member's name can stand for one or more segments: `a`, or `a.b`. */
export interface Spelling {
  readonly text: string;
  readonly matcher: Matcher;
  readonly isPattern: boolean;
  /** The step that follows it. */
  readonly next: number;
}

/** A condition in brackets, on a child with this name and position. */
export type ChildTest = (child: Value, name: Value, index: number) => boolean;

export interface Step {
  readonly segment: Segment;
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
  segments: readonly Segment[],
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

function spellingsAt(segments: readonly Segment[], position: number, ignoreCase: boolean): Spelling[] {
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
