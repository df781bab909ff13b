import { counted, shellWord } from "../../base/wording";
import type { Lineage } from "../../json/lineage";
import { JsonRecord } from "../../json/record";
import { endOf } from "../../json/value";
import { Tally } from "../../merging/tally";
import { allMeasures, type Measures } from "../../query/aggregates/aggregate";
import { Ends } from "../../query/aggregates/choices";
import { Counts, countingRecords } from "../../query/aggregates/counts";
import { readingEach } from "../../query/batches/evaluation";
import { type Finding, showValue } from "../../query/findings/finding";
import type { Grouping } from "../../query/keys/grouping";
import type { DocumentWriter } from "../../results/result";
import type { Operand } from "../arguments";
import { defineCommand } from "../command";
import { groupingOf, KEY_EXPR, KEY_FN, onlyOne, PROP, selectorsOf } from "../operands";
import { aggregation } from "../summaries/aggregation";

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
    const grouping = groupingOf(context, [key]);
    const [{ table }, records, counts] = [grouping, new Ends("last", true), new Counts()];
    context.scope.watchChosen({ clues: new Tally(), finding: () => lostRecords(grouping, counts) });
    const lineages: Lineage[] = [];
    const readRecords = readingEach(({ start }) => start);
    const keepingLast: Measures = {
      aggregates: [records],
      update(batch, groups) {
        records.update({ size: batch.size, groups, values: readRecords(batch) });
        for (let position = 0; position < batch.size; position++) {
          const { lineage } = batch.record(position);
          if (lineage) lineages[groups[position]] = lineage;
        }
      },
    };
    const write = (document: DocumentWriter) => {
      const record = new JsonRecord();
      document.open("{");
      for (let group = 0; group < table.size; group++) {
        document.name(table.name(group, 0));
        record.start = records.valueOf(group);
        record.end = endOf(record.start);
        record.lineage = lineages.at(group);
        document.record(record);
      }
      document.close();
    };
    return {
      ...aggregation(grouping, allMeasures([keepingLast, countingRecords(counts)])),
      columns: { order: [] },

      result: () => ({ kind: "document", write }),
    };
  },
});

function lostRecords({ table, labels }: Grouping, counts: Counts): Finding | undefined {
  let [lost, example] = [0, -1];
  for (let group = 0; group < table.size; group++) {
    lost += counts.finalize(group) - 1;
    if (lost > 0 && example === -1) example = group;
  }
  if (lost === 0) return undefined;
  return {
    text: `keyBy left out ${counted(lost, "record")} for a later one with the same key, such as ${showValue(table.name(example, 0))}`,
    hint: `to keep them all, use groupBy ${shellWord(labels[0])}`,
    isNote: true,
  };
}
