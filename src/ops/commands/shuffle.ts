import { Flow } from "../../base/flow";
import { Builder } from "../../kernel/builder";
import type { Mergeable } from "../../merging/mergeable";
import type { SavedRecords } from "../../results/store";
import { generatorOf, SEED } from "../chance";
import { defineCommand } from "../command";

export const shuffle = defineCommand({
  name: "shuffle",
  summary: "Put the records in a random order",
  examples: ["jsontool shuffle --seed 1 then map name users.json"],
  flags: [SEED],
  memory: "records",
  onlyChooses: true,
  start({ args, createStore, demand }) {
    const [generator, store, key] = [
      generatorOf(args),
      createStore({ limit: demand.records, isRekeyed: true }),
      new Builder(),
    ];
    let position = 0;
    const nextKey = () => generator.drawFor(position++).appendTo(key.clear());
    // A key goes by the position among all records, so those of another thread get theirs anew.
    const state: Mergeable<SavedRecords> = {
      save: (bufferPool) => store.save(bufferPool),
      merge: (saved, arrival) => store.merge(saved, arrival, nextKey),
    };
    return {
      kind: "fold",
      state,
      push(record) {
        store.add(record, nextKey());
        return Flow.More;
      },
      result: () => ({ kind: "records", passTo: (receiver) => store.passTo(receiver) }),
    };
  },
});
