import { allocate, bytes, kernel, release, words } from "../kernel/heap";
import { Leaf, Listing, Place, PlaceTable } from "../kernel/layout";
import { MISSING, stringOf, type Value } from "./value";

const FIRST_CAPACITY = 1024;
/** A record with more leaves or names than this is left to the caller's own walk, which needs no list. */
const LARGEST_CAPACITY = 65536;
const TEXT_PER_PLACE = 32;

export const NOT_LISTED = -1;

/**
 * Lists the leaves of records in one call of the kernel. A place stands for the names on the way to a leaf. The caller
 * makes a `Known` for each place when it first turns up, and gets that back with each leaf.
 */
export class LeafLister<Known> {
  private known: Known[] = [];
  /** The kernel tells names apart by their bytes, so it may take escapes only while each name has one spelling. */
  private refusesEscapes = false;
  /** Each place as its parent and its name, from when the first escape turns up. */
  private spelled: Set<string> | undefined;
  private table = 0;
  private tableSize = 0;
  private placeCapacity = FIRST_CAPACITY;
  private leafCapacity = FIRST_CAPACITY;
  private leaves = allocate(FIRST_CAPACITY * Leaf.Size);

  constructor(
    private readonly root: Known,
    /** The name is MISSING for the elements of an array. */
    private readonly describe: (parent: Known, name: Value) => Known,
    private readonly entersArrays: boolean,
  ) {
    this.forgetPlaces();
  }

  /** Returns the number of leaves, or NOT_LISTED if a name may be repeated, or the record is very large. */
  list(value: Value): number {
    let isFresh = false;
    while (true) {
      const count = kernel.listLeaves(value, this.table, this.leaves, this.leafCapacity, this.entersArrays);
      if (count >= 0) {
        if (this.describeNewPlaces()) return count;
        this.refusesEscapes = true;
        this.forgetPlaces();
        return NOT_LISTED;
      }
      if (count === Listing.IrregularNames) return NOT_LISTED;
      if (count === Listing.TooManyLeaves) {
        if (this.leafCapacity === LARGEST_CAPACITY) return NOT_LISTED;
        release(this.leaves, this.leafCapacity * Leaf.Size);
        this.leafCapacity *= 4;
        this.leaves = allocate(this.leafCapacity * Leaf.Size);
      } else {
        if (isFresh && this.placeCapacity === LARGEST_CAPACITY) return NOT_LISTED;
        this.placeCapacity = Math.min(this.placeCapacity * 4, LARGEST_CAPACITY);
        this.forgetPlaces();
        isFresh = true;
      }
    }
  }

  /** What the kernel needs to list leaves by itself. The places that it adds have no column. */
  get lists(): [places: number, leaves: number, capacity: number] {
    return [this.table, this.leaves, this.leafCapacity];
  }

  placeOf(leaf: number): Known {
    return this.known[words[(this.leaves + leaf * Leaf.Size + Leaf.Place) >> 2]];
  }

  startOf(leaf: number): Value {
    return words[(this.leaves + leaf * Leaf.Size + Leaf.Start) >> 2];
  }

  endOf(leaf: number): number {
    return words[(this.leaves + leaf * Leaf.Size + Leaf.End) >> 2];
  }

  /** Tells `placeCells` where the leaves at this one's place go. */
  setColumn(leaf: number, column: number): void {
    const place = words[(this.leaves + leaf * Leaf.Size + Leaf.Place) >> 2];
    words[(words[(this.table + PlaceTable.Entries) >> 2] + place * Place.Size + Place.Column) >> 2] = column;
  }

  /** Fills a list of GridCells with the leaves. Returns false if one has no column, or two have the same. */
  placeCells(count: number, cells: number, columns: number): boolean {
    return kernel.placeCells(this.table, this.leaves, count, cells, columns);
  }

  /** Each place is described again when it next turns up. */
  forgetPlaces(): void {
    if (this.table !== 0) release(this.table, this.tableSize);
    const slots = 2 * this.placeCapacity;
    const entries = PlaceTable.Slots + 4 * slots;
    const texts = entries + this.placeCapacity * Place.Size;
    this.tableSize = texts + this.placeCapacity * TEXT_PER_PLACE;
    const table = allocate(this.tableSize);
    bytes.fill(0, table, table + entries + Place.Size);
    words[(table + PlaceTable.Count) >> 2] = 1;
    words[(table + PlaceTable.SlotMask) >> 2] = slots - 1;
    words[(table + PlaceTable.Entries) >> 2] = table + entries;
    words[(table + PlaceTable.NextText) >> 2] = table + texts;
    words[(table + PlaceTable.TextEnd) >> 2] = table + this.tableSize;
    words[(table + PlaceTable.RefusesEscapes) >> 2] = Number(this.refusesEscapes);
    this.table = table;
    this.spelled = undefined;
    this.known = [this.root];
  }

  /** Returns false if one of them is another spelling of an earlier one. */
  private describeNewPlaces(): boolean {
    const { known, table } = this;
    while (known.length < words[(table + PlaceTable.Count) >> 2]) {
      const [parent, name] = this.placeAt(known.length);
      if (name !== MISSING && kernel.endOfPlain(name) === 0) this.spelled ??= new Set();
      known.push(this.describe(known[parent], name));
    }
    return !this.spelled || this.addSpellings(this.spelled);
  }

  /** Place 0 is the record itself, which has no name. */
  private addSpellings(spelled: Set<string>): boolean {
    for (let place = spelled.size + 1; place < this.known.length; place++) {
      const [parent, name] = this.placeAt(place);
      const spelling = name === MISSING ? `${parent}` : `${parent}:${stringOf(name)}`;
      if (spelled.has(spelling)) return false;
      spelled.add(spelling);
    }
    return true;
  }

  private placeAt(place: number): [parent: number, name: Value] {
    const entry = words[(this.table + PlaceTable.Entries) >> 2] + place * Place.Size;
    const name = words[(entry + Place.Length) >> 2] === 0 ? MISSING : words[(entry + Place.Name) >> 2];
    return [words[(entry + Place.Parent) >> 2], name];
  }
}
