import { UsageError } from "../../base/failure";
import type { Operand } from "../arguments";
import { Unwinder } from "../changing/unwinder";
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
  start({ args, scope, names, emitBatch }) {
    const text = onlyOne(listed(args, PATH), "unwind", "unwind one after the other: unwind a then unwind b");
    const path = scope.path(text.replace(/\[\]$/, "") || ".");
    if (!path.isSingle) {
      throw new UsageError(`${text} can name several arrays`, "unwind from the outside in: unwind a then unwind a.b");
    }
    const [readArrays, unwinder] = [path.reader(), new Unwinder(path, names, emitBatch)];
    return { kind: "map", pushBatch: (batch) => unwinder.push(batch, readArrays(batch).values) };
  },
});
