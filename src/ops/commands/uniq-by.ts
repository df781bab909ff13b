import { Flow } from "../../base/flow";
import { Selection } from "../../json/batch";
import { BATCH_SIZE, kernelPositions } from "../../json/lists";
import { bytes } from "../../kernel/heap";
import { decode } from "../../kernel/utf8";
import { noteLetterCase } from "../../query/keys/case-note";
import { identityKeys } from "../../query/keys/identity";
import { HashTable } from "../../tables/hash-table";
import { defineCommand } from "../command";
import { KEY_EXPR, KEY_FN, KEYS, PROP, selectorsOf } from "../operands";
import { firstOfEach, prefilterOn } from "../summaries/prefilter";

export const uniqBy = defineCommand({
  name: "uniqBy",
  summary: "Keep the first record for each key",
  examples: ["jsontool uniqBy name users.json", "jsontool map service then uniqBy . app.log"],
  operands: [KEYS],
  flags: [PROP, KEY_EXPR, KEY_FN],
  memory: "keys",
  comparesRecords: true,
  onlyChooses: true,
  start(context) {
    const selectors = selectorsOf(context, KEYS);
    const [seen, firsts] = [new HashTable(), new Selection()];
    const numbers = new Int32Array(BATCH_SIZE);
    const jsonOf = (number: number) => {
      const key = seen.keyOf(number);
      // The key of a path with several values ends in punctuation.
      return decode(bytes, key, seen.endOfKey(key)).replace(/,:$/, "");
    };
    if (selectors.length === 1) noteLetterCase(context.scope, selectors[0].label, () => seen.size, jsonOf);
    return {
      kind: "sequence",
      prefilter: prefilterOn(selectors, firstOfEach(1)),
      keysOf: identityKeys(selectors, context.scope.cursor),
      pushKeyed(batch, keys) {
        const added = seen.addAll(keys, batch.size, numbers);
        kernelPositions.put(seen.firsts, added);
        return added === 0 ? Flow.More : context.emitBatch(firsts.listed(batch, added).end());
      },
    };
  },
});
