import { MIB } from "../../base/units";
import { childrenOf } from "../../json/children";
import { nameText } from "../../json/name-text";
import { haveSameBytes, Kind, kindOf, MISSING, type Value } from "../../json/value";
import { Ascii } from "../../kernel/ascii";
import { Builder } from "../../kernel/builder";
import type { Mergeable } from "../../merging/mergeable";

const NO_VALUE = -1;

/** A place in the merged value. Its name and its value are offsets into the sources. */
class Node {
  value = NO_VALUE;
  /** Listed only once a second object is merged into the first. Until then, `value` is all of it. */
  members: Map<string, Node> | undefined;
  /** It has held something other than an object, so it replaces what came before and is not merged into that. */
  replaces = false;
  /** The value that it has in the object that is being merged. Of duplicate names, the last counts. */
  incoming = MISSING;

  constructor(readonly name: number) {}
}

/** Merges values deeply: objects member by member, and anything else by taking the later one. */
export class DeepMerge implements Mergeable<Uint8Array[]> {
  private root: Node | undefined;
  /** Copies of the values that have been added. */
  private readonly sources = new Builder();
  private readonly scratch = new Builder();
  private sizeToTidyAt = MIB;

  add(start: Value, end: number): void {
    const offset = this.sources.length;
    this.root ??= new Node(NO_VALUE);
    this.mergeInto(this.root, this.sources.compact(start, end).byte(Ascii.LineFeed).start + offset);
    if (this.sources.length < this.sizeToTidyAt) return;
    // Most of the sources have been overridden by now.
    this.sizeToTidyAt = Infinity;
    this.merge(this.save());
    this.sizeToTidyAt = 2 * this.sources.length + MIB;
  }

  appendTo(json: Builder): Builder {
    return this.root ? this.write(json, this.root, false) : json.text("{}");
  }

  /** Two values that do what all the added ones did. The first puts null wherever something was replaced. */
  save(): Uint8Array[] {
    const { root, scratch } = this;
    const layers = root
      ? [true, false].map((blanks) => new Uint8Array(this.write(scratch.clear(), root, blanks).view()))
      : [];
    this.root = undefined;
    this.sources.clear();
    return layers;
  }

  merge(layers: Uint8Array[]): void {
    for (const layer of layers) {
      const { start, end } = this.scratch.clear().import(layer);
      this.add(start, end);
    }
  }

  private mergeInto(node: Node, value: Value): void {
    const isNew = node.value === NO_VALUE;
    const base = this.sources.start;
    const wasObject = !isNew && kindOf(base + node.value) === Kind.Object;
    if (!wasObject || kindOf(value) !== Kind.Object) {
      node.replaces ||= !isNew;
      node.value = value - base;
      node.members = undefined;
      return;
    }
    // Both layers of a saved state hold such an object, and listing it would drop its duplicate names.
    if (!node.members && haveSameBytes(base + node.value, value)) return;
    node.members ??= this.mergeMembers(new Map(), base + node.value);
    this.mergeMembers(node.members, value);
  }

  private mergeMembers(members: Map<string, Node>, object: Value): Map<string, Node> {
    const children = childrenOf(object);
    const touched: Node[] = [];
    for (let pair = 0; pair < children.length; pair += 2) {
      const name = nameText(children[pair]);
      let node = members.get(name);
      if (!node) {
        node = new Node(children[pair] - this.sources.start);
        members.set(name, node);
      }
      if (node.incoming === MISSING) touched.push(node);
      node.incoming = children[pair + 1];
    }
    for (const node of touched) {
      this.mergeInto(node, node.incoming);
      node.incoming = MISSING;
    }
    return members;
  }

  private write(json: Builder, node: Node, blanksReplaced: boolean): Builder {
    const base = this.sources.start;
    if (blanksReplaced && node.replaces) return json.text("null");
    if (!node.members) return json.value(base + node.value);
    json.byte(Ascii.OpenBrace);
    for (const member of node.members.values()) {
      this.write(
        json
          .separate()
          .value(base + member.name)
          .byte(Ascii.Colon),
        member,
        blanksReplaced,
      );
    }
    return json.byte(Ascii.CloseBrace);
  }
}
