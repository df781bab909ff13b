// Where only a few records of each group are kept, most cannot be among those. Each thread can tell so from the ones
// that it has seen itself, and spares the main thread, or the sort, the rest.

import { MIB } from "../../base/units";
import { type Batch, Selection } from "../../json/batch";
import { BATCH_SIZE, NO_ROOM, withRoom } from "../../json/lists";
import { Kind } from "../../json/value";
import { KeyForm } from "../../kernel/batch-layout";
import type { Arrival, Mergeable } from "../../merging/mergeable";
import { readerOf } from "../../query/batches/expansion";
import type { Evaluate } from "../../query/batches/vector";
import type { SortKey } from "../../query/keys/order";
import { isPlainPath } from "../../query/paths/path";
import type { Selector } from "../../query/paths/selector";
import { UTC } from "../../query/time/zone";
import { HashTable } from "../../tables/hash-table";
import { KeyList } from "../../tables/key-list";
import { NumberList } from "../../tables/number-list";

const MOST_REMEMBERED = 8 * MIB;
const SHORT_TRIAL = 16 * BATCH_SIZE;
/** A full table that has spared fewer records than this share is given up. */
const LEAST_SPARED = 1 / 3;

/** Chooses the records of a batch that may be kept, and the first of each group, which gives the groups their order. */
export interface Choice {
  /** Is shown every batch, also once choosing has been given up. */
  see?(batch: Batch): void;
  /** It compares only the records of one batch, so it soon shows whether it is worthwhile. */
  readonly isWithinBatch?: boolean;
  readonly marksPerGroup: number;
  readonly firstMark: number;
  /** `marks` has some numbers for each group, which begin as `firstMark` and are the choice's own to use. */
  choose(batch: Batch, groups: Int32Array, marks: Float64Array, chosen: Selection): void;
}

/** Undefined if reading the keys twice could have an effect. */
export function prefilterOn(keys: readonly Selector[], choice: Choice): Prefilter | undefined {
  return keys.every(isPlainPath) ? new Prefilter(keys, choice) : undefined;
}

/** Its groups go by the spelling of their keys, so each lies within the command's own. */
export class Prefilter implements Mergeable<boolean> {
  private readonly readers: readonly Evaluate[];
  private readonly keys: KeyList;
  private readonly table = new HashTable();
  private readonly marks = new NumberList();
  private readonly chosen = new Selection();
  private groups = NO_ROOM;
  private seen = 0;
  private spared = 0;
  private isWorthwhile = true;
  private hasDropped = false;

  constructor(
    selectors: readonly Selector[],
    private readonly choice: Choice,
  ) {
    this.readers = selectors.map(readerOf);
    this.keys = new KeyList(selectors.length);
  }

  select(batch: Batch): Batch {
    const { table, keys, marks, chosen } = this;
    const { size } = batch;
    this.choice.see?.(batch);
    const hasFailedTrial =
      this.choice.isWithinBatch && this.seen > SHORT_TRIAL && this.spared < this.seen * LEAST_SPARED;
    if (hasFailedTrial || Math.max(table.bytesUsed, marks.view().byteLength) > MOST_REMEMBERED) {
      this.isWorthwhile = this.spared >= this.seen * LEAST_SPARED;
      this.forget();
    }
    if (!this.isWorthwhile || size === 1) return batch;
    for (const [column, read] of this.readers.entries())
      keys.setColumn(column, read(batch).json(size), size, KeyForm.Spelling);
    if (keys.measure(size) > MOST_REMEMBERED) return batch;
    this.groups = withRoom(this.groups, size);
    table.addAll(keys, size, this.groups);
    marks.extend(this.choice.marksPerGroup * table.size, this.choice.firstMark);
    this.choice.choose(batch, this.groups, marks.items, chosen.begin(batch));
    this.seen += size;
    this.spared += size - chosen.size;
    this.hasDropped ||= !chosen.isWhole;
    return chosen.end();
  }

  resume(_: unknown, beginsAnew: boolean): void {
    this.hasDropped = false;
    if (beginsAnew) this.forget();
  }

  save(): boolean {
    return this.hasDropped;
  }

  /** A segment that was not merged may have been read from the middle of a record. */
  accepts(hasDropped: boolean, { followsGap }: Arrival): boolean {
    return !hasDropped || !followsGap;
  }

  merge(): void {}

  private forget(): void {
    this.table.clear();
    this.marks.length = this.seen = this.spared = 0;
  }
}

export function firstOfEach(quota: number): Choice {
  return {
    marksPerGroup: 1,
    firstMark: 0,
    choose({ size }, groups, counts, chosen) {
      for (let position = 0; position < size; position++) {
        if (counts[groups[position]]++ < Math.max(quota, 1)) chosen.add(position);
      }
    },
  };
}

export function lastOfEach(quota: number): Choice {
  return {
    isWithinBatch: true,
    marksPerGroup: 2,
    firstMark: 0,
    choose({ size }, groups, marks, chosen) {
      for (let position = 0; position < size; position++) marks[2 * groups[position] + 1]++;
      for (let position = 0; position < size; position++) {
        const isFirst = marks[2 * groups[position]]++ === 0;
        const later = --marks[2 * groups[position] + 1];
        if (isFirst || later < quota) chosen.add(position);
      }
    },
  };
}

/**
 * Leaves out a number that `quota` others beat, and a time that as many beat by whole seconds. Unless `keepsTies`, an
 * earlier number also beats one that is equal. The key's advice is shown all values here.
 */
export function bestOfEach(key: SortKey, quota = 1, keepsTies = false): Choice {
  const { selector, isDescending, isNumeric, zone = UTC, advice } = key;
  const read = readerOf(selector);
  const sign = isDescending ? 1 : -1;
  const [scores, places] = [new Float64Array(BATCH_SIZE), new Int32Array(BATCH_SIZE)];
  return {
    // The best numbers so far, and then the best times, each from the worst up.
    marksPerGroup: 2 * quota,
    firstMark: -Infinity,
    see: (batch) => advice?.seeAll?.(read(batch), batch.size, (position) => batch.at(position)),
    choose(batch, groups, marks, chosen) {
      const values = read(batch);
      const numbers = values.numbers();
      for (let position = 0; position < batch.size; position++) {
        const mayBeNumber = isNumeric || values.kindAt(position) === Kind.Number;
        const isNumber = mayBeNumber && Math.abs(numbers[position]) <= Number.MAX_SAFE_INTEGER;
        const score = sign * (isNumber ? numbers[position] : values.times(zone).seconds[position]);
        const first = quota * (2 * groups[position] + Number(!isNumber));
        const worst = marks[first];
        if (score > worst) replaceWorst(marks, first, first + quota, score);
        if (!(score < worst || (score === worst && isNumber && !keepsTies))) chosen.add(position);
        // Those that came while there was room are kept, for the first of them gives the group its place.
        scores[position] = worst === -Infinity ? Infinity : score;
        places[position] = first;
      }
      // Where the values rise, as the times of a log do, only later ones rule a record out.
      chosen.retain((position) => !(scores[position] < marks[places[position]]));
    },
  };
}

function replaceWorst(scores: Float64Array, first: number, end: number, score: number): void {
  let place = first;
  for (; place + 1 < end && scores[place + 1] < score; place++) scores[place] = scores[place + 1];
  scores[place] = score;
}
