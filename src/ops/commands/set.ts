import { FILL_FLAGS, FILLING, fillRecords } from "../changing/filling";
import { setting } from "../changing/setting";
import { defineCommand } from "../command";
import { listed, PATHS, PROP } from "../operands";

export const set = defineCommand({
  name: "set",
  summary: "Set paths in each record, creating them if absent",
  details: "Records that fail the conditions are written unchanged.",
  examples: ["jsontool set role guest -w 'age<18' users.json", "jsontool set adult -e 'age >= 18' users.json"],
  operands: [PATHS, FILLING],
  flags: [PROP, ...FILL_FLAGS],
  memory: "constant",
  changesRecords: true,
  conditions: "own",
  start: (context) => fillRecords(context, listed(context.args, PATHS), setting(context, { mayMeanPush: true })),
});
