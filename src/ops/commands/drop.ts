import { Flow } from "../../base/flow";
import { defineCommand } from "../command";
import { COUNT, countOf } from "../operands";

export const drop = defineCommand({
  name: "drop",
  summary: "Leave out the first N records",
  examples: ["jsontool drop 2 users.json"],
  operands: [COUNT],
  memory: "constant",
  comparesRecords: true,
  onlyChooses: true,
  start({ args, emit }) {
    let left = countOf(args);
    return { kind: "sequence", push: (record) => (left-- > 0 ? Flow.More : emit(record)) };
  },
});
