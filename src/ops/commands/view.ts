import { defineCommand } from "../command";

export const view = defineCommand({
  name: "view",
  aliases: ["cat"],
  summary: "Write the records as they are, to change their format",
  examples: ["jsontool view -o csv users.json", "jsontool view -o log --level warn app.log"],
  memory: "constant",
  onlyChooses: true,
  start: ({ emitBatch }) => ({ kind: "map", pushBatch: emitBatch }),
});
