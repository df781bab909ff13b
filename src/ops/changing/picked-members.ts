// Arranges the items of `pick` as the tree of members that the kernel writes.

import { BATCH_SIZE } from "../../json/lists";
import { PickedMember, Picking } from "../../kernel/batch-layout";
import { Builder } from "../../kernel/builder";
import { allocate, words } from "../../kernel/heap";
import { Row } from "../../kernel/layout";
import { NameIndex } from "../../kernel/name-index";
import type { Path, PathSlots } from "../../query/paths/path";
import { MOST_COLUMNS } from "../../tables/key-list";

const ALL_ELEMENTS = -1;

interface Member {
  readonly role: Picking;
  readonly source: number;
  readonly isRenamed?: boolean;
  readonly index?: number;
  readonly inside?: Level;
}

/** The members of one object. */
class Level {
  readonly members = new Map<string, Member>();
  /** The slots of the dotted spellings, with which a record is left to the program. */
  readonly obstacles: number[] = [];

  /** Gives the member that stands under the name then. Undefined if one of the two would lie inside the other. */
  add(name: string, member: Member): Member | undefined {
    const known = this.members.get(name);
    if (!known) {
      this.members.set(name, member);
      return member;
    }
    const canBeShared = member.role === Picking.Branch || member.role === Picking.Objects;
    return canBeShared && known.role === member.role && known.index === member.index ? known : undefined;
  }

  /** The same for the last member of a path, with the objects around it. */
  addPath({ names, nested, dotted }: PathSlots, index: NameIndex, last: Omit<Member, "source">): Member | undefined {
    this.obstacles.push(...dotted);
    let level: Level | undefined = this;
    for (let depth = 1; depth < names.length; depth++) {
      const source = index.slotFor(names.slice(0, depth));
      level = level?.add(names[depth - 1], { role: Picking.Branch, source, inside: new Level() })?.inside;
    }
    return level?.add(names[names.length - 1], { ...last, source: nested });
  }
}

/** Each way to add an item returns false if the kernel cannot write that, and the tree is then of no use. */
export class PickedMembers {
  /** For each name that was added, the address of its list of values. */
  readonly lists: number[] = [];
  private readonly top = new Level();
  private readonly elementNames = new NameIndex();
  /** For each item, the names under which it is written. */
  private readonly places: (readonly string[])[] = [];

  constructor(private readonly names: NameIndex) {}

  addName(name: string): boolean {
    if (this.lists.length === MOST_COLUMNS) return false;
    const source = allocate(4 * BATCH_SIZE);
    this.lists.push(source);
    this.places.push([name]);
    return this.top.add(name, { role: Picking.List, source, isRenamed: true }) !== undefined;
  }

  addPlain(slots: PathSlots | undefined): boolean {
    this.places.push(slots?.names ?? []);
    return slots !== undefined && this.top.addPath(slots, this.names, { role: Picking.Slot }) !== undefined;
  }

  /** Leaves to the program the records in which this path may name a member. */
  addObstacle({ memberSlots }: Path): boolean {
    this.top.obstacles.push(...memberSlots);
    return memberSlots.length > 0;
  }

  /** For a path that goes through one array. Under a new name its values are an array. */
  addElements(path: Path, newName: string | undefined): boolean {
    const { top, elementNames } = this;
    const { array, index, rest } = path.throughArray(elementNames) ?? {};
    const [outer, inner] = [array?.slotsInObjects, rest?.slots];
    if (!outer || (!inner && rest?.steps.length !== 0)) return false;
    if (inner && newName === undefined) {
      this.places.push([...outer.names, ...inner.names]);
      const objects = top.addPath(outer, this.names, { role: Picking.Objects, index, inside: new Level() });
      return objects?.inside?.addPath(inner, elementNames, { role: Picking.Slot }) !== undefined;
    }
    const inside = new Level();
    inside.obstacles.push(...(inner?.dotted ?? []));
    inside.add("", { role: Picking.Slot, source: inner?.nested ?? Row.Start });
    const names = newName === undefined ? outer.names : [newName];
    this.places.push(names);
    const values = { role: Picking.Values, isRenamed: newName !== undefined, index, inside };
    return top.addPath({ ...outer, names }, this.names, values) !== undefined;
  }

  /** Gives the PickedMembers. With `needsAll`, the kernel leaves to the program a record that lacks any of them. */
  write(needsAll: boolean): Builder {
    const { root, rowSize } = this.elementNames;
    const [target, row] = [new Builder(), allocate(rowSize)];
    const areNeeded = needsAll || !areGrouped(this.places);
    const writeMember = (name: string, { role, source, isRenamed, index = ALL_ELEMENTS, inside }: Member) => {
      const [offset, label] = [target.length, new Builder().string(name)];
      target.word(role).word(source).word(label.start).word(label.end).word(0);
      target.word(Number(areNeeded && role !== Picking.Obstacle)).word(Number(isRenamed === true));
      target.word(index).word(root).word(row).word(rowSize);
      if (inside) writeLevel(inside);
      words[(target.start + offset + PickedMember.Extent) >> 2] = target.length - offset;
    };
    const writeLevel = ({ obstacles, members }: Level) => {
      for (const source of obstacles) writeMember("", { role: Picking.Obstacle, source });
      for (const [name, member] of members) writeMember(name, member);
    };
    writeLevel(this.top);
    return target;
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
