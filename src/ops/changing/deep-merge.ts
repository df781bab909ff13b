import { Failure } from "../../base/failure";
import { MIB } from "../../base/units";
import { counted } from "../../base/wording";
import { childrenOf, membersOf } from "../../json/children";
import { type Lineage, NEW, Tracer } from "../../json/lineage";
import { JsonRecord } from "../../json/record";
import { nameText } from "../../json/text";
import { endOf, haveSameBytes, Kind, kindOf, MISSING, type Value } from "../../json/value";
import { Ascii } from "../../kernel/ascii";
import { Builder } from "../../kernel/builder";
import type { Mergeable } from "../../merging/mergeable";
import type { Shareable } from "../../merging/shareable";
import type { Digest, Provenance } from "../../query/second-input";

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

/** A value of the document, with its members listed if it is an object. */
interface Layer {
  readonly name: Value;
  readonly value: Value;
  readonly members: ReadonlyMap<string, Layer> | undefined;
  /** The last object that had a member of this name. */
  lastMet: number;
}

/** The one document of a file, to be merged into many records. It lists its own members once, and splices theirs. */
export class Overlay implements Digest {
  readonly isEmpty = false;
  readonly shared: Shareable<Uint8Array> = {
    share: () => new Uint8Array(this.document.view()),
    useShared: (json) => this.document.import(json),
  };
  private readonly document = new Builder();
  private root: Layer | undefined;
  private objects = 0;

  add({ start, end }: JsonRecord): void {
    this.document.clear().compact(start, end);
  }

  finish({ label, records }: Provenance): void {
    if (records === 1) return;
    throw new Failure(`--with needs one document, but ${label} holds ${counted(records, "record")}`, {
      hint: records === 0 ? "for no change, write {} into it" : "to match records by a key, use join",
    });
  }

  /** Makes a function that gives merged copies of records. A copy lasts until the next one is made. */
  merger(): (record: JsonRecord) => JsonRecord {
    const [json, view] = [new Builder(), new JsonRecord()];
    return (record) => {
      this.root ??= layerOf(MISSING, this.document.seal());
      this.appendMerged(json.clear(), record.start, this.root);
      return view.derive(record, json);
    };
  }

  private appendMerged(json: Builder, base: Value, { value, members }: Layer): void {
    if (!members || kindOf(base) !== Kind.Object) {
      json.value(value);
      return;
    }
    const [children, object] = [childrenOf(base), ++this.objects];
    let copied = base;
    for (let pair = 0; pair < children.length; pair += 2) {
      const member = members.get(nameText(children[pair]));
      if (!member) continue;
      member.lastMet = object;
      this.appendMerged(json.compact(copied, children[pair + 1]), children[pair + 1], member);
      copied = endOf(children[pair + 1]);
    }
    json.compact(copied, endOf(base) - 1);
    for (const member of members.values()) {
      if (member.lastMet !== object) json.separate().copy(member.name, endOf(member.value));
    }
    json.byte(Ascii.CloseBrace);
  }
}

function layerOf(name: Value, value: Value): Layer {
  if (kindOf(value) !== Kind.Object) return { name, value, members: undefined, lastMet: 0 };
  const [children, members] = [childrenOf(value), new Map<string, Layer>()];
  for (let pair = 0; pair < children.length; pair += 2) {
    members.set(nameText(children[pair]), layerOf(children[pair], children[pair + 1]));
  }
  return { name, value, members, lastMet: 0 };
}

/** During an edit, the lineage of a deep merge. Each member is that of the last record which has it. */
export class MergedLineage {
  private lineage = NEW;
  private readonly members = new Map<string, MergedLineage>();

  add({ start, end, lineage }: JsonRecord): void {
    if (lineage) this.merge(start, new Tracer(start, end, lineage));
  }

  /** `merged` is the result of merging the same records. */
  of(merged: Value): Lineage {
    if (this.members.size === 0) return this.lineage;
    // A record that nothing was merged into keeps its repeated names, and an earlier one may hold anything.
    if (kindOf(merged) !== Kind.Object) return NEW;
    const names = childrenOf(merged);
    const children: Lineage[] = [];
    for (let pair = 0; pair < names.length; pair += 2) {
      children.push(this.members.get(nameText(names[pair]))?.of(names[pair + 1]) ?? NEW);
    }
    return { item: this.lineage.item, value: this.lineage.value, children };
  }

  private merge(value: Value, tracer: Tracer): void {
    this.lineage = tracer.of(value);
    if (kindOf(value) !== Kind.Object) {
      this.members.clear();
      return;
    }
    for (const [name, child] of membersOf(value)) {
      const member = this.members.get(name) ?? new MergedLineage();
      this.members.set(name, member);
      member.merge(child, tracer);
    }
  }
}
