// Where the parts of a YAML file lie in its text.

import type { Alias, Document, Node, Pair, YAMLMap, YAMLSeq } from "yaml";
import { loadYaml } from "../../../base/libraries";
import { lineBreaksIn } from "../../../json/yaml/documents";
import { endsInBlankLine } from "../../../json/yaml/scalars";

export type Collection = YAMLMap | YAMLSeq;

/** A member of a mapping, or an item of a list. */
export interface YamlItem {
  readonly key: Node | undefined;
  readonly value: Node | undefined;
  /** Its dash, or its key with any anchor and tag. */
  readonly start: number;
  /** Just after its dash or its colon. */
  readonly indicatorEnd: number;
  readonly end: number;
}

export class YamlSource {
  readonly library = loadYaml();
  /** Those that hold something. */
  readonly documents: Document[];
  /** With a line feed for each lone carriage return, which the library does not take for a line break. */
  readonly text: string;
  readonly newline: string;
  /** The node that each alias repeats. */
  readonly targets = new Map<Alias, Node>();
  /** The file's own indentation, as its first nested mapping and list have it. */
  readonly style: { indent?: number; indentsLists?: boolean } = {};
  private readonly items = new Map<Collection, YamlItem[]>();

  constructor(
    readonly file: string,
    original: string,
  ) {
    const text = original.replace(/\r(?!\n)/g, "\n");
    this.text = text;
    const { parseAllDocuments, isScalar } = this.library;
    const all = parseAllDocuments(text, {
      keepSourceTokens: true,
      uniqueKeys: false,
      schema: "core",
      logLevel: "silent",
    });
    this.documents = all.filter(
      ({ contents }) => contents && !(isScalar(contents) && contents.value === null && !contents.source),
    );
    this.newline = /\r\n?|\n/.exec(original)?.[0] ?? "\n";
    for (const document of this.documents) this.survey(document);
  }

  /** Whether the text ends in a block scalar, without the line break that ends its value. Readers differ on that. */
  get endsInOpenBlock(): boolean {
    const { text, library } = this;
    let isOpen = false;
    library.visit(this.documents.at(-1) ?? null, {
      Scalar(_, { type, value, range }) {
        if (type?.startsWith("BLOCK") && range?.[1] === text.length) isOpen = String(value).endsWith("\n");
      },
    });
    return isOpen && !text.endsWith("\n");
  }

  placeOf(node: Node): string {
    const anchor = node.anchor ? this.text.lastIndexOf(`&${node.anchor}`, startOf(node)) : startOf(node);
    return `${this.file}:${lineBreaksIn(this.text.slice(0, anchor)) + 1}`;
  }

  itemsOf(collection: Collection): YamlItem[] {
    const items = this.items.get(collection) ?? this.findItems(collection);
    this.items.set(collection, items);
    return items;
  }

  private findItems({ items, srcToken, flow }: Collection): YamlItem[] {
    const tokens = srcToken && "items" in srcToken ? srcToken.items : [];
    const dashes = tokens.flatMap(({ start }) => start.find(({ type }) => type === "seq-item-ind")?.offset ?? []);
    const filled = tokens.filter(({ key, sep, value }) => key || sep || value);
    return items.map((item, index) => {
      const pair = this.library.isPair(item) ? (item as Pair<Node | null, Node | null>) : undefined;
      const [key, value] = pair ? [pair.key ?? undefined, pair.value ?? undefined] : [undefined, item as Node];
      const token = pair?.srcToken ?? (flow ? filled[index] : undefined);
      const mark = token?.start.find(({ type }) => ["anchor", "tag", "explicit-key-ind"].includes(type));
      const start = dashes.at(index) ?? mark?.offset ?? startOf(key ?? value);
      const colon = pair?.srcToken?.sep?.find(({ type }) => type === "map-value-ind");
      const indicatorEnd = colon ? colon.offset + 1 : key ? this.endOf(key) : flow ? start : start + 1;
      return {
        key,
        value,
        start,
        indicatorEnd,
        end: this.isEmpty(value) ? this.endOfProperties(indicatorEnd) : this.endOf(value),
      };
    });
  }

  /** It has no text at all, as in `key:`. */
  isEmpty(node: Node | undefined): node is undefined {
    return !node?.range || node.range[0] === node.range[1];
  }

  /** Without the comments and the white space after it. The blank lines that end a block's value are part of it. */
  endOf(node: Node): number {
    if (this.library.isCollection(node) && !node.flow) return this.itemsOf(node).at(-1)?.end ?? startOf(node);
    let end = node.range?.[1] ?? 0;
    const isBlock = this.library.isScalar(node) && node.type?.startsWith("BLOCK");
    if (isBlock && endsInBlankLine(String(node.value)))
      return this.lineEnd(this.lineStart(this.text.lastIndexOf("\n", end - 1)));
    while (end > startOf(node) && /\s/.test(this.text[end - 1])) end--;
    return end;
  }

  /** Past the anchor and the tag that follow an offset on its line. */
  endOfProperties(offset: number): number {
    return offset + (/^([ \t]*[&!][^\s,[\]{}]*)*/.exec(this.text.slice(offset, this.lineEnd(offset)))?.[0].length ?? 0);
  }

  lineStart(offset: number): number {
    return offset === 0 ? 0 : this.text.lastIndexOf("\n", offset - 1) + 1;
  }

  /** Before its line break. */
  lineEnd(offset: number): number {
    const end = this.text.indexOf("\n", offset);
    if (end === -1) return this.text.length;
    return end > offset && this.text[end - 1] === "\r" ? end - 1 : end;
  }

  columnOf(offset: number): number {
    return offset - this.lineStart(offset);
  }

  beginsLine(offset: number): boolean {
    return this.text.slice(this.lineStart(offset), offset).trim() === "";
  }

  /** The start of the comment lines that stand directly above an item, and after `floor`. Otherwise of its own line. */
  startOfComments(item: number, floor: number): number {
    let start = this.lineStart(item);
    for (let above = this.lineStart(start - 1); start > 0 && above > floor; above = this.lineStart(start - 1)) {
      const indent = /^ *(?=#)/.exec(this.text.slice(above, start))?.[0];
      if (indent === undefined || indent.length > this.columnOf(item)) break;
      start = above;
    }
    return start;
  }

  /** The end of an item's last line, or of the comment lines directly below it that are indented further than the item. */
  endOfComments(itemEnd: number, column: number): number {
    const end = this.lineEnd(itemEnd);
    const deeper = new RegExp(`(\\r?\\n {${column + 1},}#.*)*`, "y");
    deeper.lastIndex = end;
    return end + (deeper.exec(this.text)?.[0].length ?? 0);
  }

  /** The comments with which a document begins are about all of it, even if its first item follows them directly. */
  endOfHeader(firstItem: number): number {
    const start = this.startOfComments(firstItem, -1);
    const beginsDocument = start === 0 || this.text.startsWith("---", this.lineStart(start - 1));
    return beginsDocument ? firstItem : start - 1;
  }

  hasComment({ start, indicatorEnd, end }: YamlItem): boolean {
    const firstLine = this.text.slice(
      end <= this.lineEnd(indicatorEnd) ? end : indicatorEnd,
      this.lineEnd(indicatorEnd),
    );
    return /\s#/.test(firstLine) || (this.beginsLine(start) && this.startOfComments(start, 0) < this.lineStart(start));
  }

  private survey(document: Document): void {
    const { visit, isAlias, isCollection, isMap, isNode } = this.library;
    const anchors = new Map<string, Node>();
    visit(document, {
      Node: (_, node) => {
        const target = isAlias(node) ? anchors.get(node.source) : undefined;
        if (isAlias(node) && target) this.targets.set(node, target);
        else if (node.anchor) anchors.set(node.anchor, node);
      },
      Pair: (_, { key, value }) => {
        if (!isNode(key) || !isCollection(value) || value.flow) return;
        const step = this.columnOf(startOf(value)) - this.columnOf(startOf(key));
        if (!isMap(value)) this.style.indentsLists ??= step > 0;
        else if (step > 0) this.style.indent ??= step;
      },
    });
  }
}

export function startOf(node: Node | undefined): number {
  return node?.range?.[0] ?? 0;
}
