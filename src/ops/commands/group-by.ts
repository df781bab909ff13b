import { Flow } from "../../base/flow";
import { JsonRecord } from "../../json/record";
import { rawTextOf } from "../../json/text";
import { Builder } from "../../kernel/builder";
import type { Mergeable } from "../../merging/mergeable";
import { Counts, countingRecords } from "../../query/aggregates/counts";
import type { ExportedKey } from "../../query/keys/group-table";
import type { GroupVisit } from "../../query/keys/grouping";
import type { GroupVisitor } from "../../results/groups";
import type { FileSeries } from "../../results/result";
import { columnsOf } from "../../results/rows";
import type { SavedRecords } from "../../results/store";
import { defineCommand } from "../command";
import { BUCKET, FILL_GAPS, groupingOf, INTO, KEY_EXPR, KEY_FN, KEYS, PROP, selectorsOf } from "../operands";
import { completeGroups } from "../summaries/aggregation";
import { appendAskedOrder, groupAt } from "../summaries/group-rows";

export const groupBy = defineCommand({
  name: "groupBy",
  summary: "Collect the records by key, in first-seen order",
  details: "In the pattern of --into, write each key in braces.",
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
    const [{ table }, store, counts, key] = [
      grouping,
      context.createStore({ isRekeyed: true }),
      new Counts(),
      new Builder(),
    ];

    // Grouping is a stable sort by group, which is how it spills. A key ends with its group's number.
    const keyOf = (group: number) => {
      key.clear();
      for (const [depth, prefix] of table.lineage(group).entries()) {
        appendAskedOrder(key, grouping, depth, group, byName);
        key.uint32(prefix);
      }
      return key;
    };
    const add: GroupVisit = (batch, groups) => {
      counts.resize(table.size);
      counts.addAll(batch.size, groups);
      for (let position = 0; position < batch.size; position++)
        store.add(batch.record(position), keyOf(groups[position]));
    };
    const visit = (visitor: GroupVisitor) => {
      // A gap takes its place among the groups by means of a record that is never shown.
      const placeholder = new JsonRecord().show(new Builder().text("null"));
      for (const gap of completeGroups(grouping, countingRecords(counts), context)) store.add(placeholder, keyOf(gap));
      let left = 0;
      store.drain((record, storedKey) => {
        if (left === 0) {
          const group = storedKey().lastUint32;
          left = counts.finalize(group);
          visitor.begin(groupAt(grouping, group, left));
          if (left === 0) return visitor.end();
        }
        const flow = visitor.item(record);
        return --left === 0 && flow === Flow.More ? visitor.end() : flow;
      });
    };

    const state: Mergeable<SavedItems> = {
      save(bufferPool) {
        const saved = { keys: table.export(false), counts: counts.export(), items: store.save(bufferPool) };
        for (const part of [table, counts]) part.clear();
        return saved;
      },
      merge(saved, arrival) {
        const groups = table.import(saved.keys);
        counts.resize(table.size);
        counts.import(saved.counts, groups);
        store.merge(saved.items, arrival, (savedKey) => keyOf(groups[savedKey.lastUint32]));
      },
    };
    return {
      kind: "fold",
      state,
      get columns() {
        return columnsOf({ labels: grouping.labels, hasItems: true });
      },
      pushBatch(batch) {
        grouping.assign(batch, add);
        return Flow.More;
      },
      result() {
        if (!files) return { kind: "groups", groups: { labels: grouping.labels, hasItems: true, visit } };
        visit(writingFiles(files, labels));
        return { kind: "records" };
      },
    };
  },
});

interface SavedItems {
  readonly keys: readonly ExportedKey[];
  readonly counts: Float64Array;
  readonly items: SavedRecords;
}

/** Writes each group to the file that the names of its keys give. */
function writingFiles(files: FileSeries, labels: readonly string[]): GroupVisitor {
  return {
    begin: (group) => files.begin(labels.map((_, key) => rawTextOf(group.name(key)))),
    item: files.write,
    end: () => files.end(),
  };
}
