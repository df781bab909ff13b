// `running` and `moving`: any aggregate, over the frame of each record.

import type { Batch } from "../../json/batch";
import { BATCH_SIZE, POSITIONS } from "../../json/lists";
import { MISSING } from "../../json/value";
import { NumberList } from "../../tables/number-list";
import type { States } from "../aggregates/aggregate";
import { Vector } from "../batches/vector";
import type { FrameExtent } from "./extents";
import { BagFrames, RecomputedFrames } from "./held-frames";
import { Queues } from "./queues";
import type { Aggregation, RecordGroups, Window } from "./window";

/** Without an extent, the frame has all the records so far. */
export function overFrames(aggregation: Aggregation, extent: FrameExtent | undefined, source: string): Window {
  const { aggregate } = aggregation;
  if (aggregate.states) return new CombinedFrames(aggregation, aggregate.states, extent);
  const createBag = aggregate.createBag?.bind(aggregate);
  return createBag ? new BagFrames(aggregation, extent, createBag) : new RecomputedFrames(aggregation, extent, source);
}

/** A record that is in no frame has no result. */
function withoutStrays(result: Vector, extent: FrameExtent | undefined, size: number, target: Vector): Vector {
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
    private readonly extent: FrameExtent | undefined,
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

  private slide(extent: FrameExtent, group: number, position: number): void {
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
