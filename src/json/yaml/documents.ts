// Parses YAML, for inputs and for the files of checks alike.

import type { Composer, Document, Node, Pair, Scalar, ScalarTag, YAMLError } from "yaml";
import { Failure, type Message } from "../../base/failure";
import { loadYaml } from "../../base/libraries";
import { javaScriptRoom } from "../../base/resources";
import { shorten } from "../../base/wording";
import { fitsInMemory, tooLargeForMemory } from "./memory";

export const NO_BREAK_SPACE = {
  text: "this line has a no-break space, which to YAML is text and not white space",
  hint: "replace it with a plain space; it often comes with text that was copied from a web page",
};

/** Of different ones, in one stream. */
export const MOST_WARNINGS = 10;

/** In YAML 1.2's core schema `!!float 1` is a float, but the library wants a point or an exponent. */
const WHOLE_FLOAT: ScalarTag = {
  tag: "tag:yaml.org,2002:float",
  default: true,
  test: /^[-+]?[0-9]+$/,
  resolve: (text) => Number(text),
};

/** `{{` or `{%` outside quotes, or an action whose own quotes end the string around it. `${{` is GitHub's, and text. */
const TEMPLATE_ACTION = /^[^"'#\n]*((?<!\$)\{[{%]|"[^"{\n]*\{\{[^"}\n]*")/;

interface Options extends Omit<Expansion, "placeAt"> {
  readonly intAsBigInt: boolean;
  readonly schema?: "core";
}

/** A whole file of YAML, or whole documents from the middle of one. */
export class YamlText {
  private readonly lineCounter = new (loadYaml().LineCounter)();

  constructor(
    private readonly file: string,
    private readonly text: string,
    private readonly firstLine = 1,
  ) {}

  /** They hold no aliases and no merge keys: what those stand for is in their place. Warnings are left to the caller. */
  *documents(options: Options): Generator<Document> {
    if (!fitsInMemory(this.text)) throw tooLargeForMemory(`${this.file}:${this.firstLine}`);
    for (const document of this.parse(options)) {
      if (document.errors.length > 0) throw this.explain(document.errors[0]);
      expandAliases(document, { ...options, placeAt: this.placeAt });
      yield document;
    }
  }

  /** As the library's `parseAllDocuments`, which would make an Error with a stack for each fault and each tag. */
  private parse({ intAsBigInt, schema }: Options): Document[] {
    const { Composer, Parser } = loadYaml();
    const composer = new Composer({
      intAsBigInt,
      ...(schema && { schema }),
      customTags: [WHOLE_FLOAT],
      merge: true,
      resolveKnownTags: false,
      // The library compares each key with every other.
      uniqueKeys: false,
    });
    dropRepeatedFaults(composer);
    const documents: Document[] = [];
    for (const token of new Parser(this.lineCounter.addNewLine).parse(this.text)) {
      documents.push(...composer.next(token));
      if (token.type === "error") break;
    }
    documents.push(...composer.end());
    const [error] = composer.streamInfo().errors;
    if (error) throw this.explain(error);
    return documents;
  }

  lineAt(offset: number): number {
    return this.lineCounter.linePos(offset).line + this.firstLine - 1;
  }

  /** The `file:line:column` of an offset in the text. */
  readonly placeAt = (offset: number): string =>
    `${this.file}:${this.lineAt(offset)}:${this.lineCounter.linePos(offset).col}`;

  explain({ code, message, pos: [at] }: YAMLError): Failure {
    const { file, text, firstLine } = this;
    const fence = codeFenceIn(file, text, firstLine);
    if (fence) return fence;
    const place = this.placeAt(at);
    const lineStart = text.lastIndexOf("\n", at - 1) + 1;
    const line = text.slice(lineStart);
    if (/^( *|.*[:-])\u00a0/.test(line)) return Failure.from({ place, ...NO_BREAK_SPACE });
    if (code === "TAB_AS_INDENT" || /^ *\t/.test(line)) {
      return new Failure("this line is indented with a tab, which YAML does not allow", {
        place,
        hint: "indent with spaces",
      });
    }
    if (TEMPLATE_ACTION.test(line) || /^ *\{[{%]/.test(lineBefore(text, lineStart))) {
      return new Failure("this looks like a template, which is not YAML until it has been rendered", {
        place,
        hint: "render it first, as with helm template; text that starts with {{ needs quotes",
      });
    }
    return new Failure(code === "RESOURCE_EXHAUSTION" ? "nesting is too deep to be read" : message, { place });
  }
}

/** Lets through the first error, and the first of each warning. The library has no option for this. */
function dropRepeatedFaults(composer: Composer): void {
  type OnError = (source: unknown, code: string, message: string, isWarning?: boolean) => void;
  const hooks = composer as unknown as { onError: OnError };
  const { onError } = hooks;
  const warnings = new Set<string>();
  let hasError = false;
  hooks.onError = (source, code, message, isWarning) => {
    if (isWarning ? warnings.has(message) || warnings.size === MOST_WARNINGS : hasError) return;
    // This comes first, because it throws where deep nesting has used up the stack.
    onError(source, code, message, isWarning);
    if (isWarning) warnings.add(message);
    else hasError = true;
  };
}

export function lineBreaksIn(text: string): number {
  let count = 0;
  for (let at = text.indexOf("\n"); at !== -1; at = text.indexOf("\n", at + 1)) count++;
  return count;
}

/** The last line before an offset that is not blank. */
function lineBefore(text: string, offset: number): string {
  const before = text.slice(0, offset).trimEnd();
  return before.slice(before.lastIndexOf("\n") + 1);
}

/** The likely cause when a file that was copied from a page or a chat does not parse. */
export function codeFenceIn(file: string, text: string, firstLine = 1): Failure | undefined {
  const fence = text.search(/(?<=^|\n)```/);
  if (fence === -1) return undefined;
  return new Failure("this line is a Markdown code fence", {
    place: `${file}:${firstLine + lineBreaksIn(text.slice(0, fence))}:1`,
    hint: "remove the lines that start with ```",
  });
}

/** The most characters that aliases may add. Aliases of aliases can make gigabytes of a few lines. */
const MOST_REPEATED = 5_000_000;
/** A large document may grow by this many times its own length as well. */
const MOST_GROWTH = 10;

interface Expansion {
  /** The most bytes of memory that the caller takes for each character that an alias repeats. */
  readonly repeatCost: number;
  placeAt(offset: number): string;
  advise?(message: Message): void;
}

function isMergeKey({ type, source }: Scalar): boolean {
  return type === "PLAIN" && source === "<<";
}

/** Puts what aliases and merge keys stand for in their place, and refuses a key that is there twice. */
function expandAliases(document: Document, { repeatCost, placeAt, advise }: Expansion): void {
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
