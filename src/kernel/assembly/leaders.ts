// Drops the entries of a sort that are not among the first few of their group, without sorting them. A key begins with
// its group's number. Each group has a skew heap of its first entries so far, with the last of them on top.

import { GroupHeap, HeapNode, SortEntry } from "../batch-layout";
import { moveDown } from "./copy";
import { compareEntries, sizeOf, wordOf } from "./sort";

const GROUP_SIZE = 4;
/** 2^32 over the golden ratio, which spreads numbers in a row evenly. */
const SPREAD: u32 = 0x9e3779b9;

/** What the offsets of the nodes count from. */
let entries = 0;

/** Writes a HeapNode for each entry from `first` to `end`, of those that begin at `start`. */
export function listNodes(start: i32, first: i32, end: i32, target: i32): void {
  for (let entry = first, node = target; entry < end; entry += sizeOf(entry), node += HeapNode.Size) {
    store<i32>(node, entry - start, HeapNode.Offset);
    store<i32>(node, sizeOf(entry), HeapNode.EntrySize);
    store<u32>(node, bswap<u32>(load<u32>(entry, SortEntry.Key)), HeapNode.Group);
    store<u64>(node, inline.always(wordOf(entry, GROUP_SIZE)), HeapNode.Word);
  }
}

/**
 * Closes the gaps among the entries and their nodes, so the others keep their order. `heaps` has 2^`bits` empty
 * GroupHeaps, and the quota is at least 1. Returns the end of the nodes.
 */
export function keepLeaders(start: i32, nodes: i32, nodesEnd: i32, quota: i32, heaps: i32, bits: i32): i32 {
  entries = start;
  // Later entries are often the better ones, as in a log, and to turn one away costs least.
  for (let node = nodesEnd - HeapNode.Size; node >= nodes; node -= HeapNode.Size) {
    const heap = inline.always(heapOf(load<u32>(node, HeapNode.Group), heaps, bits));
    const isFull = load<i32>(heap, GroupHeap.Count) === quota;
    if (isFull && load<u64>(node, HeapNode.Word) > load<u64>(heap, GroupHeap.Word)) drop(node);
    else offer(heap, node, isFull);
  }

  let kept = nodes;
  for (let node = nodes, offset = 0; node < nodesEnd; node += HeapNode.Size) {
    const size = load<i32>(node, HeapNode.EntrySize);
    if (size === 0) continue;
    if (kept !== node) {
      inline.always(moveDown(entryOf(node), size, start + offset));
      // The links are made anew each time, and a call to copy so few bytes costs more than these stores.
      store<i32>(kept, offset, HeapNode.Offset);
      store<i32>(kept, size, HeapNode.EntrySize);
      store<u32>(kept, load<u32>(node, HeapNode.Group), HeapNode.Group);
      store<u64>(kept, load<u64>(node, HeapNode.Word), HeapNode.Word);
    }
    offset += size;
    kept += HeapNode.Size;
  }
  return kept;
}

function entryOf(node: i32): i32 {
  return entries + load<i32>(node, HeapNode.Offset);
}

function drop(node: i32): void {
  store<i32>(node, 0, HeapNode.EntrySize);
}

function heapOf(group: u32, heaps: i32, bits: i32): i32 {
  let index = <i32>((group * SPREAD) >> (32 - bits));
  while (inline.always(isOfAnother(heaps + index * GroupHeap.Size, group))) index = (index + 1) & ((1 << bits) - 1);
  store<u32>(heaps + index * GroupHeap.Size, group, GroupHeap.Group);
  return heaps + index * GroupHeap.Size;
}

function isOfAnother(heap: i32, group: u32): bool {
  return load<i32>(heap, GroupHeap.Count) !== 0 && load<u32>(heap, GroupHeap.Group) !== group;
}

function offer(heap: i32, node: i32, isFull: bool): void {
  store<i32>(node, 0, HeapNode.Left);
  store<i32>(node, 0, HeapNode.Right);
  meld(load<i32>(heap, GroupHeap.Top), node, heap + GroupHeap.Top);
  if (isFull) {
    const last = load<i32>(heap, GroupHeap.Top);
    meld(load<i32>(last, HeapNode.Left), load<i32>(last, HeapNode.Right), heap + GroupHeap.Top);
    drop(last);
  } else store<i32>(heap, load<i32>(heap, GroupHeap.Count) + 1, GroupHeap.Count);
  store<u64>(heap, load<u64>(load<i32>(heap, GroupHeap.Top), HeapNode.Word), GroupHeap.Word);
}

function precedes(node: i32, other: i32): bool {
  const word = load<u64>(node, HeapNode.Word);
  if (word !== load<u64>(other, HeapNode.Word)) return word < load<u64>(other, HeapNode.Word);
  const order = compareEntries(entryOf(node), entryOf(other));
  return order < 0 || (order === 0 && node < other);
}

/** Makes one heap of two, either of which may be 0, and stores its top at `target`. */
function meld(first: i32, second: i32, target: i32): void {
  let link = target;
  let one = first;
  let other = second;
  while (one !== 0 && other !== 0) {
    const top = precedes(one, other) ? other : one;
    other = top === one ? other : one;
    one = load<i32>(top, HeapNode.Right);
    store<i32>(link, top);
    store<i32>(top, load<i32>(top, HeapNode.Left), HeapNode.Right);
    link = top + HeapNode.Left;
  }
  store<i32>(link, one | other);
}
