// In a file without comments only layout is at stake, so each new child takes that of the old one most like it. A value
// that ends up as it was is then left alone, whatever the commands did on the way.

import { Ascii, isOpener } from "../../kernel/ascii";
import type { Item } from "./layout/syntax";
import { compactValueOf, hasSameValue, isSameItem, writtenNameOf } from "./layout/syntax";
import type { Text } from "./storage";

interface Children {
  readonly text: Text;
  readonly items: readonly Item[];
}

/** For each new child, the position of the old one that it is, if it is one. */
export type Pairs = (number | undefined)[];

/** An element's old self is looked for among this many. */
const MOST_CANDIDATES = 32;

export interface Pairing {
  readonly pairs: Pairs;
  /** So many children at each end have the same tokens as before. */
  readonly leading: number;
  readonly trailing: number;
}

export function pairChildren(opener: number, old: Children, fresh: Children): Pairing {
  const { leading, trailing } = commonEnds(old.items, fresh.items, (before, after) =>
    isSameItem(old.text, before, fresh.text, after),
  );
  const between = ({ text, items }: Children) => ({ text, items: items.slice(leading, items.length - trailing) });
  const inner =
    opener === Ascii.OpenBrace
      ? pairMembers(between(old), between(fresh), trailing === 0)
      : pairElements(between(old), between(fresh));
  const pairs = fresh.items.map((_, to) => {
    if (to < leading) return to;
    if (to >= leading + inner.length) return to + old.items.length - fresh.items.length;
    const from = inner[to - leading];
    return from === undefined ? from : from + leading;
  });
  return { pairs, leading, trailing };
}

function pairMembers(old: Children, fresh: Children, isAtEnd: boolean): Pairs {
  const [oldNames, newNames] = [old, fresh].map(({ text, items }) => items.map((item) => writtenNameOf(text, item)));
  const pairs = pairEqual(oldNames, newNames);
  return pairRest(pairs, oldNames.length, (olds, news) => {
    // Members are added at the end, so only there can a new name be anything but an old member's.
    const mayBeAdded = isAtEnd && news[news.length - 1] === newNames.length - 1;
    return align(olds, news, (from, to) => {
      const [before, after] = [old.items[from], fresh.items[to]];
      const opener = old.text.at(before.valueStart);
      if (hasSameValue(old.text, before, fresh.text, after)) return 2;
      return !mayBeAdded || (isOpener(opener) && opener === fresh.text.at(after.valueStart)) ? 1 : -1;
    });
  });
}

function pairElements(old: Children, fresh: Children): Pairs {
  const [before, after] = [old, fresh].map(({ text, items }) => items.map((item) => compactValueOf(text, item)));
  const pairs = pairEqual(before, after);
  // As many as before, and not the same ones in another order: some were changed where they stand.
  if (before.length === after.length && pairs.includes(undefined)) return after.map((_, position) => position);
  return pairRest(pairs, before.length, (olds, news) =>
    align(olds, news, (from, to) => likeness(before[from], after[to])),
  );
}

/** Of several that are equal, the first pairs with the first, and so on. */
function pairEqual(olds: readonly string[], news: readonly string[]): Pairs {
  const waiting = new Map<string, number[]>();
  for (let position = olds.length - 1; position >= 0; position--) {
    if (!waiting.get(olds[position])?.push(position)) waiting.set(olds[position], [position]);
  }
  return news.map((key) => waiting.get(key)?.pop());
}

/** Offers each run of unpaired new children the unpaired old ones that follow the same neighbour. */
function pairRest(pairs: Pairs, oldCount: number, choose: (olds: number[], news: number[]) => Pairs): Pairs {
  if (!pairs.includes(undefined)) return pairs;
  const taken = new Set(pairs);
  for (let position = 0; position < pairs.length; position++) {
    if (pairs[position] !== undefined) continue;
    const [olds, news]: number[][] = [[], []];
    for (let from = (pairs[position - 1] ?? -1) + 1; from < oldCount && !taken.has(from); from++) olds.push(from);
    while (position < pairs.length && pairs[position] === undefined) news.push(position++);
    for (const [index, from] of choose(olds, news).entries()) {
      pairs[news[index]] = from;
      taken.add(from);
    }
  }
  return pairs;
}

/** Gives each of the shorter run its best partner in the longer, keeping their order. A negative score rules one out. */
function align(olds: number[], news: number[], score: (from: number, to: number) => number): Pairs {
  const pairs: Pairs = news.map(() => undefined);
  for (let [from, to] = [0, 0]; from < olds.length && to < news.length; from++, to++) {
    const surplus = olds.length - from - (news.length - to);
    const scores = Array.from({ length: Math.min(Math.abs(surplus) + 1, MOST_CANDIDATES) }, (_, skipped) =>
      surplus > 0 ? score(olds[from + skipped], news[to]) : score(olds[from], news[to + skipped]),
    );
    const best = scores.indexOf(Math.max(...scores));
    if (surplus > 0) from += best;
    else to += best;
    if (scores[best] >= 0) pairs[to] = olds[from];
  }
  return pairs;
}

function likeness(left: string, right: string): number {
  const { leading, trailing } = commonEnds(left, right, (one, other) => one === other);
  return leading + trailing;
}

/** How much two sequences have in common at their starts, and then at their ends. */
function commonEnds<Part>(
  left: ArrayLike<Part>,
  right: ArrayLike<Part>,
  isSame: (left: Part, right: Part) => boolean,
): { leading: number; trailing: number } {
  const most = Math.min(left.length, right.length);
  let leading = 0;
  let trailing = 0;
  while (leading < most && isSame(left[leading], right[leading])) leading++;
  while (leading + trailing < most && isSame(left[left.length - 1 - trailing], right[right.length - 1 - trailing]))
    trailing++;
  return { leading, trailing };
}
