import { defineCommand } from "../command";
import { CHOOSING_BEST, choosingBest } from "../summaries/best-record";

export const maxBy = defineCommand({
  ...CHOOSING_BEST,
  name: "maxBy",
  summary: "Print the record with the greatest key",
  examples: ["jsontool maxBy ms app.log", "jsontool maxBy -e 'length(name)' users.json"],
  start: (context) => choosingBest(context, 1),
});
