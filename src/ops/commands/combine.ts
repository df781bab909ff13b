import { UsageError } from "../../base/failure";
import { defineCommand } from "../command";

export const combine = defineCommand({
  name: "combine",
  summary: "Join the results of runs with --partial",
  details: "The result is the same as that of one run over all their inputs.",
  examples: ["jsontool countBy service --partial app.log | jsontool combine"],
  memory: "keys",
  gives: "summary",
  summarises: true,
  // At the head of a chain, the command that its input names is started in its place.
  start() {
    throw new UsageError("combine reads partial results from its input, so it must come first");
  },
});
