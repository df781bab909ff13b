import { splitList } from "../../query/syntax/splitting";
import { FILL_FLAGS, FILLING, fillRecords } from "../changing/filling";
import { setting } from "../changing/setting";
import { defineCommand } from "../command";

export const fill = defineCommand({
  name: "fill",
  summary: "Replace records, or paths in them, with a value",
  details: "Records that fail the conditions are written unchanged.",
  examples: ["jsontool fill null --start 1 --end 3 users.json", "jsontool fill '***' --prop '**.token' app.log"],
  operands: [FILLING],
  flags: [
    {
      name: "prop",
      short: "p",
      value: "PATHS",
      help: "set only these paths, creating them if absent",
      replacesCondition: true,
    },
    ...FILL_FLAGS,
  ],
  memory: "constant",
  comparesRecords: true,
  changesRecords: true,
  conditions: "own",
  start: (context) =>
    fillRecords(context, context.args.values("prop").flatMap(splitList), setting(context, { mayMeanPush: false })),
});
