import { Flow } from "../../base/flow";
import { Builder } from "../../kernel/builder";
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
    const [seen, key] = [new KeyTable(), new Builder()];
    return {
      push(record) {
        const known = seen.size;
        appendKeyIdentity(key.clear(), selectors, record);
        return seen.add(key.start, key.end) === known ? context.emit(record) : Flow.More;
      },
    };
  },
});
