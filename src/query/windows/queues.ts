import { NumberList } from "../../tables/number-list";

const NONE = -1;

/** A queue for each group. Its members are numbers, by which the owner keeps what they stand for. They are used again. */
export class Queues {
  private readonly firsts = new NumberList();
  private readonly lasts = new NumberList();
  private readonly lengths = new NumberList();
  /** For each member the next in its queue, or among those that are free. */
  private readonly nexts = new NumberList();
  private free = NONE;

  /** All members so far lie below this. */
  get memberCount(): number {
    return this.nexts.length;
  }

  get groupCount(): number {
    return this.lengths.length;
  }

  resize(groupCount: number): void {
    for (const list of [this.firsts, this.lasts, this.lengths]) list.extend(groupCount);
  }

  lengthOf(group: number): number {
    return this.lengths.items[group];
  }

  firstOf(group: number): number {
    return this.firsts.items[group] | 0;
  }

  after(member: number): number {
    return this.nexts.items[member] | 0;
  }

  /** Adds a member at the end, and returns it. */
  push(group: number): number {
    const member = this.free === NONE ? this.nexts.length : this.free;
    if (this.free === NONE) this.nexts.push(NONE);
    else this.free = this.after(member);
    if (this.lengths.items[group]++ === 0) this.firsts.items[group] = member;
    else this.nexts.items[this.lasts.items[group] | 0] = member;
    this.lasts.items[group] = member;
    return member;
  }

  /** Takes the first member away, and returns it. The next `push` may give it again. */
  shift(group: number): number {
    const member = this.firstOf(group);
    this.firsts.items[group] = this.after(member);
    this.lengths.items[group]--;
    this.nexts.items[member] = this.free;
    this.free = member;
    return member;
  }
}
