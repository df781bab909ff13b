import { Flow } from "../../base/flow";
import { generatorOf, Sample, SEED } from "../chance";
import { defineCommand } from "../command";
import { COUNT, countOf } from "../operands";

export const sampleSize = defineCommand({
  name: "sampleSize",
  aliases: ["sample"],
  summary: "Choose N records at random, and keep their order",
  details: "Each record has the same chance. With one seed, a larger sample holds all of a smaller one.",
  examples: ["jsontool sampleSize 3 app.log", "jsontool sample 2 --seed 42 -w level=info app.log"],
  operands: [COUNT],
  flags: [SEED],
  memory: "records",
  comparesRecords: true,
  onlyChooses: true,
  start(context) {
    const sample = new Sample(countOf(context.args), generatorOf(context.args), context.createStore);
    return {
      kind: "sequence",
      push(record) {
        sample.add(record);
        return Flow.More;
      },
      result: () => ({ kind: "records", each: (emit) => sample.drain(emit) }),
    };
  },
});
