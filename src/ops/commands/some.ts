import { Flow } from "../../base/flow";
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
  start(context) {
    let found = false;
    return {
      kind: "map",
      push(record) {
        found = context.predicate.passes(record);
        return found ? Flow.Enough : Flow.More;
      },
      result: () => ({ kind: "verdict", isFalse: !found }),
    };
  },
});
