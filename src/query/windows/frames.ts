// `running`, `moving` and `overall`: any aggregate, over the frame of each record.

import { Failure } from "../../base/failure.js";
import { shorten, withCommas } from "../../base/wording.js";
import type { Batch } from "../../json/batch.js";
import { Selection } from "../../json/batch.js";
import { BATCH_SIZE, POSITIONS } from "../../json/lists.js";
import { MISSING, sourceOf } from "../../json/value.js";
import { uncounted } from "../../merging/tally.js";
import { NumberList } from "../../tables/number-list.js";
import type { States } from "../aggregates/aggregate.js";
import { ValueQueue } from "../aggregates/aggregate.js";
import { Cells } from "../aggregates/cells.js";
import { Vector } from "../batches/vector.js";
import type { Datum } from "../formula/values/datum.js";
import { Raw } from "../formula/values/datum.js";
import { detached } from "../formula/values/writing.js";
import type { Extent } from "./extents.js";
import { Queues } from "./queues.js";
import type { Aggregation, RecordGroups, WholeWindow, Window } from "./window.js";

/** Without an extent, the frame has all the records so far. */
export function overFrames(aggregation: Aggregation, extent: Extent | undefined, source: string): Window {
  const { states, keepsResult } = aggregation.aggregate;
  if (states) return new CombinedFrames(aggregation, states, extent);
  return keepsResult && !extent ? growingFrames(aggregation) : new RecomputedFrames(aggregation, extent, source);
}

export function overAll({ aggregate, measure, results }: Aggregation): WholeWindow {
  /** Each group is finalized once, at its first record. Groups are numbered in that order. */
  const known = new Cells();
  const [firsts, fresh, result] = [new Selection(), new Int32Array(BATCH_SIZE), new Vector()];
  return {
    learn(batch, groups) {
      aggregate.resize(groups.count);
      measure.update(batch, groups.of);
    },
    advance(batch, groups) {
      firsts.begin(batch);
      for (let position = 0; position < batch.size; position++) {
        if (groups.of[position] !== known.size + firsts.size) continue;
        fresh[firsts.size] = groups.of[position];
        firsts.add(position);
      }
      const values = firsts.size > 0 ? results(firsts.end(), fresh) : result;
      known.resize(known.size + firsts.size);
      for (let index = 0; index < firsts.size; index++) {
        if (values.values[index] !== MISSING) known.set(fresh[index], { values }, index);
      }
      return known.read(groups.of, batch.size, result);
    },
  };
}

/** A record that is in no frame has no result. */
function withoutStrays(result: Vector, extent: Extent | undefined, size: number, target: Vector): Vector {
  if (!extent) return result;
  target.reset(size);
  for (let position = 0; position < size; position++) {
    if (extent.admits(position)) target.copy(position, result, position);
    else target.values[position] = MISSING;
  }
  return target;
}

// The aggregate's groups are used as places for states. Those below BATCH_SIZE are for the records of the batch.

function stateOfGroup(group: number): number {
  return BATCH_SIZE + 2 * group;
}

function stateOfMember(member: number): number {
  return BATCH_SIZE + 2 * member + 1;
}

/**
 * Takes the same time for a frame of any size, by keeping it as two stacks. Each of the older records has the state of
 * itself and of the older ones after it. The newer records have one state together, which is their group's.
 */
class CombinedFrames implements Window {
  private readonly queues = new Queues();
  private readonly olderCounts = new NumberList();
  private readonly members: number[] = [];
  private readonly result = new Vector();

  constructor(
    private readonly aggregation: Aggregation,
    private readonly states: States,
    private readonly extent: Extent | undefined,
  ) {}

  prepare(batch: Batch): void {
    const { aggregate, measure } = this.aggregation;
    aggregate.resize(batch.size);
    for (let position = 0; position < batch.size; position++) this.states.reset(position);
    measure.update(batch, POSITIONS);
    this.extent?.prepare?.(batch);
  }

  advance(batch: Batch, groups: RecordGroups): Vector {
    const { aggregation, states, queues, olderCounts, extent } = this;
    aggregation.aggregate.resize(stateOfMember(Math.max(groups.count, extent ? queues.memberCount + batch.size : 0)));
    if (extent) {
      queues.resize(groups.count);
      olderCounts.extend(groups.count);
    }
    for (let position = 0; position < batch.size; position++) {
      if (extent && !extent.admits(position)) continue;
      const group = groups.of[position];
      states.combine(stateOfGroup(group), position);
      if (extent) this.slide(extent, group, position);
      states.reset(position);
      if (extent && olderCounts.items[group] > 0) states.combine(position, stateOfMember(queues.firstOf(group)));
      states.combine(position, stateOfGroup(group));
    }
    return withoutStrays(aggregation.results(batch, POSITIONS), extent, batch.size, this.result);
  }

  private slide(extent: Extent, group: number, position: number): void {
    const { states, queues, olderCounts } = this;
    const member = queues.push(group);
    states.reset(stateOfMember(member));
    states.combine(stateOfMember(member), position);
    extent.enter(position, member, group);
    while (extent.hasLeft(queues.firstOf(group), member, queues.lengthOf(group))) {
      if (olderCounts.items[group] === 0) this.makeAllOlder(group);
      queues.shift(group);
      olderCounts.items[group]--;
    }
  }

  private makeAllOlder(group: number): void {
    const { states, queues, members } = this;
    const length = queues.lengthOf(group);
    for (let index = 0; index < length; index++)
      members[index] = index === 0 ? queues.firstOf(group) : queues.after(members[index - 1]);
    for (let index = length - 1; index > 0; index--)
      states.combine(stateOfMember(members[index - 1]), stateOfMember(members[index]));
    states.reset(stateOfGroup(group));
    this.olderCounts.items[group] = length;
  }
}

/** Updates the aggregate with one record at a time, and takes its result after each. */
function growingFrames({ aggregate, measure, results }: Aggregation): Window {
  const [one, group, result] = [new Selection(), new Int32Array(1), new Vector()];
  return {
    advance(batch, groups) {
      aggregate.resize(groups.count);
      result.reset(batch.size);
      for (let position = 0; position < batch.size; position++) {
        const single = one.begin(batch).add(position).end();
        group[0] = groups.of[position];
        measure.update(single, group);
        result.copy(position, results(single, group), 0);
      }
      return result;
    },
  };
}

/** Each record costs as much as its frame holds. */
const LARGEST_RECOMPUTED = 10_000;

/** The aggregate is given the frames of several records at once, up to about this many values. */
const VALUES_AT_ONCE = 16_384;

/** Keeps the values of the frame, for an aggregate such as `median` that needs them all for each result. */
class RecomputedFrames implements Window {
  private readonly queues = new Queues();
  /** The values of each record in the batch, and of each member of a queue. Each is followed by its partner. */
  private arrived: Datum[][] = [];
  private readonly held: Datum[][] = [];
  private readonly fed: ValueQueue;
  private readonly part = new Selection();
  private readonly result = new Vector();

  constructor(
    private readonly aggregation: Aggregation,
    private readonly extent: Extent | undefined,
    private readonly source: string,
  ) {
    this.fed = new ValueQueue((input) => aggregation.aggregate.update(input));
  }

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
    const { aggregation, part, fed, extent } = this;
    const result = this.result.reset(batch.size);
    result.values.fill(MISSING, 0, batch.size);
    this.queues.resize(groups.count);
    for (let position = 0; position < batch.size; ) {
      aggregation.aggregate.clear();
      part.begin(batch);
      for (let count = 0; position < batch.size && count < VALUES_AT_ONCE; position++) {
        if (extent && !extent.admits(position)) continue;
        this.slide(groups.of[position], position, batch);
        aggregation.aggregate.resize(part.add(position).size);
        count += this.feed(groups.of[position], part.size - 1);
      }
      fed.flush();
      if (part.size > 0) result.scatter(aggregation.results(part.end(), POSITIONS), part.positions, part.size);
    }
    return result;
  }

  private slide(group: number, position: number, batch: Batch): void {
    const { queues, extent } = this;
    const member = queues.push(group);
    this.held[member] = this.arrived[position];
    extent?.enter(position, member, group);
    while (extent?.hasLeft(queues.firstOf(group), member, queues.lengthOf(group))) queues.shift(group);
    if (queues.lengthOf(group) <= LARGEST_RECOMPUTED) return;
    throw new Failure(
      `${shorten(this.source)} goes through its whole frame for each record, and that has grown past the limit of ${withCommas(LARGEST_RECOMPUTED)} records`,
      {
        place: batch.at(position).place,
        hint: "use moving with a smaller size, or aggregate with --by time --bucket 5m",
      },
    );
  }

  /** Gives a group's frame to one of the aggregate's groups. Returns how many values that was. */
  private feed(group: number, target: number): number {
    const { queues, fed } = this;
    let count = 0;
    for (
      let left = queues.lengthOf(group), member = queues.firstOf(group);
      left > 0;
      left--, member = queues.after(member)
    ) {
      const data = this.held[member];
      for (let index = 0; index < data.length; index += 2) fed.add(target, data[index], data[index + 1]);
      count += data.length / 2;
    }
    return count;
  }
}

/** A value that outlives its record. A number that is spelt as JavaScript would write it needs no text. */
function keptAt(values: Vector, position: number): Datum {
  const datum = values.get(position);
  if (!(datum instanceof Raw)) return detached(datum);
  const number = values.numbers()[position];
  return sourceOf(datum.value) === String(number) ? number : detached(datum);
}
