// How far back the frame of `moving` reaches.

import { NANOS_PER_SECOND } from "../../base/units";
import { counted, shorten } from "../../base/wording";
import type { Batch } from "../../json/batch";
import { NO_RECORDS } from "../../json/batch";
import { NumberList } from "../../tables/number-list";
import type { Evaluate } from "../batches/vector";
import { Vector } from "../batches/vector";
import type { Occurrences } from "../findings/finding";
import type { OperationSite } from "../formula/compiling/context";
import { numberIn, Wrong } from "../formula/values/datum";
import type { Scope } from "../scope";
import { TimeColumn } from "../time/reading";

export interface FrameExtent {
  prepare?(batch: Batch): void;
  /** Whether the record at a position has what it takes to be in a frame. */
  admits(position: number): boolean;
  /** Notes that the record at a position has joined its group's queue as this member. */
  enter(position: number, member: number, group: number): void;
  /** Whether the first member of a queue has left the frame of the last. */
  hasLeft(first: number, last: number, length: number): boolean;
}

export function lastRecords(count: number): FrameExtent {
  return { admits: () => true, enter() {}, hasLeft: (_first, _last, length) => length > count };
}

/** The records whose time is less than `span` seconds before the last one's. A number that is no epoch counts as seconds. */
export class LastSeconds implements FrameExtent {
  private batch = NO_RECORDS;
  private values = new Vector();
  private readonly current = new TimeColumn();
  private readonly seconds = new NumberList();
  private readonly nanos = new NumberList();
  /** For each group, the member that came last. */
  private readonly lasts = new NumberList();
  private readonly spanInNanos: number;
  private readonly steps: Occurrences;

  constructor(
    span: number,
    private readonly times: Evaluate,
    private readonly site: OperationSite,
    private readonly scope: Scope,
    source: string,
  ) {
    this.spanInNanos = Math.max(1, Math.round(span * NANOS_PER_SECOND));
    this.steps = scope.occurrences((count, example) => ({
      text: `${shorten(source)}: the time goes back in ${counted(count, "record")}, such as ${example}`,
      hint: "a frame then holds records that it should not; put sortBy first, or give each source its group with --by",
    }));
  }

  prepare(batch: Batch): void {
    const { seconds, nanos } = this.current;
    const values = this.times(batch);
    const times = values.times(this.scope.zone, true);
    [this.batch, this.values] = [batch, values];
    seconds.set(times.seconds.subarray(0, batch.size));
    nanos.set(times.nanos.subarray(0, batch.size));
    for (let position = 0; position < batch.size; position++) {
      if (!Number.isNaN(seconds[position]) || values.isNothing(position)) continue;
      const number = Number(numberIn(values.get(position)));
      if (Number.isFinite(number)) {
        seconds[position] = Math.floor(number);
        nanos[position] = Math.round((number - seconds[position]) * NANOS_PER_SECOND);
      } else
        this.site.refuse(
          batch.at(position),
          new Wrong(values.get(position), "time must be a time, or a number of seconds"),
        );
    }
  }

  admits(position: number): boolean {
    return !Number.isNaN(this.current.seconds[position]);
  }

  enter(position: number, member: number, group: number): void {
    const { seconds, nanos, lasts, current } = this;
    if (member >= seconds.length) for (const list of [seconds, nanos]) list.extend(member + 1);
    if (group >= lasts.length) lasts.extend(group + 1, NaN);
    seconds.items[member] = current.seconds[position];
    nanos.items[member] = current.nanos[position];
    const before = lasts.items[group];
    if (before >= 0 && this.nanosBetween(before, member) < 0)
      this.steps.add(this.batch.at(position), this.values.jsonAt(position));
    lasts.items[group] = member;
  }

  hasLeft(first: number, last: number): boolean {
    return this.nanosBetween(first, last) >= this.spanInNanos;
  }

  private nanosBetween(earlier: number, later: number): number {
    const { seconds, nanos } = this;
    return (
      (seconds.items[later] - seconds.items[earlier]) * NANOS_PER_SECOND + (nanos.items[later] - nanos.items[earlier])
    );
  }
}
