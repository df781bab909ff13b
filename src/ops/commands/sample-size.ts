import { Flow } from "../../base/flow";
import { generatorOf, Sample, SEED } from "../chance";
import { defineCommand } from "../command";
import { BY, COUNT, countOf } from "../operands";
import { leadersOfGroups } from "../summaries/group-leaders";

export const sampleSize = defineCommand({
  name: "sampleSize",
  aliases: ["sample"],
  summary: "Choose N records at random, and keep their order",
  details:
    "Each record has the same chance. With one seed, a larger sample holds all of a smaller one. With --by it chooses N of each group.",
  examples: ["jsontool sampleSize 3 app.log", "jsontool sample 2 --seed 42 -w level=info app.log"],
  operands: [COUNT],
  flags: [SEED, BY],
  memory: "records",
  comparesRecords: true,
  onlyChooses: true,
  start(context) {
    const [size, generator] = [countOf(context.args), generatorOf(context.args)];
    if (context.args.has("by"))
      return leadersOfGroups(context, size, (rank, position) => generator.drawFor(position).appendTo(rank));
    const sample = new Sample(size, generator, context.createStore);
    return {
      kind: "sequence",
      push(record) {
        sample.add(record);
        return Flow.More;
      },
      result: () => ({ kind: "records", passTo: (receiver) => sample.passTo(receiver) }),
    };
  },
});
