import { Flow } from "../../base/flow";
import { Count } from "../../merging/mergeable";
import { watchForLoneWrapper } from "../../query/findings/wrappers";
import { defineCommand } from "../command";

export const count = defineCommand({
  name: "count",
  summary: "Count the records that pass, or all of them",
  examples: ["jsontool count users.json", "jsontool count -i -w 'msg~timeout' app.log"],
  summarises: true,
  memory: "constant",
  readsOnlyPaths: true,
  gives: "number",
  start({ scope, predicate, isFirst, inputFacts }) {
    const isOneRecord = () => inputFacts().isLoneRecord && !inputFacts().isWhole;
    if (isFirst && !predicate.isGiven) scope.watch(watchForLoneWrapper(isOneRecord));
    const total = new Count();
    return {
      kind: "fold",
      state: total,
      pushBatch({ size }) {
        total.value += size;
        return Flow.More;
      },
      result: () => ({ kind: "number", value: total.value }),
    };
  },
});
