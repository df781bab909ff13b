import { Flow } from "../../base/flow";
import { defineCommand } from "../command";

export const find = defineCommand({
  name: "find",
  summary: "Print the first record that passes",
  examples: ["jsontool find --where name=Bob users.json"],
  memory: "constant",
  comparesRecords: true,
  conditions: "own",
  gives: "one record",
  start({ predicate, emit }) {
    let found = false;
    return {
      kind: "map",
      mayStop: true,
      pushBatch: predicate.selecting((passing) => {
        found = true;
        emit(passing.record(0));
        return Flow.Enough;
      }),
      result: () => ({ kind: "records", isFalse: !found }),
    };
  },
});
