import { isEmptyContainer, walkChildren } from "../../json/children";
import { compactJsonOf } from "../../json/raw-text";
import type { JsonRecord } from "../../json/record";
import { Kind, kindOf, MISSING, stringOf, type Value } from "../../json/value";
import { TextMatcher } from "../../query/scalars/text-matcher";
import { appendName } from "../../query/syntax/path";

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
  members: Map<string, Place> | undefined;
  elements: Place | undefined;
  leaf: Leaf | undefined;
  /** The members that came first in it, and next after it, last time. Guessing them spares decoding most names. */
  first: Place | undefined;
  next: Place | undefined;
  /** The number of the object that it was last a member of, and the sightings that it made there. */
  lastObject = 0;
  firstSighting = 0;
  endSighting = 0;

  constructor(
    readonly path: string,
    readonly name?: TextMatcher,
  ) {}

  member(nameValue: Value): Place {
    const name = stringOf(nameValue);
    this.members ??= new Map();
    const member = this.members.get(name) ?? new Place(appendName(this.path, name), new TextMatcher(name, false));
    this.members.set(name, member);
    return member;
  }
}

/** Finds the leaf paths of records. */
export class FieldSurvey {
  /** By path, in the order of first sight. */
  readonly leaves = new Map<string, Leaf>();
  private readonly root = new Place("");
  private records = 0;
  private objects = 0;
  /** The leaves of the current record. They are counted at its end, because a duplicate name cancels earlier ones. */
  private readonly places: Place[] = [];
  private readonly values: Value[] = [];
  private sightings = 0;

  add(record: JsonRecord): void {
    this.records++;
    this.sightings = 0;
    this.visit(record.start, this.root);
    for (let index = 0; index < this.sightings; index++) {
      if (this.values[index] !== MISSING) this.count(this.values[index], this.places[index]);
    }
  }

  /** Returns the value's end, or 0. */
  private visit(value: Value, place: Place): number {
    const kind = kindOf(value);
    if (kind >= Kind.Array && !isEmptyContainer(value)) {
      return kind === Kind.Array ? this.visitArray(value, place) : this.visitObject(value, place);
    }
    // Mostly it is there from the last record, and storing an object costs more than comparing one.
    if (this.places[this.sightings] !== place) this.places[this.sightings] = place;
    this.values[this.sightings++] = value;
    return 0;
  }

  private visitArray(array: Value, place: Place): number {
    place.elements ??= new Place(`${place.path}[]`);
    const { elements } = place;
    let kindsSeen = 0;
    return walkChildren(array, (_, element) => {
      const kind = kindOf(element);
      const isNews = kind >= Kind.Array || (kindsSeen & (1 << kind)) === 0;
      kindsSeen |= 1 << kind;
      return isNews ? this.visit(element, elements) : 0;
    });
  }

  private visitObject(object: Value, place: Place): number {
    const number = ++this.objects;
    let previous: Place | undefined;
    return walkChildren(object, (name, value) => {
      const expected = previous ? previous.next : place.first;
      const member = expected?.name?.matches(name) ? expected : place.member(name);
      if (member !== expected && previous) previous.next = member;
      else if (member !== expected) place.first = member;
      previous = member;

      if (member.lastObject === number) this.values.fill(MISSING, member.firstSighting, member.endSighting);
      member.lastObject = number;
      member.firstSighting = this.sightings;
      const end = this.visit(value, member);
      member.endSighting = this.sightings;
      return end;
    });
  }

  private count(value: Value, place: Place): void {
    place.leaf ??= this.leafAt(place.path || ".");
    const { leaf } = place;
    const kind = kindOf(value);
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
