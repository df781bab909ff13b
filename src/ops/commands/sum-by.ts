import { defineCommand } from "../command";
import { TOTALLING, totalling } from "../summaries/totalling";

export const sumBy = defineCommand({
  ...TOTALLING,
  name: "sumBy",
  summary: "Add up numbers, exactly",
  examples: ["jsontool sumBy ms app.log", "jsontool sumBy -e 'ms / 1000' --by service app.log"],
  start: (context) => totalling(context, "sum"),
});
