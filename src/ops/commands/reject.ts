import { LOG_TESTS } from "../../query/conditions/lowering";
import { choosing, RULES_CONDITION } from "../checks/quarantine";
import { defineCommand } from "../command";

export const reject = defineCommand({
  name: "reject",
  summary: "Keep the records that fail",
  examples: ["jsontool reject -w level=info app.log", "jsontool reject --rules rules.yaml users.json"],
  flags: [RULES_CONDITION],
  memory: "constant",
  onlyChooses: true,
  conditions: "own",
  logTests: () => LOG_TESTS,
  start: (context) => choosing(context, false),
});
