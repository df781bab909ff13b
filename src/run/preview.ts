// The rows so far, for a live view of a summary that other commands follow.

import { Flow } from "../base/flow";
import { MemoryBudget } from "../io/spill/budget";
import { RecordSorter } from "../io/spill/record-sorter";
import { JsonRecord } from "../json/record";
import { Builder } from "../kernel/builder";
import { bytes, inBriefArena } from "../kernel/heap";
import { Parcels } from "../merging/parcels";
import { type Emit, type Result, takingEach } from "../results/result";
import { passOn } from "../results/row-builder";
import type { StageSpec } from "./plan";
import { type StageServices, startStages } from "./stage";

/**
 * A command cannot forget what it has seen, so each frame starts the followers anew, in memory that is released at
 * once. The rows cross into that memory and out of it as copies. Only `limit` of them are wanted.
 */
export function throughFollowers(
  summary: Result,
  limit: number,
  followers: readonly StageSpec[],
  services: StageServices,
): Result {
  const [given, chosen]: Buffer[][] = [[], []];
  passOn(summary, takingEach(copyingTo(given, limit)));
  inBriefArena(() => {
    const budget = new MemoryBudget(() => Infinity, new Parcels());
    const createStore = (kept?: number) => new RecordSorter(budget, kept);
    const receiver = takingEach(copyingTo(chosen, Infinity));
    const stages = startStages(followers, receiver, { ...services, createStore });
    replay(given, stages[0].push);
    for (const stage of stages) {
      stage.flush();
      const result = stage.operator.result?.();
      if (result) passOn(result, stage.receiver);
    }
  });
  return { kind: "records", each: (emit) => replay(chosen, emit) };
}

function copyingTo(rows: Buffer[], limit: number): Emit {
  return ({ start, end }) => (rows.push(Buffer.from(bytes.subarray(start, end))) < limit ? Flow.More : Flow.Enough);
}

function replay(rows: readonly Buffer[], emit: Emit): void {
  const [record, json] = [new JsonRecord(), new Builder()];
  for (const row of rows) {
    if (emit(record.show(json.clear().import(row))) === Flow.Enough) break;
    record.index++;
  }
  json.release();
}
