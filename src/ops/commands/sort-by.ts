import { inTurn } from "../../query/batches/evaluation";
import { parseSortKey, type SortKey, sortKeyLister } from "../../query/keys/order";
import { advised } from "../../query/keys/order-findings";
import { narrowing } from "../changing/narrowing";
import { defineCommand } from "../command";
import { KEY_EXPR, KEY_FN, KEYS, keysOf, PROP } from "../operands";

export const sortBy = defineCommand({
  name: "sortBy",
  summary: "Sort the records, keeping the order of ties",
  details:
    "key:desc reverses one key. key:num, key:version, key:duration and key:quantity read text as a number, version, duration or size.",
  examples: ["jsontool sortBy role,age:desc users.json", "jsontool sortBy ms:desc then take 3 app.log"],
  operands: [KEYS],
  flags: [PROP, KEY_EXPR, KEY_FN, { name: "desc", help: "sort in descending order" }],
  memory: "records",
  onlyChooses: true,
  start(context) {
    const { args, scope, demand } = context;
    const isDescending = args.has("desc");
    const keys = keysOf<SortKey>(
      context,
      KEYS,
      (text) => parseSortKey(text, scope, isDescending),
      (selector) => ({ selector, isDescending, isNumeric: false, zone: scope.zone }),
    ).map((key) => advised(key, scope, { isSortKey: true }));
    const store = context.createStore({ limit: demand.records, dropsPlaces: demand.ignoresPlaces });
    const [listKeys, narrow] = [sortKeyLister(keys), narrowing(context)];
    return {
      kind: "fold",
      state: store,
      pushBatch: (batch) => inTurn(batch, listKeys, (list, part) => void store.addAll(narrow(part), list)),
      result: () => ({ kind: "records", each: (emit) => store.drain(emit) }),
    };
  },
});
