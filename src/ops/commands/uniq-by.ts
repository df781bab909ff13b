import { Flow } from "../../base/flow";
import { appendKeyIdentity } from "../../query/keys/identity";
import { KeyTable } from "../../tables/key-table";
import { defineCommand } from "../command";
import { KEY_FN, KEYS, PROP, selectorsOf } from "../operands";

export const uniqBy = defineCommand({
  name: "uniqBy",
  summary: "Keep the first record for each key",
  examples: ["jsontool uniqBy name users.json", "jsontool map service then uniqBy . app.log"],
  operands: [KEYS],
  flags: [PROP, KEY_FN],
  memory: "keys",
  start(context) {
    const selectors = selectorsOf(context, KEYS);
    const seen = new KeyTable();
    return {
      kind: "sequence",
      appendKey: (record, key) => appendKeyIdentity(key, selectors, record),
      push(record, key) {
        const known = seen.size;
        return seen.add(key.start, key.end) === known ? context.emit(record) : Flow.More;
      },
    };
  },
});
