import type { Document, Node, Pair, Scalar } from "yaml";
import { Failure, type Message } from "../../base/failure";
import { loadYaml } from "../../base/libraries";
import { javaScriptRoom } from "../../base/resources";
import { shorten } from "../../base/wording";

/** The most characters that aliases may add. Aliases of aliases can make gigabytes of a few lines. */
const MOST_REPEATED = 5_000_000;
/** A large document may grow by this many times its own length as well. */
const MOST_GROWTH = 10;

export interface Expansion {
  /** The most bytes of memory that the caller takes for each character that an alias repeats. */
  readonly repeatCost: number;
  placeAt(offset: number): string;
  advise?(message: Message): void;
}

function isMergeKey({ type, source }: Scalar): boolean {
  return type === "PLAIN" && source === "<<";
}

/** Puts what aliases and merge keys stand for in their place, and refuses a key that is there twice. */
export function expandAliases(document: Document, { repeatCost, placeAt, advise }: Expansion): void {
  const { isAlias, isMap, isNode, isScalar, isSeq } = loadYaml();
  /** An anchor has no size until its node has ended. */
  const anchors = new Map<string, { node: Node; size?: number }>();
  const [start, end] = document.range ?? [0, 0];
  // The document's own nodes take less than half of the room.
  const allowed = Math.min(MOST_REPEATED + MOST_GROWTH * (end - start), javaScriptRoom() / 2 / repeatCost);
  let repeated = 0;
  const refusal = (text: string, node: Node) => new Failure(text, { place: placeAt(node.range?.[0] ?? 0) });

  function expand(node: unknown): unknown {
    if (!isNode(node)) return node;
    if (isAlias(node)) {
      const anchor = anchors.get(node.source);
      if (!anchor) throw refusal(`the alias *${node.source} has no anchor &${node.source} before it`, node);
      if (anchor.size === undefined) throw refusal(`the alias *${node.source} is inside its own anchor`, node);
      repeated += anchor.size;
      if (repeated > allowed) throw refusal("the aliases up to here repeat too much text to be read", node);
      // It is found where the alias stands.
      return Object.create(anchor.node, { range: { value: node.range } });
    }
    const anchor: { node: Node; size?: number } = { node };
    if (node.anchor) anchors.set(node.anchor, anchor);
    const repeatedBefore = repeated;
    if (isSeq(node)) node.items = node.items.map(expand);
    if (isMap(node)) {
      for (const pair of node.items) [pair.key, pair.value] = [expand(pair.key), expand(pair.value)];
      node.items = merged(node.items);
    }
    const [start, end] = node.range ?? [0, 0];
    anchor.size = end - start + repeated - repeatedBefore;
    return node;
  }

  /** A mapping's own keys win over merged ones, and of those the first wins. */
  function merged(pairs: Pair[]): Pair[] {
    const taken = new Set<unknown>();
    for (const { key } of pairs) {
      if (!isScalar(key) || isMergeKey(key)) continue;
      if (taken.has(key.source)) throw refusal("this key is in its mapping twice", key);
      taken.add(key.source);
    }
    /** The `<<` that each merged name came by. */
    const mergedBy = new Map<unknown, Scalar>();
    return pairs.flatMap((pair) => {
      const { key, value } = pair;
      if (!isScalar(key) || !isMergeKey(key)) return pair;
      return (isSeq(value) ? value.items : [value]).flatMap((source) => {
        if (!isMap(source)) throw refusal("<< merges a mapping, or a list of mappings", key);
        return source.items.filter((each) => {
          const name = nameOf(each.key);
          if (taken.has(name)) return false;
          const earlier = mergedBy.get(name);
          if (!earlier) mergedBy.set(name, key);
          else if (earlier !== key) adviseOfSecondMerge(key, String(name));
          return !earlier;
        });
      });
    });
  }

  /** YAML allows one `<<` in a mapping. Of the readers that take more, some let the last win. */
  function adviseOfSecondMerge({ range }: Scalar, name: string): void {
    advise?.({
      place: placeAt(range?.[0] ?? 0),
      text: `this is a second << in its mapping, and its "${shorten(name)}" is ignored because an earlier one gave that key`,
      hint: "write one merge key with a list, as in <<: [*a, *b], where the first wins",
    });
  }

  function nameOf(key: unknown): unknown {
    return isScalar(key) ? key.source : key;
  }

  expand(document.contents);
}
