import type { Batch } from "../../json/batch";
import { BATCH_SIZE } from "../../json/lists";
import { Builder } from "../../kernel/builder";
import { type Aggregate, allMeasures, type Measure, type Measures } from "../../query/aggregates/aggregate";
import { Counts } from "../../query/aggregates/counts";
import { clamped, Samples, Sums } from "../../query/aggregates/numbers";
import { FALSE, TRUE, Vector } from "../../query/batches/vector";
import { type Datum, numberIn, rawDatum } from "../../query/formula/values/datum";
import type { Grouping } from "../../query/keys/grouping";
import type { Selector } from "../../query/paths/selector";
import { percentile } from "../../query/scalars/percentiles";
import type { Receiver } from "../../results/result";
import { keyColumns } from "../../results/rows";
import { defineCommand } from "../command";
import { BUCKET, BY, FILL_GAPS, groupingBy, listed, PATHS, PROP } from "../operands";
import { aggregation, completeGroups, measureOf } from "../summaries/aggregation";
import { batchesOfGroups, GroupRows, groupsAsSeen } from "../summaries/group-rows";

const STATISTICS = ["count", "skipped", "sum", "min", "mean", "p50", "p95", "p99", "max"];
const COLUMNS = ["field", ...STATISTICS];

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
    const order = () => [...keyColumns(grouping.labels, COLUMNS), ...COLUMNS];
    const vectors = COLUMNS.map(() => new Vector());

    /** Each group has a row for each field. */
    const results = (groups: Batch) => {
      for (const vector of vectors) vector.reset(groups.size);
      for (let position = 0; position < groups.size; position++) {
        const row = fields[groups.record(position).index % fields.length].rowOf(groups.rows[position]);
        for (let column = 0; column < row.length; column++) vectors[column].put(position, row[column]);
      }
      return vectors;
    };
    const passTo = ({ pushBatch }: Receiver) => {
      completeGroups(grouping, measures, context);
      const groups = batchesOfGroups(repeated(groupsAsSeen(grouping), fields.length));
      new GroupRows(grouping.table, { names: order(), results }, context).emit(groups, pushBatch);
    };
    return {
      ...aggregation(grouping, measures),
      get columns() {
        return { order: order(), computed: STATISTICS };
      },
      result: () => ({ kind: "records", passTo }),
    };
  },
});

function repeated(groups: Uint32Array, times: number): Uint32Array {
  return new Uint32Array(groups.length * times).map((_, row) => groups[Math.floor(row / times)]);
}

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
  private readonly label: Datum;
  private readonly samples = new Samples();
  private readonly sums = new Sums();
  private readonly skipped = new Counts(areNumbers, FALSE);
  readonly aggregates: readonly Aggregate[] = [this.samples, this.sums, this.skipped];
  private readonly measure: Measure;

  constructor(selector: Selector, grouping: Grouping) {
    this.label = rawDatum(new Builder().string(selector.label).seal());
    this.measure = measureOf(this.aggregates, selector, grouping);
  }

  update(batch: Batch, groups: Int32Array): void {
    this.measure.update(batch, groups);
  }

  /** In the order of COLUMNS. */
  rowOf(group: number): Datum[] {
    const [{ count, at }, skipped] = [this.samples.sampleOf(group), this.skipped.finalize(group)];
    if (count === 0) return [this.label, 0, skipped, 0, null, null, null, null, null, null];
    const [min, p50, p95, p99, max] = [0, 50, 95, 99, 100].map((percent) => percentile(percent, count, at));
    const mean = clamped(this.sums.mean(group, count), min, max);
    return [this.label, count, skipped, this.sums.finalize(group), min, mean, p50, p95, p99, max];
  }
}
