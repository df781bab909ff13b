import { defineCommand } from "../command";
import { Lookback } from "../lookback";
import { COUNT, countOf } from "../operands";

export const takeRight = defineCommand({
  name: "takeRight",
  aliases: ["tail"],
  summary: "Keep the last N records",
  examples: ["jsontool takeRight 2 app.log"],
  operands: [COUNT],
  memory: "records",
  comparesRecords: true,
  onlyChooses: true,
  start({ args, createStore }) {
    const lookback = new Lookback(createStore, countOf(args));
    return {
      kind: "fold",
      state: lookback,
      push: (record) => lookback.add(record),
      result: () => ({ kind: "records", each: (emit) => lookback.drainLast(emit) }),
    };
  },
});
