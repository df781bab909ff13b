import type { Batch } from "../../json/batch";
import { BATCH_SIZE } from "../../json/lists";
import { MISSING } from "../../json/value";
import { NumberList } from "../../tables/number-list";
import { Cells } from "../aggregates/cells";
import type { Evaluate, ValuePool } from "../batches/vector";
import { Vector } from "../batches/vector";
import { Queues } from "./queues";
import type { RecordGroups, Window } from "./window";

/** In the place of a position, for a value that has been copied to its cell. */
const STORED = -1;

/** `prev`: a value from the record that came `distance` before in the group. */
export class Previous implements Window {
  private readonly queues = new Queues();
  private readonly cells = new Cells();
  /** For each member of a queue, where its value is in the current batch. Most leave before that ends, and need no copy. */
  private readonly positions = new NumberList();
  private readonly members = new Int32Array(BATCH_SIZE);
  private readonly result = new Vector();

  constructor(
    private readonly values: Evaluate,
    private readonly distance: number,
    private readonly pool: ValuePool,
  ) {}

  advance(batch: Batch, groups: RecordGroups): Vector {
    const { queues, positions, members, cells, distance } = this;
    const values = this.values(batch);
    const result = this.result.reset(batch.size);
    queues.resize(groups.count);
    positions.extend(queues.memberCount + batch.size, STORED);
    for (let position = 0; position < batch.size; position++) {
      const group = groups.of[position];
      if (queues.lengthOf(group) < distance) result.values[position] = MISSING;
      else this.take(queues.shift(group), values, position);
      members[position] = queues.push(group);
      positions.items[members[position]] = position;
    }
    cells.resize(queues.memberCount);
    for (let position = 0; position < batch.size; position++) {
      const member = members[position];
      if (positions.items[member] !== position) continue;
      positions.items[member] = STORED;
      if (values.values[position] === MISSING) cells.reset(member);
      else cells.set(member, { values }, position);
    }
    return result;
  }

  private take(member: number, values: Vector, position: number): void {
    const from = this.positions.items[member] | 0;
    if (from !== STORED) this.result.copy(position, values, from);
    else this.result.values[position] = this.cells.has(member) ? this.pool.add(this.cells.get(member)) : MISSING;
  }
}
