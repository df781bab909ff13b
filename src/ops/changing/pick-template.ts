// For plain paths and new names, the result of `pick` is known but for its values. So the kernel writes whole batches.

import { KIB } from "../../base/units";
import type { Batch } from "../../json/batch";
import { BATCH_SIZE, kernelResults, ownRows } from "../../json/lists";
import type { Value } from "../../json/value";
import { Ascii } from "../../kernel/ascii";
import { PickedMember, Picking } from "../../kernel/batch-layout";
import { Builder } from "../../kernel/builder";
import { allocate, kernel, lastCount, words } from "../../kernel/heap";
import type { NameIndex } from "../../kernel/name-index";
import { NULL } from "../../query/batches/vector";
import type { Path } from "../../query/paths/path";
import { MOST_COLUMNS } from "../../tables/key-list";

const ROOM = 256 * KIB;

interface Leaf {
  readonly role: Picking;
  readonly source: number;
}

type Tree = Map<string, Tree | Leaf>;

export class PickTemplate {
  private readonly members = new Builder();
  private readonly trial = new Builder();
  private readonly starts = new Int32Array(BATCH_SIZE + 1);

  /**
   * A string among the items is a new name. Undefined unless all paths are plain, and none lies inside another. With
   * `needsAll`, the kernel leaves to the program a record that lacks any of them.
   */
  static for(
    items: readonly (Pick<Path, "slots"> | string)[],
    names: NameIndex,
    needsAll = false,
  ): PickTemplate | undefined {
    if (items.filter((item) => typeof item === "string").length > MOST_COLUMNS) return undefined;
    const areNeeded =
      needsAll || !areGrouped(items.map((item) => (typeof item === "string" ? [item] : (item.slots?.names ?? []))));
    const tree: Tree = new Map();
    const lists: number[] = [];
    const dotted: number[] = [];
    for (const item of items) {
      if (typeof item === "string") {
        lists.push(allocate(4 * BATCH_SIZE));
        if (!plant(tree, [item], { role: Picking.List, source: lists[lists.length - 1] })) return undefined;
      } else {
        const { slots } = item;
        if (!slots || !plant(tree, slots.names, { role: Picking.Slot, source: slots.nested })) return undefined;
        dotted.push(...slots.dotted);
      }
    }
    return new PickTemplate(tree, dotted, lists, names, areNeeded);
  }

  private constructor(
    tree: Tree,
    dotted: readonly number[],
    private readonly lists: readonly number[],
    private readonly names: NameIndex,
    /** A record that lacks any member is left to the program. */
    private readonly areNeeded: boolean,
  ) {
    for (const source of dotted) this.addMember("", { role: Picking.Obstacle, source });
    this.addMembers(tree, []);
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

  private addMembers(tree: Tree, above: readonly string[]): void {
    const { members } = this;
    for (const [name, branch] of tree) {
      const offset = members.length;
      if (!(branch instanceof Map)) this.addMember(name, branch);
      else {
        this.addMember(name, { role: Picking.Branch, source: this.names.slotFor([...above, name]) });
        this.addMembers(branch, [...above, name]);
        words[(members.start + offset + PickedMember.Extent) >> 2] = members.length - offset;
      }
    }
  }

  private addMember(name: string, { role, source }: Leaf): void {
    const isNeeded = this.areNeeded && role !== Picking.Obstacle;
    const { start, end } = new Builder().string(name);
    this.members.word(role).word(source).word(start).word(end).word(PickedMember.Size).word(Number(isNeeded));
  }
}

/** Whether the paths into one object stand together. Otherwise its place depends on which of them a record has. */
function areGrouped(paths: readonly (readonly string[])[]): boolean {
  const lastSeen = new Map<string, number>();
  return paths.every((names, index) =>
    names.every((_, depth) => {
      const parent = JSON.stringify(names.slice(0, depth));
      const last = lastSeen.get(parent) ?? index - 1;
      lastSeen.set(parent, index);
      return last === index - 1;
    }),
  );
}

/** Returns false if the path lies inside another, or another inside it. */
function plant(tree: Tree, [name, ...rest]: readonly string[], leaf: Leaf): boolean {
  const known = tree.get(name);
  if (known !== undefined && (rest.length === 0 || !(known instanceof Map))) return false;
  const branch = rest.length === 0 ? leaf : (known ?? new Map());
  tree.set(name, branch);
  return !(branch instanceof Map) || plant(branch, rest, leaf);
}
