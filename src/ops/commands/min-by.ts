import { defineCommand } from "../command";
import { CHOOSING_BEST, choosingBest } from "../summaries/best-record";

export const minBy = defineCommand({
  ...CHOOSING_BEST,
  name: "minBy",
  summary: "Print the record with the least key",
  examples: ["jsontool minBy age users.json"],
  start: (context) => choosingBest(context, -1),
});
