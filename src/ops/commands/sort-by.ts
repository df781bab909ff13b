import { Flow } from "../../base/flow";
import { shellWord } from "../../base/wording";
import type { JsonRecord } from "../../json/record";
import { isNil, Kind, kindOf } from "../../json/value";
import { Builder } from "../../kernel/builder";
import { appendSortKeys, parseSortKey, type SortKey } from "../../query/keys/order";
import { Path } from "../../query/paths/path";
import { numericOf } from "../../query/scalars/numbers";
import { defineCommand } from "../command";
import { KEY_FN, KEYS, keysOf, PROP } from "../operands";

export const sortBy = defineCommand({
  name: "sortBy",
  summary: "Sort the records, keeping the order of ties",
  details: "key:desc reverses one key, and key:num reads its numeric strings as numbers.",
  examples: ["jsontool sortBy role,age:desc users.json", "jsontool sortBy ms:desc then take 3 app.log"],
  operands: [KEYS],
  flags: [PROP, KEY_FN, { name: "desc", help: "sort in descending order" }],
  memory: "records",
  start(context) {
    const { args, scope, emit, reporter } = context;
    const isDescending = args.has("desc");
    const keys = keysOf<SortKey>(
      context,
      KEYS,
      (text) => parseSortKey(text, (path) => scope.path(path), isDescending),
      (selector) => ({ selector, isDescending, isNumeric: false }),
    );
    const store = context.createStore(context.wanted);
    const numericStrings = new NumericStrings(keys);
    const key = new Builder();
    return {
      push(record) {
        numericStrings.observe(record);
        store.add(record, appendSortKeys(key.clear(), keys, record));
        return Flow.More;
      },
      finish() {
        for (const { text } of numericStrings.paths) {
          reporter.warn({
            text: `every ${text} is a number in a string, and strings sort as text: "10" before "9"`,
            hint: `to sort them as numbers, write ${shellWord(`${text}:num`)}`,
          });
        }
        store.drain(emit);
      },
    };
  },
});

/** Finds the keys whose values are all numeric strings. */
class NumericStrings {
  private readonly suspects = new Set<Path>();
  private readonly seen = new Set<Path>();

  constructor(keys: readonly SortKey[]) {
    for (const { selector, isNumeric } of keys) if (selector instanceof Path && !isNumeric) this.suspects.add(selector);
  }

  get paths(): Path[] {
    return [...this.suspects].filter((path) => this.seen.has(path));
  }

  observe(record: JsonRecord): void {
    if (this.suspects.size === 0) return;
    for (const path of this.suspects) {
      const value = path.get(record);
      if (kindOf(value) === Kind.String && !Number.isNaN(numericOf(value))) this.seen.add(path);
      else if (!isNil(value)) this.suspects.delete(path);
    }
  }
}
