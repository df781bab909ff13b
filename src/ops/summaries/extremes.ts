import { MISSING, type Value } from "../../json/value";
import { Builder } from "../../kernel/builder";
import type { Parcel, Parcels } from "../../merging/parcels";
import { appendOrder, isUnordered } from "../../query/keys/order";
import { numericOf } from "../../query/scalars/numbers";
import { writtenTimeOf } from "../../query/time/reading";
import type { Zone } from "../../query/time/zone";
import { NumberList } from "../../tables/number-list";
import { compareKeys } from "../../tables/sorted-order";
import type { Aggregator } from "./aggregators";
import { forEachLine, GroupValues } from "./group-values";

/** In the place of the nanoseconds, for a value that is no time. */
enum Form {
  Number = -1,
  Other = -2,
}

export interface SavedExtremes {
  readonly values: Parcel;
  /** Each value as a number, or as the seconds of its time, so that merging need not read it. */
  readonly numbers: Float64Array<ArrayBuffer>;
  readonly nanos: Float64Array<ArrayBuffer>;
}

/** The first of each group's least values, or with the direction 1 of its greatest, as `sortBy` orders with `:num`. */
export class Extremes implements Aggregator<SavedExtremes> {
  private readonly values = new GroupValues();
  private readonly numbers = new NumberList();
  private readonly nanos = new NumberList();
  private readonly keys = [new Builder(), new Builder()];
  private readonly saved = new Builder();

  constructor(
    private readonly direction: 1 | -1,
    private readonly zone: Zone,
  ) {}

  add(group: number, value: Value): void {
    const time = writtenTimeOf(value, this.zone);
    const number = time ? time.seconds : numericOf(value);
    if (typeof number === "bigint" || Number.isNaN(number)) this.offer(group, value, 0, Form.Other);
    else this.offer(group, value, number, time ? time.nanos : Form.Number);
  }

  of(group: number): Value {
    return this.values.get(group);
  }

  save(parcels: Parcels): SavedExtremes {
    return { values: this.values.save(parcels), numbers: this.numbers.save(parcels), nanos: this.nanos.save(parcels) };
  }

  merge({ values, numbers, nanos }: SavedExtremes, groups: Int32Array, parcels: Parcels): void {
    forEachLine(values, this.saved, (value, line, end) =>
      this.offer(groups[line], value, numbers[line], nanos[line], end),
    );
    for (const { buffer } of [values, numbers, nanos]) parcels.recycle(buffer);
  }

  private offer(group: number, value: Value, number: number, nanos: number, end?: number): void {
    if (!this.beats(group, value, number, nanos)) return;
    while (this.numbers.length <= group) {
      this.numbers.push(0);
      this.nanos.push(Form.Other);
    }
    this.numbers.items[group] = number;
    this.nanos.items[group] = nanos;
    this.values.set(group, value, end);
  }

  private beats(group: number, value: Value, number: number, nanos: number): boolean {
    const heldNanos = group < this.nanos.length ? this.nanos.items[group] : Form.Other;
    if (nanos >= 0 ? heldNanos >= 0 : nanos === Form.Number && heldNanos === nanos) {
      return (number - this.numbers.items[group] || nanos - heldNanos) * this.direction > 0;
    }
    const held = this.values.get(group);
    if (held === MISSING && nanos !== Form.Other) return true;
    const [key, heldKey] = this.keys;
    if (isUnordered(appendOrder(key.clear(), value, true, this.zone))) return false;
    return (
      held === MISSING || compareKeys(key, appendOrder(heldKey.clear(), held, true, this.zone)) * this.direction > 0
    );
  }
}
