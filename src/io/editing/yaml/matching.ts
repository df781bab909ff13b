// Finds which of the old children of a collection each new one is, so that it keeps its comments and its spelling.

import { membersOf, valuesOf } from "../../../json/children.js";
import { compactJsonOf } from "../../../json/text.js";
import type { Value } from "../../../json/value.js";
import { isContainer, Kind, kindOf } from "../../../json/value.js";
import { areIdentical } from "../../../query/keys/identity.js";

/** For each new child the position of the old one, or undefined. */
export type Matches = (number | undefined)[];

/** With more pairs than this left over, elements are not compared for likeness. */
const MOST_COMPARISONS = 1_000_000;

export function matchElements(olds: readonly Value[], news: readonly Value[]): Matches {
  const [oldTexts, newTexts] = [olds, news].map((values) => values.map(compactJsonOf));
  const isAsLong = olds.length === news.length;
  const matches: Matches = newTexts.map((text, index) => (isAsLong && text === oldTexts[index] ? index : undefined));
  const free = new Set([...olds.keys()].filter((index) => !isAsLong || matches[index] === undefined));
  const take = (index: number, old: number | undefined) => {
    if (old !== undefined && free.delete(old)) matches[index] = old;
  };
  const unmatched = () => [...news.keys()].filter((index) => matches[index] === undefined);

  const byText = new Map<string, number[]>();
  for (const old of [...free].reverse()) byText.get(oldTexts[old])?.push(old) ?? byText.set(oldTexts[old], [old]);
  for (const index of unmatched()) take(index, byText.get(newTexts[index])?.pop());
  // Scalars that are not merely in another order have been changed where they stand.
  if (isAsLong && free.size > 0 && !news.some(isContainer)) return [...news.keys()];

  if (free.size * unmatched().length <= MOST_COMPARISONS) {
    const parts = new Map([...free].map((old) => [old, new Set(partsOf(olds[old]))]));
    const likenesses = unmatched().flatMap((index) => {
      const own = partsOf(news[index]);
      return [...parts].map(([old, its]) => ({ index, old, shared: own.filter((part) => its.has(part)).length }));
    });
    likenesses.sort(
      (left, right) =>
        right.shared - left.shared || Math.abs(left.index - left.old) - Math.abs(right.index - right.old),
    );
    for (const { index, old, shared } of likenesses) if (shared > 0 && matches[index] === undefined) take(index, old);
  }
  if (isAsLong) for (const index of unmatched()) take(index, index);
  return matches;
}

function partsOf(value: Value): string[] {
  if (kindOf(value) === Kind.Array) return valuesOf(value).map(compactJsonOf);
  return kindOf(value) === Kind.Object
    ? Array.from(membersOf(value), ([name, member]) => `${name}:${compactJsonOf(member)}`)
    : [];
}

/** A member is known by its name. One with a new name is an old one that has gone, if it is like that. */
export function matchMembers(
  olds: readonly (readonly [string, Value])[],
  news: readonly (readonly [string, Value])[],
): Matches {
  const free = new Map(olds.map(([name], index) => [name, index]));
  const matches = news.map(([name]) => free.get(name));
  for (const [name] of news) free.delete(name);
  for (const [index, [, value]] of news.entries()) {
    if (matches[index] !== undefined || free.size * news.length > MOST_COMPARISONS) continue;
    const isLike = ([, old]: [string, number]) =>
      areIdentical(olds[old][1], value) ||
      (old === index && isContainer(value) && kindOf(olds[old][1]) === kindOf(value));
    const renamed = [...free].find(isLike);
    if (renamed) free.delete(renamed[0]);
    matches[index] = renamed?.[1];
  }
  return matches;
}
