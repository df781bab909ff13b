import { Flow } from "../../base/flow";
import { defineCommand } from "../command";
import { COUNT, countOf } from "../operands";

export const take = defineCommand({
  name: "take",
  aliases: ["head"],
  summary: "Keep the first N records, and stop reading",
  examples: ["jsontool take 2 app.log"],
  operands: [COUNT],
  memory: "constant",
  onlyChooses: true,
  start({ args, emit }) {
    let left = countOf(args);
    return {
      kind: "sequence",
      limit: left,
      push: (record) => (left-- > 0 && emit(record) === Flow.More && left > 0 ? Flow.More : Flow.Enough),
    };
  },
});
