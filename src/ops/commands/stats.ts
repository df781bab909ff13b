import { Flow } from "../../base/flow";
import type { Batch } from "../../json/batch";
import { BATCH_SIZE } from "../../json/lists";
import type { Numeric } from "../../json/value";
import { type Aggregate, allMeasures, type Measure, type Measures } from "../../query/aggregates/aggregate";
import { Counts } from "../../query/aggregates/counts";
import { clamped, Samples, Sums } from "../../query/aggregates/numbers";
import { FALSE, TRUE, type Vector } from "../../query/batches/vector";
import { numberIn } from "../../query/formula/values/datum";
import type { Grouping } from "../../query/keys/grouping";
import type { Selector } from "../../query/paths/selector";
import { percentile } from "../../query/scalars/percentiles";
import type { Emit } from "../../results/result";
import { beginRow, keyColumns, RowBuilder } from "../../results/rows";
import { defineCommand } from "../command";
import { BUCKET, BY, FILL_GAPS, groupingBy, listed, PATHS, PROP } from "../operands";
import { aggregation, completeGroups, measureOf } from "../summaries/aggregation";
import { groupAt, groupsAsSeen } from "../summaries/group-rows";

const STATISTICS = ["count", "skipped", "sum", "min", "mean", "p50", "p95", "p99", "max"];

export const stats = defineCommand({
  name: "stats",
  summary: "Give the count, sum, mean, extremes and exact percentiles of numbers",
  examples: ["jsontool stats ms app.log", "jsontool stats ms --by service app.log"],
  operands: [PATHS],
  flags: [PROP, BY, BUCKET, FILL_GAPS],
  summarises: true,
  memory: "values",
  readsOnlyPaths: true,
  gives: "summary",
  start(context) {
    const { args, scope } = context;
    const selectors = listed(args, PATHS).map((text) => scope.selector(text));
    const grouping = groupingBy(context, selectors);
    const fields = selectors.map((selector) => new FieldStats(selector, grouping));
    const measures = allMeasures(fields);
    const keys = () => keyColumns(grouping.labels, ["field", ...STATISTICS]);

    const each = (emit: Emit) => {
      completeGroups(grouping, measures, context);
      const [row, keyNames] = [new RowBuilder(emit), keys()];
      for (const group of groupsAsSeen(grouping)) {
        for (const field of fields) {
          beginRow(row, keyNames, groupAt(grouping, group, 0));
          row.name("field");
          row.scalar(field.label);
          for (const [position, statistic] of field.summaryOf(group).entries()) {
            row.name(STATISTICS[position]);
            row.scalar(statistic);
          }
          if (row.close() === Flow.Enough) return;
        }
      }
    };
    return {
      ...aggregation(grouping, measures),
      get columns() {
        return { order: [...keys(), "field", ...STATISTICS], computed: STATISTICS };
      },

      result: () => ({ kind: "records", each }),
    };
  },
});

const tested = new Int32Array(BATCH_SIZE);

function areNumbers(values: Vector): Int32Array {
  const numbers = values.numbers();
  for (let position = 0; position < values.size; position++) {
    const isOther = Number.isNaN(numbers[position]) && Number.isNaN(numberIn(values.get(position)));
    tested[position] = isOther ? FALSE : TRUE;
  }
  return tested;
}

/** The statistics of one path. */
class FieldStats implements Measures {
  readonly label: string;
  private readonly samples = new Samples();
  private readonly sums = new Sums();
  private readonly skipped = new Counts(areNumbers, FALSE);
  readonly aggregates: readonly Aggregate[] = [this.samples, this.sums, this.skipped];
  private readonly measure: Measure;

  constructor(selector: Selector, grouping: Grouping) {
    this.label = selector.label;
    this.measure = measureOf(this.aggregates, selector, grouping);
  }

  update(batch: Batch, groups: Int32Array): void {
    this.measure.update(batch, groups);
  }

  /** In the order of STATISTICS. */
  summaryOf(group: number): (Numeric | null)[] {
    const [{ count, at }, skipped] = [this.samples.sampleOf(group), this.skipped.finalize(group)];
    if (count === 0) return [0, skipped, 0, null, null, null, null, null, null];
    const [min, p50, p95, p99, max] = [0, 50, 95, 99, 100].map((percent) => percentile(percent, count, at));
    const mean = clamped(this.sums.mean(group, count), min, max);
    return [count, skipped, this.sums.finalize(group), min, mean, p50, p95, p99, max];
  }
}
