import { Kind, kindOf, MISSING, type Numeric, type Value } from "../../json/value";
import { Ascii } from "../../kernel/ascii";
import { Builder } from "../../kernel/builder";
import { bytes, kernel } from "../../kernel/heap";
import type { Parcel, Parcels } from "../../merging/parcels";
import { appendOrder, isUnordered } from "../../query/keys/order";
import { numericOf } from "../../query/scalars/numbers";
import { writtenTimeOf } from "../../query/time/reading";
import type { Zone } from "../../query/time/zone";
import { compareKeys } from "../../tables/sorted-order";
import type { Aggregator } from "./aggregators";
import { forEachLine, GroupValues } from "./group-values";

/** In the place of the nanoseconds, for a value that is no time. */
enum Form {
  Number = -1,
  Other = -2,
  /** A string without escapes, which is in the order of its bytes. */
  Text = -3,
}

function formOf(value: Value, number: Numeric): Form {
  const isText = typeof number === "number" && kindOf(value) === Kind.String && kernel.endOfPlain(value) !== 0;
  return isText ? Form.Text : Form.Other;
}

function compareTexts(left: Value, right: Value): number {
  for (let offset = 1; ; offset++) {
    const one = bytes[left + offset];
    const other = bytes[right + offset];
    if (one === Ascii.Quote || other === Ascii.Quote)
      return Number(other === Ascii.Quote) - Number(one === Ascii.Quote);
    if (one !== other) return one - other;
  }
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
  private readonly keys = [new Builder(), new Builder()];
  private readonly saved = new Builder();

  constructor(
    private readonly direction: 1 | -1,
    private readonly zone: Zone,
  ) {}

  /** `twin` gets the value too, which spares reading it twice. */
  add(group: number, value: Value, twin?: Extremes): void {
    const time = writtenTimeOf(value, this.zone);
    const numeric = time ? time.seconds : numericOf(value);
    const isDouble = typeof numeric === "number" && !Number.isNaN(numeric);
    const number = isDouble ? numeric : 0;
    const nanos = time ? time.nanos : isDouble ? Form.Number : formOf(value, numeric);
    this.offer(group, value, number, nanos);
    twin?.offer(group, value, number, nanos);
  }

  of(group: number): Value {
    return this.values.get(group);
  }

  save(parcels: Parcels): SavedExtremes {
    const { values } = this;
    const [numbers, nanos] = [0, 1].map(() => new Float64Array(parcels.create(values.size * 8).buffer, 0, values.size));
    for (let group = 0; group < values.size; group++) {
      const isHeld = values.get(group) !== MISSING;
      numbers[group] = isHeld ? values.numberOf(group) : 0;
      nanos[group] = isHeld ? values.tagOf(group) : Form.Other;
    }
    return { values: values.save(parcels), numbers, nanos };
  }

  merge({ values, numbers, nanos }: SavedExtremes, groups: Int32Array, parcels: Parcels): void {
    this.values.preload(groups);
    forEachLine(values, this.saved, (value, line, end) =>
      this.offer(groups[line], value, numbers[line], nanos[line], end),
    );
    for (const { buffer } of [values, numbers, nanos]) parcels.recycle(buffer);
  }

  private offer(group: number, value: Value, number: number, nanos: number, end?: number): void {
    if (this.beats(group, value, number, nanos)) this.values.set(group, value, end, number, nanos);
  }

  private beats(group: number, value: Value, number: number, nanos: number): boolean {
    const held = this.values.get(group);
    const heldNanos = held === MISSING ? Form.Other : this.values.tagOf(group);
    if (nanos >= 0 ? heldNanos >= 0 : nanos === Form.Number && heldNanos === nanos) {
      return (number - this.values.numberOf(group) || nanos - heldNanos) * this.direction > 0;
    }
    if (nanos === Form.Text && heldNanos === nanos) return compareTexts(value, held) * this.direction > 0;
    if (held === MISSING && nanos !== Form.Other) return true;
    const [key, heldKey] = this.keys;
    if (isUnordered(appendOrder(key.clear(), value, true, this.zone))) return false;
    return (
      held === MISSING || compareKeys(key, appendOrder(heldKey.clear(), held, true, this.zone)) * this.direction > 0
    );
  }
}
