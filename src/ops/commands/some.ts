import { Flow } from "../../base/flow";
import { Tally } from "../../merging/tally";
import { errorBodyFinding } from "../../query/findings/error-body";
import { defineCommand } from "../command";
import { QUIET } from "../operands";

export const some = defineCommand({
  name: "some",
  summary: "Tell whether any record passes",
  examples: ["jsontool some --where name=Bob users.json", "jsontool some -q -w req.status=500..599 app.log"],
  flags: [QUIET],
  memory: "constant",
  conditions: "own",
  gives: "verdict",
  start({ predicate }) {
    const found = new Tally();
    const select = predicate.selecting((passing) => {
      const record = passing.record(0);
      found.add();
      // An error body gives no verdict if it is the whole input, which only reading on can show.
      const isInDoubt = record.index === 0 && passing.size === 1 && errorBodyFinding(predicate.paths, record);
      return isInDoubt ? Flow.More : Flow.Enough;
    });
    return {
      kind: "fold",
      state: found,
      mayStop: true,
      pushBatch: (batch) => (found.count > 0 ? Flow.Enough : select(batch)),
      result: () => ({ kind: "verdict", isFalse: found.count === 0 }),
    };
  },
});
