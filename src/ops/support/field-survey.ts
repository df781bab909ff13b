import { appendName } from "../../query/paths/syntax";
import { TextMatcher } from "../../query/text-matcher";
import { childrenOf, isEmptyContainer } from "../../scan/children";
import { compactJsonOf } from "../../scan/raw-text";
import type { JsonRecord } from "../../scan/record";
import { Kind, kindOf, stringOf, type Value } from "../../scan/value";

export interface Leaf {
  readonly path: string;
  readonly kinds: Kind[];
  count: number;
  /** The first value that is not null, as JSON. */
  example: string;
  /** One bit for each of `kinds`. */
  kindBits: number;
  lastRecord: number;
}

class Place {
  members: Map<string, Member> | undefined;
  /** The member that came first last time. */
  first: Member | undefined;
  elements: Place | undefined;
  leaf: Leaf | undefined;

  constructor(readonly path: string) {}
}

interface Member {
  readonly name: TextMatcher;
  readonly place: Place;
  /** The member that came next last time. Records mostly repeat their order, which spares decoding the names. */
  next: Member | undefined;
}

/** Finds the leaf paths of records. */
export class FieldSurvey {
  /** By path, in the order of first sight. */
  readonly leaves = new Map<string, Leaf>();
  private readonly root = new Place("");
  private records = 0;

  add(record: JsonRecord): void {
    this.records++;
    this.visit(record.start, this.root);
  }

  private visit(value: Value, place: Place): void {
    const kind = kindOf(value);
    if (kind < Kind.Array || isEmptyContainer(value)) {
      this.countLeaf(value, kind, place);
      return;
    }
    const children = childrenOf(value);
    if (kind === Kind.Array) {
      place.elements ??= new Place(`${place.path}[]`);
      for (let pair = 0; pair < children.length; pair += 2) this.visit(children[pair + 1], place.elements);
      return;
    }
    let previous: Member | undefined;
    for (let pair = 0; pair < children.length; pair += 2) {
      const expected: Member | undefined = previous ? previous.next : place.first;
      const member: Member = expected?.name.matches(children[pair]) ? expected : memberOf(place, children[pair]);
      if (previous) previous.next = member;
      else place.first = member;
      previous = member;
      this.visit(children[pair + 1], member.place);
    }
  }

  private countLeaf(value: Value, kind: Kind, place: Place): void {
    place.leaf ??= this.leafAt(place.path || ".");
    const { leaf } = place;
    if (leaf.lastRecord !== this.records) leaf.count++;
    leaf.lastRecord = this.records;
    if (leaf.kindBits & (1 << kind)) return;
    leaf.kindBits |= 1 << kind;
    leaf.kinds.push(kind);
    if (leaf.example === "null") leaf.example = compactJsonOf(value);
  }

  /** The dotted and the nested spelling of a path share one leaf. */
  private leafAt(path: string): Leaf {
    const leaf = this.leaves.get(path) ?? { path, kinds: [], count: 0, example: "null", kindBits: 0, lastRecord: 0 };
    this.leaves.set(path, leaf);
    return leaf;
  }
}

function memberOf(parent: Place, nameValue: Value): Member {
  const name = stringOf(nameValue);
  parent.members ??= new Map();
  let member = parent.members.get(name);
  if (!member) {
    member = { name: new TextMatcher(name, false), place: new Place(appendName(parent.path, name)), next: undefined };
    parent.members.set(name, member);
  }
  return member;
}
