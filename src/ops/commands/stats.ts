import { UsageError } from "../../base/failure";
import { Flow } from "../../base/flow";
import type { JsonRecord } from "../../json/record";
import { RowWriter } from "../../json/row-writer";
import { Builder } from "../../kernel/builder";
import type { Grouping } from "../../query/keys/grouping";
import { numericOf } from "../../query/scalars/numbers";
import { splitList } from "../../query/syntax/path";
import { ByteList } from "../../tables/byte-list";
import { sortedOrder } from "../../tables/sorted-order";
import { defineCommand } from "../command";
import { BUCKET, groupingOf, listed, PATHS, PROP } from "../operands";
import { appendAskedOrder, GroupWriter } from "../summaries/group-writer";
import { Sample, SUMMARY_NAMES } from "../summaries/sample";

export const stats = defineCommand({
  name: "stats",
  summary: "Give the count, sum, mean, extremes and exact percentiles of numbers",
  examples: ["jsontool stats ms app.log", "jsontool stats ms --by service app.log"],
  operands: [PATHS],
  flags: [PROP, { name: "by", value: "KEYS", help: "summarise each group of these keys" }, BUCKET],
  memory: "values",
  isLive: true,
  prefersTable: "of figures",
  start(context) {
    const { args, scope, output } = context;
    const paths = listed(args, PATHS).map((text) => scope.path(text));
    const keys = args
      .values("by")
      .flatMap(splitList)
      .map((text) => scope.path(text));
    if (keys.length === 0 && args.has("bucket")) {
      throw new UsageError("--bucket needs a key to round", "name one with --by, as in --by time --bucket 5m");
    }
    const grouping = groupingOf(context, keys);
    const newSamples = () => paths.map(() => new Sample());
    const groups = keys.length === 0 ? [newSamples()] : [];
    const row = new RowWriter(context.emit);
    const writer = new GroupWriter(grouping, row, ["field", ...SUMMARY_NAMES]);

    const add = (leaf: number, record: JsonRecord) => {
      if (leaf === groups.length) groups.push(newSamples());
      for (let index = 0; index < paths.length; index++) {
        const sample = groups[leaf][index];
        if (paths[index].isSingle) sample.add(numericOf(paths[index].get(record)));
        else for (const value of paths[index].all(record)) sample.add(numericOf(value));
      }
    };
    return {
      push(record) {
        grouping.assign(record, add);
        return Flow.More;
      },
      finish() {
        output.expectColumns(writer.columns);
        for (const leaf of leafOrder(grouping, groups.length)) {
          for (const [index, sample] of groups[leaf].entries()) {
            writer.beginRow(leaf);
            row.name("field");
            row.scalar(paths[index].label);
            for (const [position, figure] of sample.summary().entries()) {
              row.name(SUMMARY_NAMES[position]);
              row.scalar(figure);
            }
            if (row.close() === Flow.Enough) return;
          }
        }
      },
    };
  },
});

/** By bucket if there is one, and otherwise as first seen. */
function leafOrder(grouping: Grouping, leaves: number): Uint32Array {
  const [keys, key] = [new ByteList(), new Builder()];
  for (let leaf = 0; leaf < leaves; leaf++) {
    if (grouping.isBucketed) appendAskedOrder(key.clear(), grouping, 0, grouping.lineage(leaf)[0], false);
    keys.add(key.start, key.end);
  }
  key.release();
  return sortedOrder(keys);
}
