// For most paths and for new names, the result of `pick` is known but for its values. So the kernel writes whole batches.

import { KIB } from "../../base/units";
import type { Batch } from "../../json/batch";
import { BATCH_SIZE, kernelResults, ownRows } from "../../json/lists";
import type { Value } from "../../json/value";
import { Ascii } from "../../kernel/ascii";
import { Builder } from "../../kernel/builder";
import { kernel, lastCount, words } from "../../kernel/heap";
import { NULL } from "../../query/batches/vector";
import type { PickedMembers } from "./picked-members";

const ROOM = 256 * KIB;

export class PickTemplate {
  private readonly members: Builder;
  private readonly lists: readonly number[];
  private readonly trial = new Builder();
  private readonly starts = new Int32Array(BATCH_SIZE + 1);

  /** With `needsAll`, the kernel leaves to the program a record that lacks any of the members. */
  constructor(members: PickedMembers, needsAll = false) {
    this.members = members.write(needsAll);
    this.lists = members.lists;
  }

  /**
   * Writes a line for each record. `named` has the values for each new name, and `writeOther` appends the JSON for a
   * record that the kernel leaves. Returns where each line starts, and where the last ends.
   */
  write(batch: Batch, named: readonly Int32Array[], json: Builder, writeOther: (position: number) => void): Int32Array {
    const { members, starts } = this;
    const { size } = batch;
    for (const [index, list] of this.lists.entries()) words.set(named[index].subarray(0, size), list >> 2);
    ownRows.put(batch.rows, size);
    for (let first = 0; first < size; ) {
      json.reserve(ROOM);
      const { start, end, room } = json;
      json.end = kernel.writePicked(
        members.start,
        members.end,
        ownRows.address,
        first,
        size,
        end,
        end + room,
        start,
        kernelResults.address,
      );
      const left = lastCount();
      starts.set(words.subarray((kernelResults.address >> 2) + first, (kernelResults.address >> 2) + left), first);
      starts[left] = json.length;
      if (left === size) break;
      writeOther(left);
      starts[left + 1] = json.byte(Ascii.LineFeed).length;
      first = left + 1;
    }
    for (let position = 0; position <= size; position++) starts[position] += json.start;
    return starts;
  }

  /** The same for a record that comes alone. Returns false, having appended nothing, if the kernel leaves it. */
  append(row: number, named: readonly Value[], json: Builder): boolean {
    const { members, lists } = this;
    for (let index = 0; index < lists.length; index++) words[lists[index] >> 2] = named[index];
    json.reserve(ROOM);
    const written = kernel.pickOne(members.start, members.end, row, 0, json.end, json.end + json.room);
    if (written !== 0) json.end = written;
    return written !== 0;
  }

  /** How long the first record of a batch would be. It is 0 if the kernel leaves that, and so probably the others. */
  lengthOfFirst({ rows }: Batch): number {
    const named = this.lists.map(() => NULL);
    this.append(rows[0], named, this.trial.clear());
    return this.trial.length;
  }
}
