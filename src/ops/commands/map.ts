import { Flow } from "../../base/flow";
import { type Batch, Selection, suitsTemplate } from "../../json/batch";
import { tracerOf } from "../../json/lineage";
import { gather, NO_ROOM } from "../../json/lists";
import { JsonRecord } from "../../json/record";
import { Kind, kindOf, MISSING, type Value } from "../../json/value";
import { ValueBatches } from "../../json/value-batches";
import { Builder } from "../../kernel/builder";
import { Tally } from "../../merging/tally";
import { inTurn } from "../../query/batches/evaluation";
import { Expansion, readerOf, spread } from "../../query/batches/expansion";
import { NULL } from "../../query/batches/vector";
import { Empty } from "../../query/paths/axis";
import type { Selector } from "../../query/paths/selector";
import type { Emit } from "../../results/result";
import { RowWriter } from "../../tables/key-list";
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
    const intake = selector.isSingle
      ? { pushBatch: mappingToOne(selector, context) }
      : { push: mappingToEach(selector, context), pushAll: mappingAllToEach(selector, context) };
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

/** The values of a path or formula that goes through arrays, a batch of elements at a time. */
function mappingAllToEach(selector: Selector, context: Context): ((batch: Batch) => Flow | undefined) | undefined {
  const { scope, names, demand, emitBatch } = context;
  if (!selector.isSameAsItsAxes && !selector.followsAxesIn) return undefined;
  const { axes, read } = spread(selector, true);
  const [expansion, found] = [new Expansion(axes, Empty.Skip), new Selection()];
  const [writer, json, batches] = [new RowWriter(), new Builder(), new ValueBatches(names)];
  let values = NO_ROOM;
  const evaluate = (elements: Batch) => read(elements).json(elements.size);
  const give = (all: Int32Array, elements: Batch) => {
    found.begin(elements);
    for (let position = 0; position < elements.size; position++) if (all[position] !== MISSING) found.add(position);
    if (found.size === 0) return Flow.More;
    values = gather(all, elements.size, found.positions, found.size, values);
    const starts = writer.write([values], found.size, json.clear());
    return emitBatch(batches.derived(found.end(), json, starts, !demand.takesRecordsWhole));
  };
  return (batch) => {
    // What lies after the record at which a later command stops must leave no trace.
    if (!suitsTemplate(batch) || scope.mayStop || selector.followsAxesIn?.(batch) === false) return undefined;
    return expansion.run(batch, (elements) => inTurn(elements, evaluate, give));
  };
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
