import { Flow } from "../../base/flow";
import type { RunReader } from "./spill-file";

/** Of equal keys, the one from the earlier run comes first, which keeps the sort stable. */
function comesBefore(left: RunReader, right: RunReader): boolean {
  const [leftLength, rightLength] = [left.keyEnd - left.keyStart, right.keyEnd - right.keyStart];
  for (let offset = 0, length = Math.min(leftLength, rightLength); offset < length; offset++) {
    const difference = left.buffer[left.keyStart + offset] - right.buffer[right.keyStart + offset];
    if (difference !== 0) return difference < 0;
  }
  return left.run.start < right.run.start;
}

function sink(heap: RunReader[], from: number): void {
  const sinking = heap[from];
  let at = from;
  for (let child = 2 * at + 1; child < heap.length; child = 2 * at + 1) {
    if (child + 1 < heap.length && comesBefore(heap[child + 1], heap[child])) child++;
    if (!comesBefore(heap[child], sinking)) break;
    heap[at] = heap[child];
    at = child;
  }
  heap[at] = sinking;
}

/** Visits the entries of sorted runs in one order. */
export function merge(readers: readonly RunReader[], visit: (entry: RunReader) => Flow): Flow {
  const heap = readers.filter((reader) => reader.next());
  for (let at = (heap.length >> 1) - 1; at >= 0; at--) sink(heap, at);
  while (heap.length > 0) {
    if (visit(heap[0]) === Flow.Enough) return Flow.Enough;
    if (!heap[0].next()) {
      heap[0] = heap[heap.length - 1];
      heap.pop();
    }
    if (heap.length > 1) sink(heap, 0);
  }
  return Flow.More;
}
