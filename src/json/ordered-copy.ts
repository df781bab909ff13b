import { Builder } from "../kernel/builder";
import { allocate, kernel, words } from "../kernel/heap";
import { Ordering } from "../kernel/layout";
import { endOf, type Value } from "./value";

export const ORDERING = allocate(Ordering.Size);
const scratch = new Builder();

/**
 * Appends a value as compact JSON with the members of its objects in the order of their names. Each scalar that may
 * have another spelling is appended by `appendOdd`. Returns false, and appends nothing, for a value that the kernel
 * leaves to a walk.
 */
export function appendInOrder(
  target: Builder,
  value: Value,
  appendOdd: (target: Builder, scalar: Value) => void,
): boolean {
  // The room that a target has from earlier values mostly suffices, which spares measuring this one.
  const write = () => kernel.writeInOrder(value, target.end, target.end + target.room, ORDERING, false);
  let end = write();
  if (end === 0 && endOf(value) - value > target.room) {
    target.reserve(endOf(value) - value);
    end = write();
  }
  if (end === 0) return false;
  const start = target.end;
  let odd = (ORDERING + Ordering.Odds) >> 2;
  if (words[odd] === 0) {
    target.end = end;
    return true;
  }
  const shift = scratch.clear().copy(start, end).seal() - start;
  let copied = scratch.start;
  for (; words[odd] !== 0; odd++) {
    const scalar = words[odd] + shift;
    appendOdd(target.copy(copied, scalar), scalar);
    copied = endOf(scalar);
  }
  target.copy(copied, scratch.end);
  return true;
}
