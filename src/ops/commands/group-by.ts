import { Flow } from "../../base/flow";
import { JsonRecord } from "../../json/record";
import { Builder } from "../../kernel/builder";
import type { Mergeable } from "../../merging/mergeable";
import type { SavedLevel } from "../../query/keys/key-level";
import type { GroupVisitor } from "../../results/groups";
import { columnsOf } from "../../results/rows";
import type { SavedRecords } from "../../results/store";
import { defineCommand } from "../command";
import { BUCKET, FILL_GAPS, groupingOf, INTO, KEY_EXPR, KEY_FN, KEYS, PROP, selectorsOf } from "../operands";
import { GroupCounts } from "../summaries/aggregators";
import { fillGaps } from "../summaries/gaps";
import { writingFiles } from "../summaries/group-files";
import { appendAskedOrder, groupAt } from "../summaries/group-order";

export const groupBy = defineCommand({
  name: "groupBy",
  summary: "Collect the records by key, in first-seen order",
  details: "In the pattern of --into, each key stands in braces, as it was typed.",
  examples: [
    "jsontool groupBy service --into 'logs/{service}.ndjson' app.log",
    "jsontool groupBy role users.json",
    "jsontool groupBy service,level -o table app.log",
  ],
  operands: [KEYS],
  flags: [PROP, KEY_EXPR, KEY_FN, BUCKET, FILL_GAPS, INTO],
  memory: "records",
  gives: (args) => (args.has(INTO.name) ? "nothing" : "groups"),
  start(context) {
    const grouping = groupingOf(context, selectorsOf(context, KEYS));
    const { labels } = grouping;
    const files = context.seriesOf(INTO.name, labels);
    const byName = context.demand.groups === "nested by name";
    const [store, counts, key] = [context.createStore(), new GroupCounts(), new Builder()];

    // Grouping is a stable sort by group, which is how it spills. A key ends with its leaf's number.
    const keyOf = (leaf: number) => {
      key.clear();
      if (context.isInLane) return key.uint32(leaf);
      const lineage = grouping.lineage(leaf);
      for (let depth = 0; depth < lineage.length; depth++) {
        appendAskedOrder(key, grouping, depth, lineage[depth], byName);
        key.uint32(lineage[depth]);
      }
      return key;
    };
    const add = (leaf: number, record: JsonRecord) => {
      counts.add(leaf);
      store.add(record, keyOf(leaf));
    };

    const visit = (visitor: GroupVisitor) => {
      // A gap takes its place among the groups by means of a record that is never shown.
      const placeholder = new JsonRecord().show(new Builder().text("null"));
      for (const leaf of fillGaps(grouping, context)) store.add(placeholder, keyOf(leaf));
      let left = 0;
      store.drain((record, storedKey) => {
        if (left === 0) {
          const leaf = storedKey().lastUint32;
          left = counts.total(leaf);
          visitor.begin(groupAt(grouping, leaf, left));
          if (left === 0) return visitor.end();
        }
        const flow = visitor.item(record);
        return --left === 0 && flow === Flow.More ? visitor.end() : flow;
      });
    };

    const state: Mergeable<SavedItems> = {
      save: (parcels) => ({ keys: grouping.save(parcels), counts: counts.save(parcels), items: store.save(parcels) }),
      merge(saved, arrival) {
        const leaves = grouping.merge(saved.keys, arrival.parcels);
        counts.merge(saved.counts, leaves, arrival.parcels);
        store.merge(saved.items, arrival, (savedKey) => keyOf(leaves[savedKey.lastUint32]));
      },
    };
    return {
      kind: "fold",
      state,
      columns: columnsOf({ labels, hasItems: true }),
      push(record) {
        grouping.assign(record, add);
        return Flow.More;
      },
      result() {
        if (!files) return { kind: "groups", groups: { labels, hasItems: true, visit } };
        visit(writingFiles(files, labels));
        return { kind: "records" };
      },
    };
  },
});

interface SavedItems {
  readonly keys: readonly SavedLevel[];
  readonly counts: Float64Array<ArrayBuffer>;
  readonly items: SavedRecords;
}
