import { LOG_TESTS } from "../../query/conditions/lowering";
import { defineCommand } from "../command";
import { LABEL } from "../naming";
import { QUIET } from "../operands";
import { ALL, forbid } from "../searching/verdict";

export const every = defineCommand({
  name: "every",
  summary: "Tell whether every record passes, and name the first that fails",
  examples: ["jsontool every --prop active users.json", "jsontool every --all -w 'age>=18' users.json"],
  flags: [QUIET, ALL, LABEL],
  memory: "constant",
  conditions: "own, for all values",
  logTests: () => LOG_TESTS,
  gives: "verdict",
  start: (context) => forbid(context, "fails"),
});
