import { UsageError } from "../../base/failure";
import { Flow } from "../../base/flow";
import { walkChildren } from "../../json/children";
import { endOf, Kind, kindOf } from "../../json/value";
import type { Operand } from "../arguments";
import { Splicer } from "../changing/splicer";
import { defineCommand } from "../command";
import { listed, onlyOne, PROP } from "../operands";

const PATH: Operand = { name: "PATH", help: "the path of an array", or: ["prop"] };

export const unwind = defineCommand({
  name: "unwind",
  summary: "Copy each record once for every element of an array in it",
  examples: ["jsontool unwind tags then pick name,tags users.json"],
  operands: [PATH],
  flags: [PROP],
  memory: "constant",
  changesRecords: true,
  start({ args, scope, emit }) {
    const text = onlyOne(listed(args, PATH), "unwind", "unwind one after the other: unwind a then unwind b");
    const path = scope.path(text.replace(/\[\]$/, "") || ".");
    if (!path.isSingle) {
      throw new UsageError(`${text} can name several arrays`, "unwind from the outside in: unwind a then unwind a.b");
    }
    const splicer = new Splicer();
    return {
      kind: "map",
      push(record) {
        const array = path.get(record);
        if (kindOf(array) !== Kind.Array) return emit(record);
        const copyWith = splicer.variants(record, array);
        let flow = Flow.More;
        walkChildren(array, (_, element) => {
          const end = endOf(element);
          if (flow === Flow.More) flow = emit(copyWith(element, end));
          return end;
        });
        return flow;
      },
    };
  },
});
