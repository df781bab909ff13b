import { Flow } from "../../base/flow";
import { Builder } from "../../kernel/builder";
import type { Mergeable } from "../../merging/mergeable";
import type { SavedRecords } from "../../results/store";
import { generatorOf, SEED } from "../chance/seed";
import { defineCommand } from "../command";

export const shuffle = defineCommand({
  name: "shuffle",
  summary: "Put the records in a random order",
  examples: ["jsontool shuffle --seed 1 then map name users.json"],
  flags: [SEED],
  memory: "records",
  onlyChooses: true,
  start({ args, createStore, demand, isInLane }) {
    const [generator, store, key] = [generatorOf(args), createStore(demand.records), new Builder()];
    let position = 0;
    const nextKey = () => generator.drawFor(position++).appendTo(key.clear());
    // A lane does not know the positions of its records, so they get their keys when they are merged.
    const state: Mergeable<SavedRecords> = {
      save: (parcels) => store.save(parcels),
      merge: (saved, arrival) => store.merge(saved, arrival, nextKey),
    };
    return {
      kind: "fold",
      state,
      push(record) {
        store.add(record, isInLane ? undefined : nextKey());
        return Flow.More;
      },
      result: () => ({ kind: "records", each: (emit) => store.drain(emit) }),
    };
  },
});
