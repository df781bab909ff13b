import { Flow } from "../../base/flow";
import { counted } from "../../base/wording";
import type { JsonRecord } from "../../json/record";
import { Builder } from "../../kernel/builder";
import { unaligned } from "../../kernel/heap";
import { NumberList } from "../../tables/number-list";
import { defineCommand } from "../command";
import { BUCKET, groupingOf, KEY_FN, KEYS, PROP, selectorsOf } from "../operands";
import { appendAskedOrder, GroupWriter } from "../summaries/group-writer";

export const groupBy = defineCommand({
  name: "groupBy",
  summary: "Collect the records by key, in first-seen order",
  examples: ["jsontool groupBy role users.json", "jsontool groupBy service,level -o table app.log"],
  operands: [KEYS],
  flags: [PROP, KEY_FN, BUCKET],
  memory: "records",
  gives: "groups",
  start(context) {
    const { output, emit } = context;
    const { document, layout } = output;
    const grouping = groupingOf(context, selectorsOf(context, KEYS));
    const writer = new GroupWriter(grouping, document, ["count", "items"]);
    const byName = output.sortsKeys && layout === "nested";
    const store = context.createStore();
    const counts = new NumberList();
    const key = new Builder();

    // Grouping is a stable sort by group, which is how it spills. A key ends with its leaf's number.
    const add = (leaf: number, record: JsonRecord) => {
      if (leaf === counts.length) counts.push(0);
      counts.items[leaf]++;
      key.clear();
      const lineage = grouping.lineage(leaf);
      for (let depth = 0; depth < lineage.length; depth++) {
        appendAskedOrder(key, grouping, depth, lineage[depth], byName);
        key.uint32(lineage[depth]);
      }
      store.add(record, key);
    };

    const beginGroup = (leaf: number) => {
      if (layout === "sections")
        return output.heading(`${writer.title(leaf)} (${counted(counts.items[leaf], "record")})`);
      if (layout === "nested") writer.beginNested(leaf);
      else {
        writer.beginRow(leaf);
        document.name("count");
        document.scalar(counts.items[leaf]);
        document.name("items");
      }
      document.open("[");
    };

    let left = 0;
    const write = (record: JsonRecord, storedKey: () => Builder): Flow => {
      if (left === 0) {
        const keyEnd = storedKey().end;
        const leaf = unaligned.getUint32(keyEnd - 4);
        left = counts.items[leaf];
        beginGroup(leaf);
      }
      left--;
      if (layout === "sections") return emit(record);
      document.record(record);
      if (left > 0) return Flow.More;
      const flow = document.close();
      return layout === "rows" ? document.close() : flow;
    };

    return {
      push(record) {
        grouping.assign(record, add);
        return Flow.More;
      },
      finish() {
        output.expectColumns(layout === "rows" ? writer.columns : []);
        store.drain(write);
        if (layout === "nested") writer.endNested();
      },
    };
  },
});
