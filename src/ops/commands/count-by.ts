import { Flow } from "../../base/flow";
import { counted } from "../../base/wording";
import type { JsonRecord } from "../../json/record";
import { isNil, type Numeric } from "../../json/value";
import { Builder } from "../../kernel/builder";
import type { Grouping } from "../../query/keys/grouping";
import { appendNumber } from "../../query/keys/order";
import { addNumbers, numericOf } from "../../query/scalars/numbers";
import type { Scope } from "../../query/scope";
import { ByteList } from "../../tables/byte-list";
import { sortedOrder } from "../../tables/sorted-order";
import { type Destination, defineCommand } from "../command";
import { BUCKET, groupingOf, KEY_FN, KEYS, PROP, selectorsOf } from "../operands";
import { Counter } from "../summaries/counter";
import { appendAskedOrder, GroupWriter } from "../summaries/group-writer";

export const countBy = defineCommand({
  name: "countBy",
  summary: "Count the records by key, largest first",
  examples: [
    "jsontool countBy level app.log",
    "jsontool countBy time --bucket 5m app.log",
    "jsontool countBy service --weight ms app.log",
  ],
  operands: [KEYS],
  flags: [PROP, KEY_FN, BUCKET, { name: "weight", value: "PATH", help: "add this number instead of 1" }],
  memory: "keys",
  gives: "groups",
  isLive: true,
  prefersTable: "of figures",
  start(context) {
    const { args, scope, output } = context;
    const grouping = groupingOf(context, selectorsOf(context, KEYS));
    const weightOf = args.parsed("weight", (path) => weigher(path, scope));
    const counter = new Counter(grouping);
    return {
      push(record) {
        if (weightOf) counter.add(record, weightOf(record));
        else counter.count(record);
        return Flow.More;
      },
      finish() {
        writeCounts(grouping, counter, output);
      },
    };
  },
});

function weigher(text: string, scope: Scope): (record: JsonRecord) => Numeric {
  const path = scope.path(text);
  const unfit = scope.misfits((count, example) => ({
    text: `--weight ${text}: ${counted(count, "value")} added nothing for not being a number, such as ${example}`,
  }));
  return (record) => {
    let total: Numeric = 0;
    for (const value of path.isSingle ? [path.get(record)] : path.all(record)) {
      const number = numericOf(value);
      if (!Number.isNaN(number)) total = addNumbers(total, number);
      else if (!isNil(value)) unfit.add(record, value);
    }
    return total;
  };
}

function writeCounts(grouping: Grouping, counter: Counter, output: Destination): void {
  const counts = counter.totals();
  const { document } = output;
  const isNested = output.layout === "nested";
  const writer = new GroupWriter(grouping, document, ["count"]);
  const order = sortedOrder(isNested ? nestedKeys(grouping, counts, output.sortsKeys) : rowKeys(grouping, counts));
  output.expectColumns(writer.columns, "count");
  for (const leaf of order) {
    if (isNested) writer.beginNested(leaf);
    else {
      writer.beginRow(leaf);
      document.name("count");
    }
    document.scalar(counter.exactTotal(leaf));
    if (!isNested && document.close() === Flow.Enough) return;
  }
  if (isNested) writer.endNested();
}

/** Rows go by count overall, within their bucket if there is one. */
function rowKeys(grouping: Grouping, counts: Float64Array): ByteList {
  const [keys, key] = [new ByteList(), new Builder()];
  for (let leaf = 0; leaf < counts.length; leaf++) {
    key.clear();
    if (grouping.isBucketed) appendAskedOrder(key, grouping, 0, grouping.lineage(leaf)[0], false);
    appendNumber(key, -counts[leaf]);
    keys.add(key.start, key.end);
  }
  key.release();
  return keys;
}

/** In the nested shape, the groups of each level go by their own totals. */
function nestedKeys(grouping: Grouping, counts: Float64Array, byName: boolean): ByteList {
  const { levels } = grouping;
  const totals = levels.map(({ size }, depth) => (depth === levels.length - 1 ? counts : new Float64Array(size)));
  for (let depth = levels.length - 1; depth > 0; depth--) {
    for (const [group, total] of totals[depth].entries()) totals[depth - 1][levels[depth].parentOf(group)] += total;
  }
  const [keys, key] = [new ByteList(), new Builder()];
  for (let leaf = 0; leaf < counts.length; leaf++) {
    const lineage = grouping.lineage(leaf);
    key.clear();
    for (let depth = 0; depth < lineage.length; depth++) {
      if (!appendAskedOrder(key, grouping, depth, lineage[depth], byName))
        appendNumber(key, -totals[depth][lineage[depth]]);
      if (depth < lineage.length - 1) key.uint32(lineage[depth]);
    }
    keys.add(key.start, key.end);
  }
  key.release();
  return keys;
}
