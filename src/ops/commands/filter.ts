import { Flow } from "../../base/flow";
import { defineCommand } from "../command";

export const filter = defineCommand({
  name: "filter",
  summary: "Keep the records that pass",
  examples: ["jsontool filter -w level=error,warn app.log", "jsontool filter -w 'age>=18' -p active users.json"],
  memory: "constant",
  conditions: "own",
  start: ({ predicate, emit }) => ({
    kind: "map",
    push: (record) => (predicate.passes(record) ? emit(record) : Flow.More),
  }),
});
