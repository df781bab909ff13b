import { Flow } from "../../base/flow";
import { counted, shellWord } from "../../base/wording";
import type { Lineage } from "../../json/lineage";
import { JsonRecord } from "../../json/record";
import { endOf } from "../../json/value";
import { Tally } from "../../merging/tally";
import { type Finding, showValue } from "../../query/findings/finding";
import type { Grouping } from "../../query/keys/grouping";
import type { DocumentWriter } from "../../results/document";
import type { Operand } from "../arguments";
import { defineCommand } from "../command";
import { groupingOf, KEY_EXPR, KEY_FN, onlyOne, PROP, selectorsOf } from "../operands";
import { GroupCounts, groupedState } from "../summaries/aggregators";
import { Ends } from "../summaries/group-values";

const KEY: Operand = { name: "KEY", help: "the path of the key", or: ["prop", "expr", "fn"] };

export const keyBy = defineCommand({
  name: "keyBy",
  summary: "Make one object of the records, each under its key",
  details: "The last record for a key wins. The records are held in memory.",
  examples: ["jsontool keyBy name users.json"],
  operands: [KEY],
  flags: [PROP, KEY_EXPR, KEY_FN],
  memory: "keys",
  gives: "one record",
  summarises: true,
  start(context) {
    const key = onlyOne(selectorsOf(context, KEY), "keyBy", "join them with a formula: -e 'join([a, b])'");
    const grouping = groupingOf(context, [key], { keepsOrder: true });
    const [records, counts] = [new Ends("last"), new GroupCounts()];
    context.scope.watchChosen({ clues: new Tally(), finding: () => lostRecords(grouping, counts) });
    const lineages: Lineage[] = [];
    const add = (leaf: number, { start, end, lineage }: JsonRecord) => {
      counts.add(leaf);
      records.add(leaf, start, end);
      if (lineage) lineages[leaf] = lineage;
    };
    const write = (document: DocumentWriter) => {
      const record = new JsonRecord();
      document.open("{");
      for (let leaf = 0; leaf < grouping.leafCount; leaf++) {
        document.name(grouping.levels[0].name(leaf));
        record.start = records.of(leaf);
        record.end = endOf(record.start);
        record.lineage = lineages.at(leaf);
        document.record(record);
      }
      document.close();
    };
    return {
      kind: "fold",
      state: groupedState(grouping, [records, counts]),
      columns: { order: [] },
      push(record) {
        grouping.assign(record, add);
        return Flow.More;
      },
      result: () => ({ kind: "document", write }),
    };
  },
});

function lostRecords({ leafCount, levels, labels }: Grouping, counts: GroupCounts): Finding | undefined {
  let [lost, example] = [0, -1];
  for (let leaf = 0; leaf < leafCount; leaf++) {
    lost += counts.total(leaf) - 1;
    if (lost > 0 && example === -1) example = leaf;
  }
  if (lost === 0) return undefined;
  return {
    text: `keyBy left out ${counted(lost, "record")} for a later one with the same key, such as ${showValue(levels[0].name(example))}`,
    hint: `to keep them all, use groupBy ${shellWord(labels[0])}`,
    isNote: true,
  };
}
