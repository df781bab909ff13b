import { Flow } from "../../base/flow";
import type { JsonRecord } from "../../json/record";
import type { Numeric, Value } from "../../json/value";
import type { Selector } from "../../query/paths/selector";
import { clamped } from "../../query/scalars/exact-sum";
import { numericOf } from "../../query/scalars/numbers";
import { percentile } from "../../query/scalars/percentiles";
import type { Emit } from "../../results/result";
import { RowBuilder } from "../../results/row-builder";
import { beginRow, keyColumns } from "../../results/rows";
import { defineCommand } from "../command";
import { BUCKET, BY, FILL_GAPS, groupingBy, listed, PATHS, PROP } from "../operands";
import type { Aggregator } from "../summaries/aggregators";
import { GroupCounts, groupedState } from "../summaries/aggregators";
import { fillGaps } from "../summaries/gaps";
import { groupAt, leavesAsSeen } from "../summaries/group-order";
import { Samples } from "../summaries/samples";
import { Sums } from "../summaries/sums";

const FIGURES = ["count", "skipped", "sum", "min", "mean", "p50", "p95", "p99", "max"];

export const stats = defineCommand({
  name: "stats",
  summary: "Give the count, sum, mean, extremes and exact percentiles of numbers",
  examples: ["jsontool stats ms app.log", "jsontool stats ms --by service app.log"],
  operands: [PATHS],
  flags: [PROP, BY, BUCKET, FILL_GAPS],
  summarises: true,
  memory: "values",
  gives: "summary",
  start(context) {
    const { args, scope } = context;
    const selectors = listed(args, PATHS).map((text) => scope.selector(text));
    const grouping = groupingBy(context, selectors);
    const fields = selectors.map((selector) => new FieldStats(grouping.following(selector)));
    const keys = keyColumns(grouping.labels, ["field", ...FIGURES]);
    const add = (leaf: number, record: JsonRecord) => {
      for (let index = 0; index < fields.length; index++) fields[index].add(leaf, record);
    };
    const each = (emit: Emit) => {
      fillGaps(grouping, context);
      const row = new RowBuilder(emit);
      const summaries = fields.map((field) => field.summaries(grouping.leafCount));
      for (const leaf of leavesAsSeen(grouping)) {
        for (const [index, { selector }] of fields.entries()) {
          beginRow(row, keys, groupAt(grouping, leaf, 0));
          row.name("field");
          row.scalar(selector.label);
          for (const [position, figure] of summaries[index](leaf).entries()) {
            row.name(FIGURES[position]);
            row.scalar(figure);
          }
          if (row.close() === Flow.Enough) return;
        }
      }
    };
    return {
      kind: "fold",
      state: groupedState(
        grouping,
        fields.flatMap(({ aggregators }) => aggregators),
      ),
      columns: { order: [...keys, "field", ...FIGURES], figures: FIGURES },
      push(record) {
        grouping.assign(record, add);
        return Flow.More;
      },
      result: () => ({ kind: "records", each }),
    };
  },
});

/** The figures of one path. */
class FieldStats {
  private readonly samples = new Samples();
  private readonly sums = new Sums();
  private readonly skipped = new GroupCounts();
  readonly aggregators: readonly Aggregator[] = [this.samples, this.sums, this.skipped];

  constructor(readonly selector: Selector) {}

  add(leaf: number, record: JsonRecord): void {
    if (this.selector.isSingle) this.addValue(leaf, this.selector.get(record));
    else for (const value of this.selector.all(record)) this.addValue(leaf, value);
  }

  /** In the order of FIGURES. */
  summaries(leafCount: number): (leaf: number) => (Numeric | null)[] {
    const sampleOf = this.samples.byGroup(leafCount);
    return (leaf) => {
      const { count, at } = sampleOf(leaf);
      const skipped = this.skipped.total(leaf);
      if (count === 0) return [0, skipped, 0, null, null, null, null, null, null];
      const [min, p50, p95, p99, max] = [0, 50, 95, 99, 100].map((percent) => percentile(percent, count, at));
      const mean = this.sums.mean(leaf, count);
      return [count, skipped, this.sums.total(leaf), min, clamped(mean, min, max), p50, p95, p99, max];
    };
  }

  private addValue(leaf: number, value: Value): void {
    const number = numericOf(value);
    if (Number.isNaN(number)) this.skipped.add(leaf);
    else {
      this.samples.add(leaf, number);
      this.sums.add(leaf, number);
    }
  }
}
