import { defineCommand } from "../command";
import { TOTALLING, totalling } from "../summaries/totalling";

export const meanBy = defineCommand({
  ...TOTALLING,
  name: "meanBy",
  summary: "Give the mean of numbers",
  examples: ["jsontool meanBy age users.json", "jsontool meanBy ms --by service app.log"],
  start: (context) => totalling(context, "mean"),
});
