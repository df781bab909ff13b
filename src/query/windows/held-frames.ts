// The frames of aggregates whose state grows with their values, such as `median` and `list`.

import { Failure } from "../../base/failure";
import { shorten, withCommas } from "../../base/wording";
import type { Batch, Located } from "../../json/batch";
import { Selection } from "../../json/batch";
import { POSITIONS } from "../../json/lists";
import { MISSING, sourceOf } from "../../json/value";
import { uncounted } from "../../merging/tally";
import type { Bag } from "../aggregates/aggregate";
import { ValueQueue } from "../aggregates/aggregate";
import { Vector } from "../batches/vector";
import type { Datum } from "../formula/values/datum";
import { Raw } from "../formula/values/datum";
import { detached } from "../formula/values/writing";
import type { FrameExtent } from "./extents";
import { Queues } from "./queues";
import type { Aggregation, RecordGroups, Window } from "./window";

/** Keeps the values of each record for as long as that is in its group's frame. Each is followed by its partner. */
abstract class HeldFrames implements Window {
  protected readonly queues = new Queues();
  /** For each position of the batch, and for each member of a queue. */
  protected arrived: Datum[][] = [];
  protected readonly held: Datum[][] = [];
  protected readonly part = new Selection();
  protected readonly result = new Vector();

  constructor(
    protected readonly aggregation: Aggregation,
    protected readonly extent: FrameExtent | undefined,
  ) {}

  prepare(batch: Batch): void {
    const { aggregate, measure, values } = this.aggregation;
    // This update is for its warnings, which must come once for a value and not once for each frame.
    aggregate.clear();
    aggregate.resize(batch.size);
    measure.update(batch, POSITIONS);
    this.arrived = Array.from({ length: batch.size }, () => []);
    uncounted(() =>
      values(batch, (size, parents, firsts, partners) => {
        for (let position = 0; position < size; position++) {
          this.arrived[parents[position]].push(keptAt(firsts, position), partners && keptAt(partners, position));
        }
      }),
    );
    this.extent?.prepare?.(batch);
  }

  advance(batch: Batch, groups: RecordGroups): Vector {
    this.result.reset(batch.size).values.fill(MISSING, 0, batch.size);
    this.queues.resize(groups.count);
    this.fillResult(batch, groups.of);
    return this.result;
  }

  protected abstract fillResult(batch: Batch, groups: Int32Array): void;

  /** Puts a record into its group's frame. `onLeaving` is given the values of each that this pushes out. */
  protected slide(group: number, position: number, onLeaving?: (data: readonly Datum[]) => void): void {
    const { queues, extent } = this;
    const member = queues.push(group);
    this.held[member] = this.arrived[position];
    extent?.enter(position, member, group);
    while (extent?.hasLeft(queues.firstOf(group), member, queues.lengthOf(group))) {
      const leaving = queues.shift(group);
      onLeaving?.(this.held[leaving]);
    }
  }
}

/** A value that outlives its record. A number that is spelt as JavaScript would write it needs no text. */
function keptAt(values: Vector, position: number): Datum {
  const datum = values.get(position);
  if (!(datum instanceof Raw)) return detached(datum);
  const number = values.numbers()[position];
  return sourceOf(datum.value) === String(number) ? number : detached(datum);
}

/** Each group has a bag, which is told of the values that come and go. */
export class BagFrames extends HeldFrames {
  private readonly bags: Bag[] = [];

  constructor(
    aggregation: Aggregation,
    extent: FrameExtent | undefined,
    private readonly createBag: () => Bag,
  ) {
    super(aggregation, extent);
  }

  protected fillResult(batch: Batch, groups: Int32Array): void {
    const { bags, extent } = this;
    while (bags.length < this.queues.groupCount) bags.push(this.createBag());
    const admitted = this.part.begin(batch);
    for (let position = 0; position < batch.size; position++)
      if (!extent || extent.admits(position)) admitted.add(position);
    if (admitted.size === 0) return;

    // Results are asked for in order, so each can be taken just when its record has come.
    let next = 0;
    const finalize = (index: number, setting?: Datum) => {
      while (next <= index) this.enter(groups, admitted.positions[next++]);
      return bags[groups[admitted.positions[index]]].result(setting);
    };
    const results = this.aggregation.results(admitted.end(), POSITIONS, { finalize });
    while (next < admitted.size) this.enter(groups, admitted.positions[next++]);
    this.result.scatter(results, admitted.positions, admitted.size);
  }

  private enter(groups: Int32Array, position: number): void {
    const [bag, data] = [this.bags[groups[position]], this.arrived[position]];
    for (let index = 0; index < data.length; index += 2) bag.add(data[index]);
    if (!this.extent) return;
    this.slide(groups[position], position, (leaving) => {
      for (let index = 0; index < leaving.length; index += 2) bag.remove(leaving[index]);
    });
  }
}

/** Each record costs as much as its frame holds. */
const LARGEST_RECOMPUTED = 10_000;

/** The aggregate is given the frames of several records at once, up to about this many values. */
const VALUES_AT_ONCE = 16_384;

/** Gives the aggregate the whole frame again for each record. */
export class RecomputedFrames extends HeldFrames {
  private readonly fed = new ValueQueue((input) => this.aggregation.aggregate.update(input));

  constructor(
    aggregation: Aggregation,
    extent: FrameExtent | undefined,
    private readonly source: string,
  ) {
    super(aggregation, extent);
  }

  protected fillResult(batch: Batch, groups: Int32Array): void {
    const { aggregation, part, extent } = this;
    for (let position = 0; position < batch.size; ) {
      aggregation.aggregate.clear();
      part.begin(batch);
      for (let count = 0; position < batch.size && count < VALUES_AT_ONCE; position++) {
        if (extent && !extent.admits(position)) continue;
        this.slide(groups[position], position);
        if (this.queues.lengthOf(groups[position]) > LARGEST_RECOMPUTED) throw this.tooLarge(batch.at(position));
        aggregation.aggregate.resize(part.add(position).size);
        count += this.feed(groups[position], part.size - 1);
      }
      this.fed.flush();
      if (part.size > 0) this.result.scatter(aggregation.results(part.end(), POSITIONS), part.positions, part.size);
    }
  }

  /** Gives a group's frame to one of the aggregate's groups. Returns how many values that was. */
  private feed(group: number, target: number): number {
    const { queues, fed } = this;
    let count = 0;
    let member = queues.firstOf(group);
    for (let left = queues.lengthOf(group); left > 0; left--, member = queues.after(member)) {
      const data = this.held[member];
      for (let index = 0; index < data.length; index += 2) fed.add(target, data[index], data[index + 1]);
      count += data.length / 2;
    }
    return count;
  }

  private tooLarge({ place }: Located): Failure {
    return new Failure(
      `${shorten(this.source)} goes through its whole frame for each record, and that has grown past the limit of ${withCommas(LARGEST_RECOMPUTED)} records`,
      { place, hint: "use moving with a smaller size, or countDistinct in the place of uniq" },
    );
  }
}
