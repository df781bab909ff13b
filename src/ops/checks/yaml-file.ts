import type { Document, Node, Pair, YAMLError } from "yaml";
import { causeOf, Failure } from "../../base/failure";
import { loadYaml } from "../../base/libraries";

export interface YamlFile {
  /** It holds no aliases and no merge keys: what they stand for is in their place. */
  readonly document: Document;
  /** The `file:line:column` of an offset in the text. */
  placeAt(offset: number): string;
  /** The data of a node, or of the whole document. */
  dataOf(node?: Node): unknown;
}

/** The most characters that aliases may add. Aliases of aliases can make gigabytes of a few lines. */
const MOST_REPEATED = 5_000_000;

/** Parses YAML, and so also JSON. Tags that would make anything but plain data are errors. */
export function parseYamlFile(file: string, text: string, intAsBigInt: boolean): YamlFile {
  const { LineCounter, parseDocument } = loadYaml();
  const lineCounter = new LineCounter();
  const options = { lineCounter, intAsBigInt, merge: true, prettyErrors: false, resolveKnownTags: false };
  const document = parseDocument(text, options);
  const placeAt = (offset: number) => {
    const { line, col } = lineCounter.linePos(offset);
    return `${file}:${line}:${col}`;
  };
  const [fault] = [...document.errors, ...document.warnings];
  if (fault) throw codeFenceIn(file, text) ?? explainFault(fault, text, placeAt);
  expandAliases(document, placeAt);
  const dataOf = (node?: Node): unknown => {
    try {
      return node ? node.toJS(document) : document.toJS();
    } catch (error) {
      throw new Failure(causeOf(error), { place: placeAt(node?.range?.[0] ?? 0) });
    }
  };
  return { document, placeAt, dataOf };
}

/** The likely cause when a file that was copied from a page or a chat does not parse. */
export function codeFenceIn(file: string, text: string): Failure | undefined {
  const line = text.split("\n").findIndex((each) => each.startsWith("```")) + 1;
  if (line === 0) return undefined;
  return new Failure("this line is a Markdown code fence", {
    place: `${file}:${line}:1`,
    hint: "remove the lines that start with ```",
  });
}

function explainFault({ code, message, pos: [at] }: YAMLError, text: string, placeAt: YamlFile["placeAt"]): Failure {
  const place = placeAt(at);
  const line = text.slice(text.lastIndexOf("\n", at - 1) + 1);
  if (code === "TAB_AS_INDENT" || /^ *\t/.test(line)) {
    return new Failure("this line is indented with a tab, which YAML does not allow", {
      place,
      hint: "indent with spaces",
    });
  }
  if (code === "MULTIPLE_DOCS")
    return new Failure("a second YAML document starts here, but only one is read", { place });
  return new Failure(code === "DUPLICATE_KEY" ? "this key is in its mapping twice" : message, { place });
}

function expandAliases(document: Document, placeAt: YamlFile["placeAt"]): void {
  const { isAlias, isMap, isNode, isScalar, isSeq } = loadYaml();
  /** An anchor has no size until its node has ended. */
  const anchors = new Map<string, { node: Node; size?: number }>();
  let repeated = 0;
  const refusal = (text: string, node: Node) => new Failure(text, { place: placeAt(node.range?.[0] ?? 0) });

  function expand(node: unknown): unknown {
    if (!isNode(node)) return node;
    if (isAlias(node)) {
      const anchor = anchors.get(node.source);
      if (!anchor) throw refusal(`the alias *${node.source} has no anchor &${node.source} before it`, node);
      if (anchor.size === undefined) throw refusal(`the alias *${node.source} is inside its own anchor`, node);
      repeated += anchor.size;
      if (repeated > MOST_REPEATED) throw refusal("the aliases up to here repeat too much text to be read", node);
      return anchor.node;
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
    const taken = new Set(pairs.map(({ key }) => String(key)));
    return pairs.flatMap((pair) => {
      const { key, value } = pair;
      if (!isScalar(key) || key.type !== "PLAIN" || key.source !== "<<") return pair;
      return (isSeq(value) ? value.items : [value]).flatMap((source) => {
        if (!isMap(source)) throw refusal("<< merges a mapping, or a list of mappings", key);
        const added = source.items.filter((each) => !taken.has(String(each.key)));
        for (const each of added) taken.add(String(each.key));
        return added;
      });
    });
  }

  expand(document.contents);
}
