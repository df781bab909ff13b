import { Flow } from "../../base/flow";
import { defineCommand } from "../command";

export const find = defineCommand({
  name: "find",
  summary: "Print the first record that passes",
  examples: ["jsontool find --where name=Bob users.json"],
  memory: "constant",
  conditions: "own",
  gives: "one record",
  start({ predicate, emit }) {
    let found = false;
    return {
      kind: "map",
      push(record) {
        if (!predicate.passes(record)) return Flow.More;
        found = true;
        emit(record);
        return Flow.Enough;
      },
      result: () => ({ kind: "records", isFalse: !found }),
    };
  },
});
