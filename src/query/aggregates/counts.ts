// The aggregates that only count.

import {
  BATCH_SIZE,
  gather,
  itemsAt,
  kernelNumbers,
  kernelPositions,
  kernelValues,
  NO_ROOM,
  withRoom,
} from "../../json/lists";
import { isNil } from "../../json/value";
import { writeLines } from "../../json/value-lines";
import { KeyForm } from "../../kernel/batch-layout";
import { Builder } from "../../kernel/builder";
import { bytes, doubles, kernel, unaligned } from "../../kernel/heap";
import { GroupArray } from "../../tables/group-array";
import { HashTable } from "../../tables/hash-table";
import { KeyList, RowWriter } from "../../tables/key-list";
import { ColumnTest, FALSE, TRUE, Vector } from "../batches/vector";
import type { Datum } from "../formula/values/datum";
import { isNothing } from "../formula/values/datum";
import { valueOfDatum } from "../formula/values/writing";
import { appendIdentity } from "../keys/identity";
import type { Quantifier } from "../syntax/tree";
import type { Bag, States } from "./aggregate";
import { type Aggregate, type GroupedValues, type Measures, updateFromLines } from "./aggregate";

/** How many of each group's values pass a test. */
export class Counts implements Aggregate<Float64Array> {
  private readonly counts = new GroupArray(Float64Array.BYTES_PER_ELEMENT);
  readonly states: States = {
    reset: (group) => this.counts.reset(group),
    combine: (target, source) => {
      doubles[this.counts.addressOf(target) >> 3] += this.finalize(source);
    },
  };
  constructor(
    /** Gives TRUE or FALSE for each value. */
    private readonly test = (values: Vector) => values.test(),
    private readonly wanted = TRUE,
  ) {}

  resize(groupCount: number): void {
    this.counts.resize(groupCount);
  }

  update({ size, groups, values }: GroupedValues): void {
    const results = kernelValues.put(this.test(values), size);
    kernel.countInGroups(this.counts.address, kernelPositions.put(groups, size), size, results, this.wanted);
  }

  /** Counts each position, whatever it holds. */
  addAll(size: number, groups: Int32Array): void {
    kernel.countInGroups(this.counts.address, kernelPositions.put(groups, size), size, 0, 0);
  }

  add(group: number): void {
    doubles[this.counts.addressOf(group) >> 3]++;
  }

  finalize(group: number): number {
    return doubles[this.counts.addressOf(group) >> 3];
  }

  finalizeAll(groups: Int32Array, size: number, result: Vector): boolean {
    kernel.readCounts(this.counts.address, kernelPositions.put(groups, size), size, kernelNumbers.address);
    result.setNumbers(kernelNumbers, size);
    return true;
  }

  export(): Float64Array {
    return new Float64Array(this.counts.export().buffer);
  }

  import(counts: Float64Array, groups: Int32Array): void {
    for (let first = 0; first < counts.length; first += BATCH_SIZE) {
      const size = Math.min(BATCH_SIZE, counts.length - first);
      const numbers = kernelNumbers.putNumbers(counts.subarray(first), size);
      kernel.addToCounts(this.counts.address, kernelPositions.put(groups.subarray(first), size), size, numbers);
    }
  }

  clear(): void {
    this.counts.clear();
  }
}

/** Counts the records of each group. */
export function countingRecords(counts: Counts): Measures {
  return { aggregates: [counts], update: ({ size }, groups) => counts.addAll(size, groups) };
}

/** `some` looks for a truthy value, and `every` for one that is not. It exports whether each group had one. */
export class Truths implements Aggregate<boolean[]> {
  readonly states: States;
  private readonly found: Counts;

  constructor(private readonly quantifier: Quantifier) {
    this.found = new Counts(undefined, quantifier === "some" ? TRUE : FALSE);
    this.states = this.found.states;
  }

  resize(groupCount: number): void {
    this.found.resize(groupCount);
  }

  update(input: GroupedValues): void {
    this.found.update(input);
  }

  finalize(group: number): boolean {
    return this.found.finalize(group) > 0 === (this.quantifier === "some");
  }

  export(): boolean[] {
    return Array.from(this.found.export(), (count) => count > 0);
  }

  import(found: boolean[], groups: Int32Array): void {
    this.found.import(Float64Array.from(found, Number), groups);
  }

  clear(): void {
    this.found.clear();
  }
}

/** In a key, the group comes before the value. */
const VALUE_OFFSET = 4;

/** Numbers the different values of each group, as `uniqBy` tells them apart. All lie in one table, after their group. */
export class DistinctValues {
  private readonly table = new HashTable();
  private readonly keys = new KeyList(2, false);
  private readonly fresh = new Vector();
  private freshGroups = NO_ROOM;
  private numbers = NO_ROOM;
  private lines: RowWriter | undefined;

  /** Gives the number of each value. `onNew` is given the new ones. */
  assign({ size, groups, values }: GroupedValues, onNew: (input: GroupedValues) => void): Int32Array {
    const { table, keys } = this;
    const numbers = withRoom(this.numbers, size);
    const json = values.json(size);
    keys.setKeys(1, json, size, KeyForm.Identity, (key, position) => appendIdentity(key, json[position]));
    keys.setItems(0, kernelNumbers.put(groups, size), 4, size);
    const added = table.addAll(keys, size, numbers);
    this.numbers = numbers;

    this.freshGroups = gather(groups, size, table.firsts, added, this.freshGroups);
    gather(json, size, table.firsts, added, this.fresh.reset(added).values);
    onNew({ size: added, groups: this.freshGroups, values: this.fresh });
    return numbers;
  }

  /** In the order of first sight, without null and missing. */
  export(): ExportedDistinct {
    const { table } = this;
    const groups = new Float64Array(table.size);
    this.lines ??= new RowWriter();
    const writer = this.lines;
    let count = 0;
    const values = writeLines((lines) => {
      for (let done = 0; done < table.size; ) {
        const keys = table.keysFrom(done, BATCH_SIZE);
        const size = takeApart(table, keys, groups.subarray(count));
        writer.write([keys], size, lines);
        done += keys.length;
        count += size;
      }
    });
    return { values, groups: groups.subarray(0, count) };
  }

  clear(): void {
    this.table.clear();
  }
}

/** Turns the addresses of keys into those of their values, and lists their groups. Returns how many it has kept. */
function takeApart(table: HashTable, keys: Int32Array, groups: Float64Array): number {
  let kept = 0;
  for (let index = 0; index < keys.length; index++) {
    const key = keys[index];
    const isMissing = table.endOfKey(key) === key + VALUE_OFFSET;
    if (isMissing || isNil(key + VALUE_OFFSET)) continue;
    groups[kept] = unaligned.getInt32(key, true);
    keys[kept++] = key + VALUE_OFFSET;
  }
  return kept;
}

interface ExportedDistinct {
  /** A line for each value. One value may be listed several times. */
  readonly values: Uint8Array;
  /** The group of each line. */
  readonly groups: Float64Array;
}

export class DistinctCounts implements Aggregate<ExportedDistinct> {
  private readonly distinct = new DistinctValues();
  private readonly counts = new Counts((values) => values.test(ColumnTest.IsSomething));

  resize(groupCount: number): void {
    this.counts.resize(groupCount);
  }

  /** `onNew` is given the values that their groups have not had. */
  update(input: GroupedValues, onNew?: (fresh: GroupedValues) => void): void {
    this.distinct.assign(input, (fresh) => {
      this.counts.update(fresh);
      onNew?.(fresh);
    });
  }

  finalize(group: number): number {
    return this.counts.finalize(group);
  }

  createBag(): Bag {
    return new DistinctBag();
  }

  export(): ExportedDistinct {
    return this.distinct.export();
  }

  import(exported: ExportedDistinct, groups: Int32Array): void {
    updateFromLines(this, exported.values, itemsAt(groups, exported.groups));
  }

  clear(): void {
    this.distinct.clear();
    this.counts.clear();
  }
}

const [spelling, identity] = [new Builder(), new Builder()];

class DistinctBag implements Bag {
  private readonly counts = new Map<string, number>();

  add(datum: Datum): void {
    this.count(datum, 1);
  }

  remove(datum: Datum): void {
    this.count(datum, -1);
  }

  result(): number {
    return this.counts.size;
  }

  private count(datum: Datum, change: number): void {
    if (isNothing(datum)) return;
    const { start, end } = appendIdentity(identity.clear(), valueOfDatum(datum, spelling.clear()));
    const key = bytes.toString("latin1", start, end);
    const count = (this.counts.get(key) ?? 0) + change;
    if (count === 0) this.counts.delete(key);
    else this.counts.set(key, count);
  }
}
