import { Flow } from "../../base/flow";
import type { Emit } from "../../results/result";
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
  start({ args, createStore }) {
    const count = countOf(args);
    const lookback = new Lookback(createStore, count);
    const each = (emit: Emit) => {
      let surplus = lookback.held - count;
      lookback.drain((record) => (surplus-- > 0 ? Flow.More : emit(record)));
    };
    return {
      kind: "fold",
      state: lookback,
      push: (record) => lookback.add(record),
      result: () => ({ kind: "records", each }),
    };
  },
});
