// An aggregate keeps one small state for each group. List functions, `aggregate`, `countBy`, `stats` and their kin are
// all made of these. The groups are numbered from 0.

import type { Batch, Located } from "../../json/batch";
import { BATCH_SIZE, gather, KernelList, NO_ROOM, POSITIONS } from "../../json/lists";
import type { Value } from "../../json/value";
import { valuesOnLines } from "../../json/value-lines";
import { Builder } from "../../kernel/builder";
import type { ValueList } from "../batches/expansion";
import { Vector } from "../batches/vector";
import type { Datum, Wrong } from "../formula/values/datum";

/** Some values, each with its group. */
export interface GroupedValues {
  readonly size: number;
  readonly groups: Int32Array;
  readonly values: Vector;
  /** The second of each pair, such as the key to sort by. */
  readonly partners?: Vector;
  /** The values stay where they are until the results have been taken, so they need no copy. */
  readonly areLasting?: boolean;
  /** Where a value stood, unless it was imported. */
  at?(position: number): Located;
  /** Is told of each value that the aggregate cannot use. */
  refuse?(position: number, wrong: Wrong): void;
}

export interface Aggregate<Exported = unknown> {
  /** Makes room for this many groups in all. */
  resize(groupCount: number): void;
  update(input: GroupedValues): void;
  /** A value that it gives lasts until the next call. `setting` is the argument that is no list, such as a separator. */
  finalize(group: number, setting?: Datum): Datum | Wrong;
  /** A quicker `finalize` for many groups, whose values last until the next update. Returns false if it declines. */
  finalizeAll?(groups: Int32Array, size: number, result: Vector): boolean;
  /**
   * Its state as plain data, for another thread or for --partial. What `isStored` is a format, which must stay the
   * same however the state is held in memory. Otherwise it may leave out what `import` can do without.
   */
  export(isStored: boolean): Exported;
  /** Combines an exported state with its own, as if those values came next. `groups` gives each its group here. */
  import(exported: Exported, groups: Int32Array): void;
  clear(): void;
  /** Present if a group's state has a fixed size. A window then need not keep the values of its frame. */
  readonly states?: States;
  /** Present if the order of its values does not matter, and one can be taken away again. */
  createBag?(): Bag;
}

export type Finalizing = Pick<Aggregate, "finalize" | "finalizeAll">;

/** The values of one group. It passes over those that its aggregate cannot use. */
export interface Bag {
  add(datum: Datum): void;
  remove(datum: Datum): void;
  result(setting?: Datum): Datum | Wrong;
}

/** Work on the states of single groups. */
export interface States {
  /** Leaves the group as if it had had no value. */
  reset(group: number): void;
  /** Gives the target the values of the source too, as if they came after its own. */
  combine(target: number, source: number): void;
}

/** The kernel's copies of a batch, which last while an aggregate deals with some of its values by itself. */
export const [ownGroups, ownValues, ownNumbers, ownSeconds, ownNanos] = Array.from(
  { length: 5 },
  () => new KernelList(),
);

/** Aggregates, and what feeds them. */
export interface Measures {
  readonly aggregates: readonly Aggregate[];
  /** `groups` has the group of each record. */
  update(batch: Batch, groups: Int32Array): void;
}

/** Aggregates over the values that records have for an expression. */
export class Measure implements Measures {
  private valueGroups = NO_ROOM;

  constructor(
    readonly aggregates: readonly Aggregate[],
    private readonly values: ValueList,
    private readonly onUnusable?: (at: Located, wrong: Wrong) => void,
    private readonly areLasting = false,
    private readonly observe?: (input: Required<Pick<GroupedValues, "at">> & GroupedValues) => void,
  ) {}

  update(batch: Batch, recordGroups: Int32Array): void {
    const { aggregates, onUnusable, areLasting } = this;
    this.values(batch, (size, parents, values, partners) => {
      if (parents !== POSITIONS) this.valueGroups = gather(recordGroups, batch.size, parents, size, this.valueGroups);
      const groups = parents === POSITIONS ? recordGroups : this.valueGroups;
      const at = (position: number) => batch.at(parents[position]);
      const refuse = (position: number, wrong: Wrong) => onUnusable?.(at(position), wrong);
      const input = { size, groups, values, partners, areLasting, at, refuse };
      this.observe?.(input);
      for (const aggregate of aggregates) aggregate.update(input);
    });
  }
}

export function allMeasures(measures: readonly Measures[]): Measures {
  return {
    aggregates: measures.flatMap(({ aggregates }) => aggregates),
    update(batch, groups) {
      for (const measure of measures) measure.update(batch, groups);
    },
  };
}

/** Updates an aggregate with the value on each line of an exported text. `groups` has the group of each line. */
export function updateFromLines(
  aggregate: Aggregate,
  text: Uint8Array,
  groups: Int32Array,
  partnerText?: Uint8Array,
): void {
  const copies = [text, ...(partnerText ? [partnerText] : [])].map((each) => new Builder(each.length).import(each));
  const columns = copies.map(valuesOnLines);
  const vectors = columns.map(() => new Vector());
  for (let first = 0; first < columns[0].length; first += BATCH_SIZE) {
    const size = Math.min(BATCH_SIZE, columns[0].length - first);
    for (const [index, lines] of columns.entries())
      vectors[index].reset(size).values.set(lines.subarray(first, first + size));
    aggregate.update({ size, groups: groups.subarray(first), values: vectors[0], partners: vectors.at(1) });
  }
  for (const copy of copies) copy.release();
}

/** Gathers values that turn up one at a time, and hands them on a batch at a time. Call `flush` after the last. */
export class ValueQueue {
  private readonly values = new Vector();
  private readonly partners = new Vector();
  private readonly groups = new Int32Array(BATCH_SIZE);
  private size = 0;

  constructor(private readonly consume: (input: GroupedValues) => void) {}

  add(group: number, datum: Datum, partner?: Datum): void {
    this.begin().put(this.size, datum);
    this.partners.put(this.size, partner);
    this.end(group);
  }

  addValue(group: number, value: Value): void {
    this.begin().values[this.size] = value;
    this.end(group);
  }

  flush(): void {
    const { size, groups, values, partners } = this;
    this.size = 0;
    values.size = partners.size = size;
    if (size > 0) this.consume({ size, groups, values, partners });
  }

  private begin(): Vector {
    if (this.size === 0) for (const vector of [this.values, this.partners]) vector.reset(BATCH_SIZE);
    return this.values;
  }

  private end(group: number): void {
    this.groups[this.size++] = group;
    if (this.size === BATCH_SIZE) this.flush();
  }
}
