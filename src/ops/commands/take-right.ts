import { Flow } from "../../base/flow";
import { defineCommand } from "../command";
import { Lookback } from "../holding/lookback";
import { COUNT, countOf } from "../operands";

export const takeRight = defineCommand({
  name: "takeRight",
  aliases: ["tail"],
  summary: "Keep the last N records",
  examples: ["jsontool takeRight 2 app.log"],
  operands: [COUNT],
  memory: "records",
  start({ args, emit, createStore }) {
    const count = countOf(args);
    const lookback = new Lookback(createStore, count);
    return {
      push: (record) => lookback.add(record),
      finish() {
        let surplus = lookback.held - count;
        lookback.drain((record) => (surplus-- > 0 ? Flow.More : emit(record)));
      },
    };
  },
});
