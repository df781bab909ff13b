import { Flow } from "../../base/flow";
import type { Batch } from "../../json/batch";
import { together } from "../../merging/mergeable";
import { inTurn } from "../../query/batches/evaluation";
import { parseSortKey, type SortKey, sortKeyLister } from "../../query/keys/order";
import { advised, unadvised } from "../../query/keys/order-findings";
import { isPlainPath, type Path } from "../../query/paths/path";
import { narrowing } from "../changing/narrowing";
import { type Context, defineCommand } from "../command";
import { KEY_EXPR, KEY_FN, KEYS, keysOf, PROP } from "../operands";
import { bestOfEach, type Prefilter, prefilterOn } from "../summaries/prefilter";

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
    const groupKeys = demand.quota?.keys.map((text) => scope.optionalPath(text)) ?? [];
    const prefilter = prefilterFor(keys, groupKeys, context);
    // The advice sees every key, and so must not see those of the chosen records again.
    const listAgain = prefilter && sortKeyLister(keys.map(unadvised));
    const hold = (list: number, batch: Batch) => {
      // The warning of take for a key that no record has guesses from all records what was meant.
      const mayRuleOut = prefilter && groupKeys.every((key) => key.isIn(batch.record(0)));
      const chosen = mayRuleOut ? prefilter.select(batch) : batch;
      if (chosen.size > 0) store.addAll(narrow(chosen), listAgain && chosen !== batch ? listAgain(chosen) : list);
      return Flow.More;
    };
    return {
      kind: "fold",
      state: prefilter ? together([store, prefilter]) : store,
      pushBatch: (batch) => inTurn(batch, listKeys, hold),
      result: () => ({ kind: "records", passTo: (receiver) => store.passTo(receiver) }),
    };
  },
});

/** Keeping the best of a group in order takes a step for each of them. */
const LARGEST_QUOTA = 100;

/** Before `take --by`, most records can be ruled out by the first key that varies within a group. */
function prefilterFor(
  keys: readonly SortKey[],
  groupKeys: readonly Path[],
  { demand: { quota }, scope }: Context,
): Prefilter | undefined {
  if (!quota || quota.records > LARGEST_QUOTA || scope.ignoreCase) return undefined;
  if (!keys.every(({ selector }) => isPlainPath(selector))) return undefined;
  const [first, ...later] = keys.filter(
    ({ selector }) => !(isPlainPath(selector) && quota.keys.includes(selector.text)),
  );
  if (!first || first.isVersion || first.measure) return undefined;
  return prefilterOn(groupKeys, bestOfEach(unadvised(first), Math.max(quota.records, 1), later.length > 0));
}
