import { Batch, Selection } from "../../json/batch";
import { BATCH_SIZE } from "../../json/lists";
import { Cells } from "../aggregates/cells";
import type { Evaluate } from "../batches/vector";
import { Vector } from "../batches/vector";
import type { Aggregation, WholeWindow } from "./window";

/**
 * `ofGroups` takes a batch whose `rows` are the numbers of groups. It is asked once for each, at its first record, and
 * groups are numbered in that order.
 */
export function overAll(aggregations: readonly Aggregation[], ofGroups: Evaluate): WholeWindow {
  const known = new Cells();
  const [firsts, fresh, result] = [new Selection(), new Int32Array(BATCH_SIZE), new Vector()];
  return {
    learn(batch, groups) {
      for (const { aggregate, measure } of aggregations) {
        aggregate.resize(groups.count);
        measure.update(batch, groups.of);
      }
    },
    advance(batch, groups) {
      firsts.begin(batch);
      for (let position = 0; position < batch.size; position++) {
        if (groups.of[position] !== known.size + firsts.size) continue;
        fresh[firsts.size] = groups.of[position];
        firsts.add(position);
      }
      known.resize(known.size + firsts.size);
      const values = firsts.size > 0 ? ofGroups(new Batch(firsts.size, fresh, firsts.end().record)) : result;
      for (let index = 0; index < firsts.size; index++) {
        const datum = values.get(index);
        if (typeof datum === "number" && Math.abs(datum) <= Number.MAX_SAFE_INTEGER)
          known.setNumber(fresh[index], datum);
        else if (datum !== undefined) known.set(fresh[index], { values }, index);
      }
      return known.read(groups.of, batch.size, result);
    },
  };
}
