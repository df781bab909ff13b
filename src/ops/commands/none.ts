import { defineCommand } from "../command";
import { LABEL } from "../naming";
import { QUIET } from "../operands";
import { ALL, forbid } from "../searching/verdict";

export const none = defineCommand({
  name: "none",
  summary: "Tell whether no record passes, and name the first that does",
  examples: ["jsontool none -w level=fatal app.log", "jsontool none --at items -w status.phase=Failed pods.json"],
  flags: [QUIET, ALL, LABEL],
  memory: "constant",
  conditions: "own",
  gives: "verdict",
  start: (context) => forbid(context, "passes"),
});
