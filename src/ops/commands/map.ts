import { Flow } from "../../base/flow";
import { MIB } from "../../base/units";
import { Batch, suitsTemplate } from "../../json/batch";
import { tracerOf } from "../../json/lineage";
import { BATCH_SIZE, NO_ROOM } from "../../json/lists";
import { JsonRecord } from "../../json/record";
import { Kind, kindOf, MISSING, type Value } from "../../json/value";
import { ValueBatches } from "../../json/value-batches";
import { Builder } from "../../kernel/builder";
import { speculate, Tally } from "../../merging/tally";
import { inTurn } from "../../query/batches/evaluation";
import { Expansion, readerOf, spread } from "../../query/batches/expansion";
import { type Evaluate, NULL } from "../../query/batches/vector";
import { limitBatch } from "../../query/formula/values/writing";
import { Empty } from "../../query/paths/axis";
import type { Selector } from "../../query/paths/selector";
import type { Emit } from "../../results/result";
import { RowWriter } from "../../tables/key-list";
import { NumberList } from "../../tables/number-list";
import type { Operand } from "../arguments";
import { type Context, defineCommand } from "../command";
import { onlyOne, PROP, selectorsOf, VALUE_EXPR, VALUE_FN } from "../operands";

const PATH: Operand = { name: "PATH", help: "the path of the value", or: ["prop", "expr", "fn"] };

export const map = defineCommand({
  name: "map",
  summary: "Replace each record with a value from it",
  examples: ["jsontool map name -r users.json", "jsontool map -e '{name, months: age * 12}' users.json"],
  operands: [PATH],
  flags: [PROP, VALUE_EXPR, VALUE_FN],
  memory: "constant",
  readsOnlyPaths: true,
  replacesRecords: true,
  start(context) {
    const selector = onlyOne(selectorsOf(context, PATH), "map", "to keep several fields, use pick");
    if (selector.label === ".[]") noteJqIteration(context);
    const followsAxes = selector.isSameAsItsAxes || selector.followsAxesIn;
    const intake = selector.isSingle
      ? { pushBatch: mappingToOne(selector, context) }
      : { push: mappingToEach(selector, context), pushAll: followsAxes && new ElementMapper(selector, context).push };
    return { kind: "map", columns: { order: [] }, ...intake };
  },
});

function mappingToOne(selector: Selector, { scope, names, demand, emitBatch }: Context): (batch: Batch) => Flow {
  const [read, writer, batches] = [readerOf(selector), new RowWriter(), new ValueBatches(names)];
  const json = new Builder();
  const evaluate = (batch: Batch) => read(batch).jsonOrNull(batch.size);
  const give = (values: Int32Array, { size, record: sourceAt }: Batch) => {
    const starts = writer.write([values], size, json.clear());
    const describe = (view: JsonRecord, position: number) => {
      const source = sourceAt(position);
      if (values[position] === source.start) return source;
      const value = values[position] === NULL ? MISSING : values[position];
      return view.derive(source, json, tracerOf(source)?.replaced(source.start, value, true));
    };
    // The record itself keeps its white space, which its line lacks. What reads only members cannot give it.
    const readsOnlyMembers = scope.projection !== undefined;
    return emitBatch(batches.ofLines(starts, size, !demand.takesRecordsWhole, describe, readsOnlyMembers));
  };
  return (batch) => inTurn(batch, evaluate, give, scope.mayStop);
}

function mappingToEach(selector: Selector, { emit }: Context): Emit {
  const [json, view] = [new Builder(), new JsonRecord()];
  return (record) => {
    const tracer = tracerOf(record);
    const give = (value: Value) =>
      emit(
        value === record.start
          ? record
          : view.derive(record, json.clear().value(value), tracer?.replaced(record.start, value, true)),
      );
    return selector.all(record).some((value) => value !== MISSING && give(value) === Flow.Enough)
      ? Flow.Enough
      : Flow.More;
  };
}

/** A batch that gives more than this goes through record by record, in less memory. */
const MOST_WRITTEN = 4 * MIB;

/** As `mappingToEach`, for whole batches. It writes all values before it gives any, so that an error comes in its turn. */
class ElementMapper {
  private readonly expansion: Expansion;
  private readonly read: Evaluate;
  private readonly writer = new RowWriter();
  private readonly json = new Builder();
  private readonly batches: ValueBatches;
  /** For each value, the offset of its line and the position of its record. */
  private readonly offsets = new NumberList();
  private readonly parents = new NumberList();
  private readonly list = new Int32Array(BATCH_SIZE + 1);

  constructor(
    private readonly selector: Selector,
    private readonly context: Context,
  ) {
    const { axes, read } = spread(selector, true);
    this.expansion = new Expansion(axes, Empty.Skip);
    this.read = read;
    this.batches = new ValueBatches(context.names);
  }

  readonly push = (batch: Batch): Flow | undefined => {
    if (!suitsTemplate(batch) || this.selector.followsAxesIn?.(batch) === false) return undefined;
    return speculate(() => this.write(batch), this.context.scope.mayStop) && this.give(batch);
  };

  private write(batch: Batch): true | undefined {
    const { json, offsets, parents, list: values } = this;
    json.clear();
    offsets.length = parents.length = 0;
    const flow = this.expansion.run(batch, (elements, positions) => {
      const all = this.read(elements).json(elements.size);
      let size = 0;
      for (let index = 0; index < elements.size; index++) {
        if (all[index] === MISSING) continue;
        values[size++] = all[index];
        parents.push(positions[index]);
      }
      const starts = this.writer.write([values], size, json, (length) => limitBatch(length, batch.size));
      for (let index = 0; index < size; index++) offsets.push(starts[index] - json.start);
      return json.length > MOST_WRITTEN ? Flow.Enough : Flow.More;
    });
    offsets.push(json.length);
    return flow === Flow.More ? true : undefined;
  }

  private give(batch: Batch): Flow {
    const { json, offsets, parents, list: starts } = this;
    const { demand, emitBatch } = this.context;
    for (let first = 0; first < parents.length; first += BATCH_SIZE) {
      const size = Math.min(BATCH_SIZE, parents.length - first);
      for (let index = 0; index <= size; index++) starts[index] = json.start + offsets.items[first + index];
      const sources = new Batch(size, NO_ROOM, (index) => batch.record(parents.items[first + index]));
      if (emitBatch(this.batches.derived(sources, json, starts, !demand.takesRecordsWhole)) === Flow.Enough)
        return Flow.Enough;
    }
    return Flow.More;
  }
}

/** In jq, `.[]` gives the elements of the array, which here are the records already. */
function noteJqIteration({ scope, isInputArray }: Context): void {
  const text = "the elements of the array are the records, so .[] gave the values inside each of them";
  scope.watch({
    clues: new Tally(),
    isSettledBy: (record) => kindOf(record.start) === Kind.Array,
    finding: () => (isInputArray() ? { text, hint: "for one element a line, write view -c", isNote: true } : undefined),
  });
}
