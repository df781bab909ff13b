// A sort of which only the first few entries of each group are wanted. Each key begins with its group's number.

import { Flow } from "../base/flow";
import { GroupHeap, HeapNode, SortEntry } from "../kernel/batch-layout";
import { Builder } from "../kernel/builder";
import { kernel, unaligned, wordAt } from "../kernel/heap";
import { type BlockVisit, type EntryList, eachEntry, endOfEntry } from "./sorted-runs";

export class Leaders {
  /** The bytes that were left when entries were last dropped. */
  keptSize = 0;
  private readonly nodes = new Builder();
  private readonly heaps = new Builder();

  constructor(
    private readonly entries: EntryList,
    private readonly quota: number,
  ) {}

  /** Notes the entries that are new. Call it while they are still in the processor's cache. */
  noteAdded(): void {
    const { entries, nodes } = this;
    const { start, end } = entries.bytes;
    const size = entries.count * HeapNode.Size;
    nodes.reserve(size - nodes.length);
    kernel.listNodes(start, start + this.notedSize, end, nodes.end);
    nodes.truncate(size);
  }

  /** Drops the entries that are past the quota of their group. The others stay in the order in which they came. */
  prune(): void {
    const { entries, nodes, heaps, quota } = this;
    this.noteAdded();
    if (quota === 0) nodes.clear();
    else if (entries.count > quota) {
      const bits = Math.ceil(Math.log2(1.25 * entries.count));
      heaps.clear().zeros(GroupHeap.Size << bits);
      nodes.end = kernel.keepLeaders(entries.bytes.start, nodes.start, nodes.end, quota, heaps.start, bits);
    }
    entries.count = nodes.length / HeapNode.Size;
    this.keptSize = entries.bytes.truncate(this.notedSize).length;
  }

  /** For sorted entries: passes on those that are within the quota. */
  filtering(visit: BlockVisit): BlockVisit {
    let [current, count] = [-1, 0];
    return eachEntry((entry) => {
      const group = unaligned.getUint32(entry + SortEntry.Key);
      count = group === current ? count + 1 : 1;
      current = group;
      return count <= this.quota ? visit(entry, endOfEntry(entry)) : Flow.More;
    });
  }

  /** Call it whenever the list of entries is emptied. */
  clear(): void {
    this.nodes.clear();
    this.keptSize = 0;
  }

  private get notedSize(): number {
    const last = this.nodes.end - HeapNode.Size;
    return this.nodes.length === 0 ? 0 : wordAt(last + HeapNode.Offset) + wordAt(last + HeapNode.EntrySize);
  }
}
