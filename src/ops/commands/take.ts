import { Flow } from "../../base/flow";
import { defineCommand } from "../command";
import { takeFromEachGroup } from "../holding/quota";
import { BY, COUNT, countOf } from "../operands";

export const take = defineCommand({
  name: "take",
  aliases: ["head"],
  summary: "Keep the first N records, and stop reading",
  details: "With --by it keeps the first N of each group, in the order of the input, and reads to the end.",
  examples: ["jsontool take 2 app.log", "jsontool sortBy ms:desc then take 1 --by service app.log"],
  operands: [COUNT],
  flags: [BY],
  memory: "constant",
  onlyChooses: true,
  start(context) {
    const { args, emit } = context;
    let left = countOf(args);
    if (args.has("by")) return takeFromEachGroup(context, left);
    return {
      kind: "sequence",
      limit: left,
      mayStop: true,
      push: (record) => (left-- > 0 && emit(record) === Flow.More && left > 0 ? Flow.More : Flow.Enough),
    };
  },
});
