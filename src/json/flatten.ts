// A record's values by column: nested objects give dotted names, and a record that is no object gives `value`.

import { isEmptyContainer, membersOf } from "./children";
import { LeafLister, NOT_LISTED } from "./leaves";
import { endOf, Kind, kindOf, stringOf, type Value } from "./value";

/** Where a leaf lies in records. */
interface Place<Column> {
  readonly name: string | undefined;
  slot?: Slot<Column>;
}

interface Slot<Column> {
  readonly column: Column;
  lastRecord: number;
}

/** Records whose names are data must not make the cache of columns grow without bound. */
const MOST_SLOTS = 100_000;

/** After `flatten`, the record's cells stand in its own order in `columns`, `starts` and `ends`. */
export class Flattener<Column> {
  readonly columns: Column[] = [];
  readonly starts: Value[] = [];
  readonly ends: number[] = [];
  private readonly slots = new Map<string, Slot<Column>>();
  readonly lister = new LeafLister<Place<Column>>({ name: undefined, slot: undefined }, placeBelow, false);
  private records = 0;

  /** What `columnNamed` returns is remembered, until `forget`. `placeCells` needs the position of each column. */
  constructor(
    private readonly columnNamed: (name: string) => Column,
    private readonly positionOf?: (column: Column) => number,
  ) {}

  /** The quick way for an object whose names `flatten` has all met: fills a list of GridCells, or returns false. */
  placeCells(record: Value, cells: number, columns: number): boolean {
    const count = kindOf(record) === Kind.Object && !isEmptyContainer(record) ? this.lister.list(record) : NOT_LISTED;
    return count !== NOT_LISTED && this.lister.placeCells(count, cells, columns);
  }

  /** Returns the number of cells. */
  flatten(record: Value): number {
    if (this.slots.size > MOST_SLOTS) this.forget();
    this.records++;
    if (kindOf(record) !== Kind.Object) return this.put(0, this.slotFor("value"), record, endOf(record));
    if (isEmptyContainer(record)) return 0;
    const count = this.lister.list(record);
    return count === NOT_LISTED ? this.walk(record, "", 0) : this.takeListed(count);
  }

  forget(): void {
    this.slots.clear();
    this.lister.forgetPlaces();
  }

  private takeListed(count: number): number {
    const { lister } = this;
    for (let leaf = 0; leaf < count; leaf++) {
      const place = lister.placeOf(leaf);
      if (!place.slot) {
        place.slot = this.slotFor(place.name ?? "");
        if (this.positionOf) lister.setColumn(leaf, this.positionOf(place.slot.column));
      }
      const slot = place.slot.lastRecord === this.records ? this.freeSlot(place.name ?? "") : place.slot;
      this.put(leaf, slot, lister.startOf(leaf), lister.endOf(leaf));
    }
    return count;
  }

  private walk(object: Value, prefix: string, cellsBefore: number): number {
    let count = cellsBefore;
    for (const [name, value] of membersOf(object)) {
      const isNested = kindOf(value) === Kind.Object && !isEmptyContainer(value);
      count = isNested
        ? this.walk(value, `${prefix}${name}.`, count)
        : this.put(count, this.freeSlot(prefix + name), value, endOf(value));
    }
    return count;
  }

  /** A name that the record has used already gets a trailing `_`. */
  private freeSlot(name: string): Slot<Column> {
    const slot = this.slotFor(name);
    return slot.lastRecord === this.records ? this.freeSlot(`${name}_`) : slot;
  }

  private slotFor(name: string): Slot<Column> {
    const slot = this.slots.get(name) ?? { column: this.columnNamed(name), lastRecord: 0 };
    this.slots.set(name, slot);
    return slot;
  }

  private put(cell: number, slot: Slot<Column>, start: Value, end: number): number {
    slot.lastRecord = this.records;
    // Mostly it is there from the last record, and storing an object costs more than comparing one.
    if (this.columns[cell] !== slot.column) this.columns[cell] = slot.column;
    this.starts[cell] = start;
    this.ends[cell] = end;
    return cell + 1;
  }
}

function placeBelow<Column>(parent: Place<Column>, name: Value): Place<Column> {
  return { name: parent.name === undefined ? stringOf(name) : `${parent.name}.${stringOf(name)}`, slot: undefined };
}
