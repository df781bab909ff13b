// During an edit, tells which part of the file each part of a changed record is, so that it keeps its comments.

import { childrenOf, positionAround, valuesOf } from "./children";
import { compactJsonOf, nameText } from "./text";
import { endOf, isContainer, Kind, kindOf, type Value } from "./value";

/** A place in the file: the number of a record, and then a position among the children at each depth. */
export type FilePosition = readonly number[];

/** Where a part of a record came from. It is plain data, so it can be stored with the record. */
export interface Lineage {
  /** The record, member or element that it is, unless it is new. */
  readonly item?: FilePosition;
  /** Where its value stood. That is `item`, unless a value has moved up into its place. */
  readonly value?: FilePosition;
  /** A number stands for the child of `value` at that position. Without a list, every child has kept its position. */
  readonly children?: readonly (Lineage | number)[];
  /** It is a record that can have no comment inside, so its parts need no tracing. */
  readonly isUntraced?: boolean;
}

export const NEW: Lineage = {};
/** That of every record in a file whose format has no comments. */
export const UNTRACED: Lineage = { isUntraced: true };

function lineageAt(route: FilePosition): Lineage {
  return { item: route, value: route };
}

export function childOf(lineage: Lineage, position: number): Lineage {
  const child = entryOf(lineage, position);
  if (typeof child !== "number") return child;
  return lineage.value ? lineageAt([...lineage.value, child]) : NEW;
}

/** There is one only during an edit. */
export function tracerOf(record: { start: Value; end: number; lineage: Lineage | undefined }): Tracer | undefined {
  const { lineage } = record;
  return lineage && !lineage.isUntraced ? new Tracer(record.start, record.end, lineage) : undefined;
}

/** Makes the lineage of a changed copy of a record, from what a command says about the record's values. */
export class Tracer {
  private readonly values = new Map<Value, Value[]>();
  /** The values that have been taken, and the containers around them, which have not. */
  private readonly isTaken = new Map<Value, boolean>();

  constructor(
    private readonly start: Value,
    private readonly end: number,
    private readonly root: Lineage,
  ) {}

  of(value: Value): Lineage {
    return this.wayTo(value).reduce((lineage, { position }) => childOf(lineage, position), this.root);
  }

  /** The record, with these lineages for some of its values. A value that has none is removed. */
  with(changes: ReadonlyMap<Value, Lineage | undefined>): Lineage {
    const around = new Set([...changes.keys()].flatMap((value) => this.wayTo(value).map(({ parent }) => parent)));
    const rebuild = (value: Value, lineage: Lineage): Lineage => {
      if (changes.has(value)) return changes.get(value) ?? NEW;
      if (!around.has(value)) return lineage;
      const children = this.valuesIn(value).flatMap((child, position) => {
        if (changes.has(child)) return changes.get(child) ?? [];
        return around.has(child) ? rebuild(child, childOf(lineage, position)) : entryOf(lineage, position);
      });
      return { ...lineage, children };
    };
    return rebuild(this.start, this.root);
  }

  /** For a value that goes into a newly made record. It has none if it was computed, or if any of it is there already. */
  take(value: Value): Lineage | undefined {
    if (value < this.start || value >= this.end) return undefined;
    const way = this.wayTo(value);
    if (this.isTaken.has(value) || way.some(({ parent }) => this.isTaken.get(parent))) return undefined;
    for (const { parent } of way) this.isTaken.set(parent, false);
    this.isTaken.set(value, true);
    if (way.length > 0) return this.of(value);
    // The record's own comments stay with the new record.
    return isContainer(value) ? { children: this.valuesIn(value).map((_, at) => childOf(this.root, at)) } : NEW;
  }

  /** For a value that takes the place of `old`. One that `isComputed` from the record may have renamed members. */
  replaced(old: Value, fresh: Value, isComputed = false): Lineage {
    const isPart = fresh >= old && fresh < (old === this.start ? this.end : endOf(old));
    return isPart ? this.raised(old, fresh) : matched(this.of(old), old, fresh, isComputed);
  }

  /** For a part of `old` that takes its place. */
  raised(old: Value, part: Value): Lineage {
    const { value, children } = this.of(part);
    return { item: this.of(old).item, value, children };
  }

  /** The steps from the record down to one of its values. */
  private wayTo(target: Value): { parent: Value; position: number }[] {
    const way = [];
    for (let parent = this.start; parent < target; ) {
      const values = this.valuesIn(parent);
      const position = positionAround(values, target);
      way.push({ parent, position });
      parent = values[position];
    }
    return way;
  }

  private valuesIn(container: Value): Value[] {
    const values = this.values.get(container) ?? valuesOf(container);
    this.values.set(container, values);
    return values;
  }
}

function entryOf({ children }: Lineage, position: number): Lineage | number {
  return children ? (children[position] ?? NEW) : position;
}

/** The children of a value that is given whole can only be known by their names, or else by their values. */
function matched(lineage: Lineage, old: Value, fresh: Value, isComputed: boolean): Lineage {
  if (!isContainer(old) || kindOf(old) !== kindOf(fresh)) return { ...lineage, children: [] };
  const [olds, news] = [listed(old), listed(fresh)];
  const pairs = kindOf(old) === Kind.Array ? pairElements(olds, news) : pairMembers(olds, news, isComputed);
  const children = pairs.map((from, to) => {
    if (from === undefined) return NEW;
    if (olds[from].json === news[to].json) return entryOf(lineage, from);
    return matched(childOf(lineage, from), olds[from].value, news[to].value, isComputed);
  });
  return { ...lineage, children };
}

interface Child {
  readonly name: string;
  readonly value: Value;
  readonly json: string;
}

/** For each new child, the position of the old one that it is, if it is one. */
type Pairs = (number | undefined)[];

function listed(container: Value): Child[] {
  const children = childrenOf(container);
  return Array.from({ length: children.length / 2 }, (_, position) => {
    const [name, value] = [children[2 * position], children[2 * position + 1]];
    return { name: name ? nameText(name) : "", value, json: compactJsonOf(value) };
  });
}

function pairMembers(olds: readonly Child[], news: readonly Child[], mayBeRenamed: boolean): Pairs {
  const pairs = pairRest([], olds, news, ({ name }) => name);
  if (!mayBeRenamed) return pairs;
  // A value that several members have cannot tell which of them was renamed.
  const counts = new Map<string, number>();
  for (const { json } of olds) counts.set(json, (counts.get(json) ?? 0) + 1);
  return pairRest(pairs, olds, news, ({ json }) => (counts.get(json) === 1 ? json : undefined));
}

function pairElements(olds: readonly Child[], news: readonly Child[]): Pairs {
  const unmoved = news.map(({ json }, position) => (json === olds[position]?.json ? position : undefined));
  const pairs = pairRest(unmoved, olds, news, ({ json }) => json);
  // If there are as many as before, the others were changed where they stand.
  return olds.length === news.length ? pairRest(pairs, olds, news, (_, position) => position) : pairs;
}

/** Pairs the children that are left by a key. Of several with one key, the first pairs with the first, and so on. */
function pairRest(
  pairs: Pairs,
  olds: readonly Child[],
  news: readonly Child[],
  keyOf: (child: Child, position: number) => string | number | undefined,
): Pairs {
  const taken = new Set(pairs);
  const waiting = new Map<string | number | undefined, number[]>();
  for (let position = olds.length - 1; position >= 0; position--) {
    const key = taken.has(position) ? undefined : keyOf(olds[position], position);
    if (key !== undefined && !waiting.get(key)?.push(position)) waiting.set(key, [position]);
  }
  return news.map((child, position) => pairs[position] ?? waiting.get(keyOf(child, position))?.pop());
}
