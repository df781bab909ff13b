// --at: the same steps as a path, taken one child at a time while the wrapper streams past.

import { Failure, UsageError } from "../../base/failure";
import { nearest } from "../../base/spelling";
import { shellWord, shorten } from "../../base/wording";
import { countChildren, nameOf } from "../../json/children";
import type { JsonRecord } from "../../json/record";
import { nameText } from "../../json/text";
import { Kind, kindOf, MISSING, type Value } from "../../json/value";
import { NameIndex } from "../../kernel/name-index";
import type { Route } from "../../scan/contract";
import { appendUnambiguous, isSingleSegment } from "../syntax/path";
import type { Path } from "./path";
import type { ChildTest, Step } from "./steps";

const NAMES_REMEMBERED = 200;
/** Each step doubles the ways to spell a path with dotted names. */
const MOST_INDEXED_STEPS = 6;

/** One way in which the path may have matched so far. */
interface Way {
  readonly position: number;
  /** A condition that the value here has yet to meet. */
  readonly test?: (value: Value) => boolean;
  /** A negative index, once the array's length is known. */
  readonly index?: number;
}

/** The way to the collections at a path, and what was seen on it. */
export class CollectionFinder {
  readonly steps: readonly Step[];
  readonly route: Route;
  /** For a path that ends in a condition: which children of the collection are records. */
  readonly accepts: ((record: JsonRecord) => boolean) | undefined;
  /** For each step, the names that lead from it to the collections, if they are all plain. */
  readonly namesFrom: readonly (NameIndex | undefined)[];
  /** The names beside the furthest step that was reached. */
  private nearby = { position: 0, names: new Set<string>() };

  constructor(
    private readonly path: Path,
    ignoreCase = false,
  ) {
    if (path.syntax.meta) throw new UsageError(`--at cannot take ${path.text}`, "give the path of an array or object");
    const { each, segment } = path.steps.at(-1) ?? {};
    this.steps = each ? path.steps.slice(0, -1) : path.steps;
    this.accepts =
      each && segment?.kind === "filter" ? ({ start, key, position }) => each(start, key, position) : undefined;
    this.namesFrom = ignoreCase ? [] : this.steps.map((_, position) => indexOfSpellings(this.steps, position));
    this.route = new Waypoint(this, [{ position: 0 }]);
  }

  /** It can find several collections in one document, whose keys may then repeat. */
  get findsSeveral(): boolean {
    return !this.steps.every(({ segment }) => isSingleSegment(segment));
  }

  noteName(position: number, name: Value): void {
    if (position > this.nearby.position) this.nearby = { position, names: new Set() };
    const { names } = this.nearby;
    if (position === this.nearby.position && names.size < NAMES_REMEMBERED) names.add(nameText(name));
  }

  notFound(): Failure {
    const { text } = this.path;
    const { position, names } = this.nearby;
    const { start, end } = this.steps[position].segment;
    const guess = names.has(text.slice(start, end)) ? undefined : nearest(text.slice(start, end), names);
    let hint = names.size > 0 ? `the fields there are: ${shorten([...names].join(", "), 200)}` : undefined;
    if (guess !== undefined) hint = `did you mean --at ${shellWord(text.slice(0, start) + guess + text.slice(end))}?`;
    return new Failure(`--at ${text}: no record has this path`, { hint });
  }
}

class Waypoint implements Route {
  readonly isCollection: boolean;
  readonly needsValue: boolean;
  readonly names: NameIndex | undefined;

  constructor(
    private readonly finder: CollectionFinder,
    private readonly ways: readonly Way[],
  ) {
    const { steps } = finder;
    this.isCollection = ways.some(({ position }) => position === steps.length);
    this.needsValue = ways.some(({ position, test, index }) => test || (index ?? steps[position]?.index ?? 0) < 0);
    this.names = ways.length === 1 && !this.needsValue ? finder.namesFrom[ways[0].position] : undefined;
  }

  resolve(value: Value): Route | undefined {
    const length = kindOf(value) === Kind.Array ? countChildren(value) : 0;
    const ways = this.ways
      .filter(({ test }) => test?.(value) ?? true)
      .map(({ position }) => {
        const index = this.finder.steps[position]?.index ?? 0;
        return index < 0 ? { position, index: length + index < 0 ? Infinity : length + index } : { position };
      });
    return this.onward(ways);
  }

  child(name: Value, index: number): Route | undefined {
    const ways: Way[] = [];
    for (const way of this.ways) this.advance(way, name, index, ways);
    return this.onward(ways);
  }

  private advance({ position, index: resolved }: Way, name: Value, index: number, ways: Way[]): void {
    const step = this.finder.steps[position];
    const add = (next: number) => {
      if (!ways.some((way) => way.position === next && !way.test)) ways.push({ position: next });
    };
    if (step.segment.kind === "anywhere") {
      add(position);
      if (position + 1 < this.finder.steps.length) this.advance({ position: position + 1 }, name, index, ways);
      return;
    }
    if (name !== MISSING) {
      this.finder.noteName(position, name);
      for (const { matcher, next } of step.spellings)
        if (next <= this.finder.steps.length && matcher.matches(name)) add(next);
    } else if ((resolved ?? step.index) === index) add(position + 1);

    if (step.segment.kind === "each") add(position + 1);
    else if (step.each) ways.push({ position: position + 1, test: testOn(step.each, index) });
  }

  private onward(ways: readonly Way[]): Route | undefined {
    return ways.length === 0 ? undefined : new Waypoint(this.finder, ways);
  }
}

function indexOfSpellings(steps: readonly Step[], start: number): NameIndex | undefined {
  const isPlain = ({ each, index, spellings }: Step) =>
    !each && index === undefined && spellings.length > 0 && !spellings.some(({ isPattern }) => isPattern);
  const rest = steps.slice(start);
  if (rest.length > MOST_INDEXED_STEPS || !rest.every(isPlain)) return undefined;
  const index = new NameIndex();
  const add = (position: number, names: readonly string[]) => {
    if (position === steps.length) index.slotFor(names);
    for (const { text, next } of steps.at(position)?.spellings ?? [])
      if (next <= steps.length) add(next, [...names, text]);
  };
  add(start, []);
  return index;
}

function testOn(passes: ChildTest, index: number): (value: Value) => boolean {
  return (value) => passes(value, nameOf(value), index);
}

export function pathOfChild(parent: string, name: Value, index: number): string {
  return name === MISSING ? `${parent}[${index}]` : appendUnambiguous(parent, nameText(name));
}
