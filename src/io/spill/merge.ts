import { Flow } from "../../base/flow";
import { PriorityQueue } from "../../tables/priority-queue";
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

/** Visits the entries of sorted runs in one order. */
export function merge(readers: readonly RunReader[], visit: (entry: RunReader) => Flow): Flow {
  const queue = new PriorityQueue(comesBefore);
  for (const reader of readers) if (reader.next()) queue.add(reader);
  for (let reader = queue.first; reader; reader = queue.first) {
    if (visit(reader) === Flow.Enough) return Flow.Enough;
    if (reader.next()) queue.replaceFirst(reader);
    else queue.removeFirst();
  }
  return Flow.More;
}
