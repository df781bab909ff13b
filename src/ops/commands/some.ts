import { Flow } from "../../base/flow";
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
  start({ predicate, isInLane }) {
    let found = false;
    return {
      kind: "map",
      push(record) {
        if (found) return Flow.Enough;
        found = predicate.passes(record);
        // An error body gives no verdict if it is the whole input, which only reading on can show.
        const isInDoubt = found && !isInLane && record.index === 0 && errorBodyFinding(predicate.paths, record);
        return found && !isInDoubt ? Flow.Enough : Flow.More;
      },
      result: () => ({ kind: "verdict", isFalse: !found }),
    };
  },
});
