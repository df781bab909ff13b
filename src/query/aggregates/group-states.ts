// A table of groups with their aggregates, and how the work of other threads and of --partial joins it.
//
// A worker keeps one table for the whole run, so the main thread looks each of its keys up only once. Its aggregates
// cover one segment, and only the groups that turn up there. States are therefore combined in the order of the input,
// and a segment that has to be read again leaves nothing to take back.

import { BATCH_SIZE, countUp, kernelPositions, kernelResults, kernelValues, NO_ROOM, withRoom } from "../../json/lists";
import { Builder } from "../../kernel/builder";
import { kernel, words } from "../../kernel/heap";
import type { Arrival, Mergeable } from "../../merging/mergeable";
import { type BufferPool, discard, largeBuffersIn } from "../../merging/transfer-buffers";
import type { ExportedKey, GroupTable } from "../keys/group-table";
import type { Aggregate } from "./aggregate";

/** With this many groups a worker begins a new table, since keys that are so many rarely repeat. */
const MOST_LOCAL_GROUPS = 2_000_000;

const FEW_GROUPS = 256;

/** A stored format. */
interface ExportedGroups {
  readonly keys: readonly ExportedKey[];
  /** The export of each aggregate. */
  readonly figures: readonly unknown[];
}

/** From a worker, `keys` are only those that are new in its table. */
interface SavedGroups extends ExportedGroups {
  readonly local?: {
    /** Its table was empty before. */
    readonly isNew: boolean;
    /** For each state of an aggregate, its group there. */
    readonly groups: Int32Array;
  };
}

/** What a worker knows beside its table. */
class LocalGroups {
  known = 0;
  private readonly places = new Builder();
  private readonly members = new Builder();
  private renumbered = NO_ROOM;

  /** While the table was small before a segment, all its groups have states, under their own numbers. */
  private get isRenumbering(): boolean {
    return this.known > FEW_GROUPS;
  }

  /** How many groups have a state in this segment. */
  sizeIn(tableSize: number): number {
    return this.isRenumbering ? this.members.length >> 2 : tableSize;
  }

  renumber(groups: Int32Array, size: number, tableSize: number): Int32Array {
    if (!this.isRenumbering) return groups;
    const { places, members } = this;
    places.reserve(4 * tableSize - places.length);
    places.truncate(4 * tableSize);
    members.reserve(4 * size);
    members.truncate(
      4 * kernel.renumber(kernelValues.put(groups, size), size, places.start, members.start, this.sizeIn(tableSize)),
    );
    this.renumbered = kernelValues.copyTo(withRoom(this.renumbered, size), size);
    return this.renumbered;
  }

  save(tableSize: number): SavedGroups["local"] {
    const { known, members } = this;
    const groups = this.isRenumbering
      ? words.slice(members.start >> 2, members.end >> 2)
      : countUp(new Int32Array(tableSize), 0, tableSize, 0, 1);
    members.clear();
    this.known = tableSize;
    return { isNew: known === 0, groups };
  }
}

export class GroupStates implements Mergeable<SavedGroups> {
  private local: LocalGroups | undefined;
  /** For each worker, what its groups are here. */
  private readonly imported = new Map<number, Builder>();

  constructor(
    private readonly table: GroupTable,
    private readonly aggregates: readonly Aggregate[],
  ) {
    this.resize();
  }

  /** Where the aggregates keep the states of these groups. */
  placesOf(groups: Int32Array, size: number): Int32Array {
    const places = this.local?.renumber(groups, size, this.table.size) ?? groups;
    this.resize();
    return places;
  }

  export(): ExportedGroups {
    return { keys: this.table.export(true), figures: this.aggregates.map((aggregate) => aggregate.export(true)) };
  }

  resume(_: unknown, beginsAnew: boolean): void {
    // Without keys there is one group, which needs no number.
    if (this.table.width === 0) return;
    this.local ??= new LocalGroups();
    if (!beginsAnew && this.table.size < MOST_LOCAL_GROUPS) return;
    this.table.clear();
    this.local.known = 0;
  }

  save(bufferPool: BufferPool): SavedGroups {
    const { table, aggregates } = this;
    const keys = table.export(false, this.local?.known);
    const saved = {
      keys,
      figures: aggregates.map((aggregate) => aggregate.export(false)),
      local: this.local?.save(table.size),
    };
    for (const aggregate of aggregates) aggregate.clear();
    this.resize();
    bufferPool.adopt(saved);
    return saved;
  }

  /** The keys that were new in a segment that was not merged are unknown here. */
  accepts({ local }: SavedGroups, { followsGap }: Arrival): boolean {
    return !local || local.isNew || !followsGap;
  }

  merge(saved: SavedGroups, { worker }: Arrival): void {
    const { keys, figures, local } = saved;
    if (local?.isNew) this.imported.get(worker)?.clear();
    const added = this.table.import(keys);
    const groups = local ? this.translate(worker, added, local.groups) : added;
    this.resize();
    for (const [index, aggregate] of this.aggregates.entries()) aggregate.import(figures[index], groups);
    for (const buffer of largeBuffersIn(saved)) discard(buffer);
  }

  /** Turns the groups of a worker's table into those of this one. */
  private translate(worker: number, added: Int32Array, groups: Int32Array): Int32Array {
    const known = this.imported.get(worker) ?? new Builder();
    this.imported.set(worker, known.import(new Uint8Array(added.buffer)));
    for (let first = 0; first < groups.length; first += BATCH_SIZE) {
      const size = Math.min(BATCH_SIZE, groups.length - first);
      kernel.gather(known.start, kernelPositions.put(groups.subarray(first), size), size, kernelResults.address);
      kernelResults.copyTo(groups, size, first);
    }
    return groups;
  }

  private resize(): void {
    for (const aggregate of this.aggregates) aggregate.resize(this.local?.sizeIn(this.table.size) ?? this.table.size);
  }
}
