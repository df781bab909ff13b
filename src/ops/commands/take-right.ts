import { Flow } from "../../base/flow";
import type { Builder } from "../../kernel/builder";
import { defineCommand } from "../command";
import { Lookback } from "../lookback";
import { BY, COUNT, countOf } from "../operands";
import { leadersOfGroups } from "../summaries/group-leaders";
import { lastOfEach } from "../summaries/prefilter";

export const takeRight = defineCommand({
  name: "takeRight",
  aliases: ["tail"],
  summary: "Keep the last N records",
  details: "With --by it keeps the last N of each group, and gives the groups in the order of their first records.",
  examples: ["jsontool takeRight 2 app.log", "jsontool takeRight 1 --by service app.log"],
  operands: [COUNT],
  flags: [BY],
  memory: "records",
  comparesRecords: true,
  onlyChooses: true,
  start(context) {
    const { args, createStore } = context;
    const latestFirst = (rank: Builder, position: number) => rank.float64(Number.MAX_SAFE_INTEGER - position);
    if (args.has("by")) return leadersOfGroups(context, countOf(args), latestFirst, lastOfEach(countOf(args)));
    const count = countOf(args);
    const lookback = new Lookback(createStore, count);
    return {
      kind: "fold",
      state: lookback,
      pushBatch(batch) {
        for (let position = Math.max(0, batch.size - count); position < batch.size; position++)
          lookback.add(batch.record(position));
        return Flow.More;
      },
      result: () => ({ kind: "records", passTo: ({ push }) => lookback.drainLast(push) }),
    };
  },
});
