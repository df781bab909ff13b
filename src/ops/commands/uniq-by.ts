import { Flow } from "../../base/flow";
import { keyIdentityWriter } from "../../query/keys/identity";
import { KeyTable } from "../../tables/key-table";
import { defineCommand } from "../command";
import { KEY_EXPR, KEY_FN, KEYS, PROP, selectorsOf } from "../operands";

export const uniqBy = defineCommand({
  name: "uniqBy",
  summary: "Keep the first record for each key",
  examples: ["jsontool uniqBy name users.json", "jsontool map service then uniqBy . app.log"],
  operands: [KEYS],
  flags: [PROP, KEY_EXPR, KEY_FN],
  memory: "keys",
  onlyChooses: true,
  start(context) {
    const appendKey = keyIdentityWriter(selectorsOf(context, KEYS));
    const seen = new KeyTable();
    return {
      kind: "sequence",
      appendKey: (record, key) => appendKey(key, record),
      push(record, key) {
        const known = seen.size;
        return seen.add(key.start, key.end) === known ? context.emit(record) : Flow.More;
      },
    };
  },
});
