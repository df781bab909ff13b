import { Flow } from "../../base/flow";
import { textIn } from "../../json/text";
import { Builder } from "../../kernel/builder";
import { noteLetterCase } from "../../query/keys/case-note";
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
    const selectors = selectorsOf(context, KEYS);
    const [seen, appendKey, text] = [new KeyTable(), keyIdentityWriter(selectors), new Builder()];
    const jsonOf = (key: number) => textIn(seen.keys.appendTo(text.clear(), key)).slice(0, -1);
    if (selectors.length === 1) noteLetterCase(context.scope, selectors[0].label, () => seen.size, jsonOf);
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
