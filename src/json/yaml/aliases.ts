import type { Document, Node, Pair, Scalar } from "yaml";
import { Failure } from "../../base/failure";
import { loadYaml } from "../../base/libraries";

/** The most characters that aliases may add. Aliases of aliases can make gigabytes of a few lines. */
const MOST_REPEATED = 5_000_000;
/** A large document may grow by this many times its own length as well. */
const MOST_GROWTH = 10;

function isMergeKey({ type, source }: Scalar): boolean {
  return type === "PLAIN" && source === "<<";
}

/** Puts what aliases and merge keys stand for in their place, and refuses a key that is there twice. */
export function expandAliases(document: Document, placeAt: (offset: number) => string): void {
  const { isAlias, isMap, isNode, isScalar, isSeq } = loadYaml();
  /** An anchor has no size until its node has ended. */
  const anchors = new Map<string, { node: Node; size?: number }>();
  const [start, end] = document.range ?? [0, 0];
  const allowed = MOST_REPEATED + MOST_GROWTH * (end - start);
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
    return pairs.flatMap((pair) => {
      const { key, value } = pair;
      if (!isScalar(key) || !isMergeKey(key)) return pair;
      return (isSeq(value) ? value.items : [value]).flatMap((source) => {
        if (!isMap(source)) throw refusal("<< merges a mapping, or a list of mappings", key);
        const added = source.items.filter((each) => !taken.has(nameOf(each.key)));
        for (const each of added) taken.add(nameOf(each.key));
        return added;
      });
    });
  }

  function nameOf(key: unknown): unknown {
    return isScalar(key) ? key.source : key;
  }

  expand(document.contents);
}
