import { Flow } from "../../base/flow";
import { defineCommand } from "../command";

export const reject = defineCommand({
  name: "reject",
  summary: "Keep the records that fail",
  examples: ["jsontool reject -w level=info app.log"],
  memory: "constant",
  onlyChooses: true,
  conditions: "own",
  start: ({ predicate, emit }) => ({
    kind: "map",
    push: (record) => (predicate.passes(record) ? Flow.More : emit(record)),
  }),
});
