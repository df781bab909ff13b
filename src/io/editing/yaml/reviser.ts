// Works out the changes to a YAML text that make it hold new values, and leave all else as it is.

import type { Node, Scalar, YAMLMap } from "yaml";
import { Failure } from "../../../base/failure";
import { isEmptyContainer, membersOf, valuesOf } from "../../../json/children";
import { compactJsonOf } from "../../../json/text";
import type { Value } from "../../../json/value";
import { isContainer, Kind, kindOf, MISSING, stringOf } from "../../../json/value";
import type { Holder } from "../../../json/yaml/writing";
import { yamlOf } from "../../../json/yaml/writing";
import { NULL } from "../../../query/batches/vector";
import { areIdentical } from "../../../query/keys/identity";
import type { Entry } from "./layout";
import { layOutFlow, layOutLines } from "./layout";
import type { MarkedJson } from "./marks";
import type { Piece, YamlChange } from "./pieces";
import { withChanges } from "./pieces";
import type { Collection, YamlItem, YamlSource } from "./source";
import { startOf } from "./source";

/** Where a value stands. */
interface Slot extends Pick<YamlItem, "value" | "indicatorEnd" | "end"> {
  readonly holder: Holder;
  /** The column of its key or dash. */
  readonly column: number;
  readonly isInFlow: boolean;
}

/** A child of the new value, and the position of the item that it was. */
interface Child {
  readonly name?: string;
  readonly value: Value;
  readonly old: number | undefined;
  readonly oldValue: Value;
}

type Matches = readonly (number | undefined)[];

const SOME_KEY = { key: "k" };

export class YamlReviser {
  private readonly repeated: ReadonlySet<Node>;
  private knownItems: ReadonlyMap<string | undefined, YamlItem> | undefined;

  constructor(
    private readonly source: YamlSource,
    private readonly before: MarkedJson,
    private readonly after: MarkedJson,
  ) {
    this.repeated = new Set(source.targets.values());
  }

  /** The whole new text. */
  reviseAll(): Piece[] {
    const [olds, news] = [this.before.documents, this.after.documents];
    const { documents, text, newline } = this.source;
    // What stands above the first marker is about the whole file.
    const startsAtTop = (index: number) => index === 0 && !documents[0].directives?.docStart;
    const bounds = [
      ...documents.map(({ range }, index) => (startsAtTop(index) ? 0 : this.source.lineStart(range?.[0] ?? 0))),
      text.length,
    ];
    const matches = olds.length === 1 && news.length === 1 ? [0] : this.match(olds, news);
    this.requireAnchorsOf(
      documents.map(({ contents }) => contents ?? undefined),
      matches,
    );
    let endsLine = true;
    const pieces = matches.flatMap((old, position): Piece[] => {
      const node = old === undefined ? undefined : (documents[old].contents ?? undefined);
      const hasMarker = old !== undefined && documents[old].directives?.docStart;
      const opening = (endsLine ? "" : newline) + (position > 0 && !hasMarker ? `---${newline}` : "");
      endsLine = old === undefined || text[bounds[old + 1] - 1] === "\n";
      if (old === undefined) this.refuseMoved(news[position], undefined);
      if (old === undefined || !node) return [opening, this.write(news[position], "document", 0, false) + newline];
      const slot: Slot = {
        value: node,
        indicatorEnd: startOf(node),
        end: this.source.endOf(node),
        holder: "document",
        column: 0,
        isInFlow: false,
      };
      return [opening, ...withChanges(bounds[old], bounds[old + 1], [this.revise(slot, olds[old], news[position])])];
    });
    return [[0, bounds[0]], ...pieces];
  }

  /** For each new child, the position of the old one that it is. */
  private match(olds: readonly Value[], news: readonly Value[]): Matches {
    const positions = new Map(olds.map((value, position) => [this.before.markOf(value), position]));
    return news.map((value) => {
      const mark = this.after.markOf(value);
      return mark === undefined ? undefined : positions.get(mark);
    });
  }

  /** Whether a value is the old one, with each of its parts in its place. */
  private isUnchanged(old: Value, current: Value): boolean {
    return compactJsonOf(old) === compactJsonOf(current) && this.before.marksIn(old) === this.after.marksIn(current);
  }

  private revise(slot: Slot, old: Value, current: Value): YamlChange | undefined {
    if (this.isUnchanged(old, current)) return undefined;
    const { library, targets } = this.source;
    const { value: node } = slot;
    const shared = library.isAlias(node) ? targets.get(node) : node && this.repeated.has(node) ? node : undefined;
    if (shared && areIdentical(old, current)) return undefined;
    if (shared) throw this.refusal(shared, shared === node ? "aliases repeat" : "is reached through an alias");
    const keepsCollection =
      library.isCollection(node) &&
      kindOf(old) === kindOf(current) &&
      !isEmptyContainer(old) &&
      !isEmptyContainer(current);
    if (!keepsCollection) {
      this.requireAnchorsOf([node], []);
      this.refuseMoved(current, undefined);
      return this.replace(slot, current);
    }
    if (library.isMap(node)) return this.reviseItems(node, slot, this.membersFor(node, old, current));
    const [olds, news] = [valuesOf(old), valuesOf(current)];
    const children = this.match(olds, news).map((old, index) => ({
      value: news[index],
      old,
      oldValue: old === undefined ? MISSING : olds[old],
    }));
    return this.reviseItems(node, slot, children);
  }

  /** What merge keys have brought in must stay as it is. Each such key keeps its place. */
  private membersFor(map: YAMLMap, old: Value, current: Value): Child[] {
    const [olds, news] = [membersOf(old), membersOf(current)];
    const items = this.source.itemsOf(map);
    const names = items.map(({ key }) => this.nameOf(key));
    const own = new Set(names);
    const merges = [...items.keys()].filter((index) => names[index] === undefined);
    for (const [name, value] of olds) {
      if (own.has(name)) continue;
      if (!news.has(name) || !areIdentical(value, news.get(name) ?? MISSING))
        throw this.refusal(this.mergedFrom(items[merges[0]].value, name) ?? map, "is reached through a merge key");
      news.delete(name);
    }
    const positions = [...items.keys()].filter((index) => names[index] !== undefined);
    const oldValues = positions.map((index) => olds.get(names[index] ?? "") ?? MISSING);
    const matches = this.match(oldValues, [...news.values()]);
    const children = [...news].map(([name, value], index): Child => {
      const match = matches[index];
      return match === undefined
        ? { name, value, old: undefined, oldValue: MISSING }
        : { name, value, old: positions[match], oldValue: oldValues[match] };
    });
    for (const merge of merges) {
      const place = children.findLastIndex(({ old }) => old !== undefined && old < merge) + 1;
      children.splice(place, 0, { value: MISSING, old: merge, oldValue: MISSING });
    }
    return children;
  }

  /** Undefined for a merge key. */
  private nameOf(key: Node | undefined): string | undefined {
    const { library, targets } = this.source;
    const scalar = library.isAlias(key) ? targets.get(key) : key;
    if (!library.isScalar(scalar)) return "";
    return scalar.type === "PLAIN" && scalar.source === "<<" ? undefined : (scalar.source ?? "");
  }

  /** Of the mappings that a merge key names, the one with this member, or else the first. */
  private mergedFrom(value: Node | undefined, name: string): Node | undefined {
    const { library, targets } = this.source;
    const maps = (library.isSeq(value) ? value.items : [value]).map((item) =>
      library.isAlias(item) ? targets.get(item) : undefined,
    );
    return maps.find((map) => library.isMap(map) && map.has(name)) ?? maps[0];
  }

  private reviseItems(collection: Collection, slot: Slot, children: readonly Child[]): YamlChange {
    const { source } = this;
    const items = source.itemsOf(collection);
    const isFlow = collection.flow === true;
    const column = source.columnOf(items[0].start);
    const changesOf = ({ name, value, oldValue }: Child, item: YamlItem): (YamlChange | undefined)[] => {
      if (value === MISSING) return [];
      const holder = name === undefined ? "list" : SOME_KEY;
      const isRenamed = name !== undefined && name !== this.nameOf(item.key);
      return [
        isRenamed ? this.rename(item.key, name, isFlow) : undefined,
        this.revise({ ...item, holder, column, isInFlow: isFlow }, oldValue, value),
      ];
    };
    this.requireAnchorsOf(
      items.map(({ value }) => value),
      children.map(({ old }) => old),
    );

    if (children.length === items.length && children.every(({ old }, index) => old === index)) {
      const changes = children.flatMap((child, index) =>
        changesOf(child, items[index]).filter((change) => change !== undefined),
      );
      const [start, end] = [changes.at(0)?.start ?? items[0].start, changes.at(-1)?.end ?? items[0].start];
      return { start, end, pieces: withChanges(start, end, changes) };
    }
    const entries = children.map((child): Entry => {
      const { old, name, value } = child;
      if (old === undefined) this.refuseMoved(value, this.after.markOf(value));
      if (old === undefined)
        return { old, pieces: [this.write(value, name === undefined ? "list" : { key: name }, column, isFlow)] };
      const { start, end } = items[old];
      return {
        old,
        pieces: withChanges(start, isFlow ? end : source.endOfComments(end, column), changesOf(child, items[old])),
      };
    });
    const hasOwnLines =
      !isFlow ||
      (items.every(({ start }) => source.beginsLine(start)) && source.beginsLine(source.endOf(collection) - 1));

    const floor = isFlow
      ? startOf(collection)
      : slot.holder === "document"
        ? source.endOfHeader(items[0].start)
        : slot.indicatorEnd;
    if (hasOwnLines) return layOutLines(source, items, entries, floor, isFlow);
    if (items.some(({ end }, index) => source.text.slice(end, items.at(index + 1)?.start ?? end).includes("#"))) {
      throw new Failure("the comments in these brackets cannot be told apart by item", {
        place: source.placeOf(collection),
        hint: "put each item, and the closing bracket, on a line of its own",
      });
    }
    return layOutFlow(source, items, entries);
  }

  private rename(key: Node | undefined, name: string, isFlow: boolean): YamlChange | undefined {
    if (key && this.repeated.has(key)) throw this.refusal(key, "aliases repeat");
    const written = this.write(NULL, { key: name }, 0, isFlow).slice(0, -": null".length);
    return key && { start: startOf(key), end: this.source.endOf(key), pieces: [written] };
  }

  /** The anchor, the tag and the comment on the value's first line stay on that line. */
  private replace({ value: node, indicatorEnd, end, holder, column, isInFlow }: Slot, current: Value): YamlChange {
    const { source } = this;
    const { library, text, newline } = source;
    const isFlow = isInFlow || (library.isCollection(node) && node.flow === true && isContainer(current));
    const oldType = library.isScalar(node) ? node.type : undefined;
    const isBlock = oldType?.startsWith("BLOCK") || (library.isCollection(node) && !node.flow);
    // A block scalar would take in the comments below it.
    const staysOnLine =
      kindOf(current) === Kind.String &&
      stringOf(current).includes("\n") &&
      source.endOfComments(end, column) > source.lineEnd(end);
    const stringType = staysOnLine ? "QUOTE_DOUBLE" : oldType;
    const whole = this.write(current, isFlow ? "list" : holder, column, isFlow, stringType);
    const written =
      isFlow || holder === "document" ? whole : whole.slice(holder === "list" ? 1 : "k:".length).replace(/^ /, "");

    if (holder === "document" || (!source.isEmpty(node) && !isBlock && !written.includes(newline))) {
      const opening =
        holder === "document" && !source.beginsLine(startOf(node)) && isContainer(current) && !isFlow ? newline : "";
      return { start: startOf(node), end, pieces: [opening, written] };
    }
    const start = source.endOfProperties(indicatorEnd);
    if (isInFlow) return { start, end, pieces: [text[indicatorEnd - 1] === ":" ? " " : ": ", written] };

    const lineEnd = source.lineEnd(end);
    const comment =
      /[ \t]+#.*/.exec(isBlock ? text.slice(start, source.lineEnd(start)) : text.slice(end, lineEnd))?.[0] ?? "";
    // A collection that would begin beside its dash cannot, if something else stands there.
    const movesDown =
      holder === "list" &&
      isContainer(current) &&
      !isFlow &&
      !isEmptyContainer(current) &&
      (comment !== "" || start > indicatorEnd);
    const [first, ...rest] = (movesDown ? `${newline}${" ".repeat(column + 2)}${written}` : written).split(newline);
    return { start, end: lineEnd, pieces: [[(first && ` ${first}`) + comment, ...rest].join(newline)] };
  }

  /** An item, with all lines but its first indented to a column. In a flow collection it has no brackets around it. */
  private write(value: Value, holder: Holder, column: number, isFlow: boolean, stringType?: Scalar.Type): string {
    const { style, newline } = this.source;
    return yamlOf(value, holder, { ...style, isFlow, stringType, isInserted: true }, column).replaceAll("\n", newline);
  }

  /** A value that is written anew must hold no item that has come from elsewhere with a tag or a comment. */
  private refuseMoved(value: Value, ownMark: string | undefined): void {
    const { source } = this;
    const marks = [ownMark ?? "", ...this.after.marksIn(value).split(" ")].filter(Boolean);
    for (const item of marks.flatMap((mark) => this.itemsByMark.get(mark) ?? [])) {
      if (!item.value || !(item.value.tag || source.hasComment(item))) continue;
      throw new Failure("the edit would move this value to another level, without its tag or its comment", {
        place: source.placeOf(item.key ?? item.value),
        hint: "move it by hand, or write the result elsewhere with --out",
      });
    }
  }

  private get itemsByMark(): ReadonlyMap<string | undefined, YamlItem> {
    if (this.knownItems) return this.knownItems;
    const found = new Map<string | undefined, YamlItem>();
    const visit = (node: Node | null | undefined, value: Value): void => {
      if (!this.source.library.isCollection(node) || !isContainer(value)) return;
      const children = kindOf(value) === Kind.Object ? membersOf(value) : valuesOf(value);
      for (const [index, item] of this.source.itemsOf(node).entries()) {
        const child = Array.isArray(children) ? children.at(index) : children.get(this.nameOf(item.key) ?? "<<");
        if (child === undefined) continue;
        found.set(this.before.markOf(child), item);
        visit(item.value, child);
      }
    };
    for (const [index, { contents }] of this.source.documents.entries()) visit(contents, this.before.documents[index]);
    this.knownItems = found;
    return found;
  }

  /** Refuses to let a node go that holds an anchor which an alias elsewhere needs. */
  private requireAnchorsOf(nodes: readonly (Node | undefined)[], kept: Matches): void {
    const staying = new Set(kept);
    const gone = this.repeated.size === 0 ? [] : nodes.filter((_, index) => !staying.has(index));
    const isGone = (inner: Node) =>
      gone.some((node) => node?.range && startOf(inner) >= node.range[0] && startOf(inner) < node.range[2]);
    for (const [alias, target] of gone.length > 0 ? this.source.targets : []) {
      if (isGone(target) && !isGone(alias)) throw this.refusal(target, "aliases repeat");
    }
  }

  private refusal(anchored: Node, reason: string): Failure {
    return new Failure(
      `the edit would change a value that ${reason}${anchored.anchor ? `; its anchor is &${anchored.anchor}` : ""}`,
      {
        place: this.source.placeOf(anchored),
        hint: "change it by hand, or write the expanded file elsewhere with --out",
      },
    );
  }
}
