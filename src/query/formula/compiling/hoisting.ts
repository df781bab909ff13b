// In `l[].q / sum(l[].q)`, the sum is the same for all elements of a record. Computing it for each would be quadratic.

import { Selection } from "../../../json/batch";
import { isContainer, type Value } from "../../../json/value";
import { rollbacks } from "../../../merging/tally";
import { type Evaluate, Vector } from "../../batches/vector";
import type { Axis } from "../../paths/axis";
import { type Datum, Raw } from "../values/datum";
import { detached } from "../values/writing";

/** Computes a part only once while the formula around it goes through elements that the part does not read. */
export function hoisted(evaluate: Evaluate, reads: readonly Axis[], around: readonly Axis[]): Evaluate {
  if (!around.some(({ depth }) => reads.every((axis) => axis.depth < depth))) return evaluate;
  // One sweep of this axis lasts as long as the record does. Beside `a[k=1]`, `a[]` only follows.
  const outermost = around.find((axis) => axis.whole === around[0] && axis !== around[0]) ?? around[0];
  const result = new Vector();
  const firsts = new Selection();
  /** What the last position had, and its value. A run of such positions may go on in the next batch. */
  let last = { sweep: 0, elements: [] as Value[], rollbacks };
  let carried: Datum;

  const continuesRun = () =>
    last.sweep !== 0 &&
    last.sweep === outermost.sweep &&
    last.rollbacks === rollbacks &&
    reads.every((axis, index) => axis.current === last.elements[index]);

  return (batch) => {
    firsts.begin(batch);
    for (let position = 0; position < batch.size; position++) {
      batch.record(position);
      if (continuesRun()) continue;
      firsts.add(position);
      last = { sweep: outermost.sweep, elements: reads.map(({ current }) => current), rollbacks };
    }
    const vector = firsts.size > 0 ? evaluate(firsts.end()) : result;

    result.reset(batch.size);
    let datum = carried;
    for (let position = 0, run = 0; position < batch.size; position++) {
      if (run < firsts.size && firsts.positions[run] === position) datum = vector.get(run++);
      // An array or object is then decoded only once, too.
      if (datum instanceof Raw && isContainer(datum.value)) result.setObject(position, datum);
      else result.put(position, datum);
    }
    const isInRecord = datum instanceof Raw && batch.record(batch.size - 1).contains(datum.value);
    carried = isInRecord ? datum : detached(datum);
    return result;
  };
}
