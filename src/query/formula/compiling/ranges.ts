// List functions and array literals, which range over the values of their arguments. A list function is an aggregate
// whose groups are the records of a batch.

import type { Batch, Located } from "../../../json/batch";
import { elementAfter, isEmptyContainer, skipBlanks } from "../../../json/children";
import { POSITIONS } from "../../../json/lists";
import { endOf, Kind, kindOf, MISSING } from "../../../json/value";
import { FirstTime } from "../../../merging/tally";
import { MOST_COLUMNS } from "../../../tables/key-list";
import type { Finalizing } from "../../aggregates/aggregate";
import { type Aggregate, Measure, ValueQueue } from "../../aggregates/aggregate";
import { Expansion, type TakeValues, type ValueList, valueList } from "../../batches/expansion";
import { type Evaluate, Vector } from "../../batches/vector";
import { counting } from "../../findings/watch";
import { type Axis, Empty } from "../../paths/axis";
import type { Scope } from "../../scope";
import type { Expression, ExpressionOf } from "../../syntax/tree";
import type { Aggregation } from "../../windows/window";
import type { ListCall, ListFunction } from "../functions/entry";
import { isListFunction } from "../functions/entry";
import { type Datum, elementsOf, isNothing, kindOfDatum, Raw, rawDatum, Wrong } from "../values/datum";
import { type Compiling, type ExpressionContext, inOwnBatch, type OperationSite, type Use } from "./context";
import { writingAll } from "./structures";

/**
 * A list takes all the values of its paths. Only one that goes deeper than the formula around it stays within the
 * current element, as the sum does in `orders[].total - sum(orders[].items[].price)`.
 */
function heldFor(own: readonly Axis[], around: readonly Axis[]): Axis[] {
  const depth = Math.max(...own.map((axis) => axis.depth));
  const shared = around.filter((axis) => own.includes(axis) || own.includes(axis.whole));
  return shared.some((axis) => axis.depth === depth) ? [] : shared;
}

/** The values of one expression, or of two that move together. */
export function compileRange(
  compiling: Compiling,
  expressions: readonly Expression[],
  context: ExpressionContext,
  use: Use,
  held?: readonly Axis[],
): ValueList {
  const own = compiling.axesOf(expressions);
  const kept = held ?? heldFor(own, context.around);
  for (const axis of kept) context.reads?.add(axis);
  const inner = own.length === 0 ? context : { ...inOwnBatch(context), around: [...kept, ...own], reads: undefined };
  const [first, second] = expressions.map((expression) => compiling.compile(expression, inner, use));
  return valueList(new Expansion(own, Empty.Skip, kept), first, second);
}

export function compileArray(
  compiling: Compiling,
  elements: readonly Expression[],
  context: ExpressionContext,
  { isWritten }: Use = {},
): Evaluate {
  const isOneValue = (element: Expression) => element.kind !== "spread" && compiling.axesOf([element]).length === 0;
  if (isWritten && elements.length > 0 && elements.length <= MOST_COLUMNS && elements.every(isOneValue)) {
    const children = elements.map((element) => compiling.compile(element, context, { isWritten }));
    return writingAll(elements.length, children);
  }
  const operands = elements.map((element) => (element.kind === "spread" ? element.operand : element));
  const ranges = operands.map((operand) => compileRange(compiling, [operand], inOwnBatch(context), {}));
  const spreads = elements.map((element) => (element.kind === "spread" ? compiling.siteOf(element) : undefined));
  const result = new Vector();
  return (batch) => {
    const arrays = Array.from({ length: batch.size }, (): Datum[] => []);
    for (const [index, range] of ranges.entries()) {
      const site = spreads[index];
      range(batch, (size, parents, values) => {
        for (let position = 0; position < size; position++) {
          const datum = values.get(position);
          const parent = parents[position];
          if (!site) arrays[parent].push(datum);
          else if (kindOfDatum(datum) === Kind.Array) forEachItem(datum, (item) => arrays[parent].push(item));
          else if (!isNothing(datum)) {
            site.refuse(batch.at(parent), new Wrong(datum, "only an array can be spread in an array"));
          }
        }
      });
    }
    result.reset(batch.size);
    for (const [position, array] of arrays.entries()) result.setObject(position, array);
    return result;
  };
}

/** Visits the elements of an array without listing them. Any other value is a list of one. */
function forEachItem(datum: Datum, visit: (item: Datum) => void): void {
  if (!(datum instanceof Raw) || kindOf(datum.value) !== Kind.Array)
    for (const item of elementsOf(datum) ?? [datum]) visit(item);
  else if (!isEmptyContainer(datum.value)) {
    for (let at = skipBlanks(datum.value + 1); at !== MISSING; at = elementAfter(endOf(at))) visit(rawDatum(at));
  }
}

type GiveItem = (datum: Datum, partner?: Datum) => void;
type ItemList = (operands: readonly Vector[], batch: Batch, take: TakeValues) => void;

/** A list whose items are found a record at a time, from the operands' values there. */
function itemList(findItems: (data: readonly Datum[], at: Located, give: GiveItem) => void): ItemList {
  let receiver: TakeValues = () => {};
  const queue = new ValueQueue(({ size, groups, values, partners }) => receiver(size, groups, values, partners));
  return (vectors, batch, take) => {
    let position = 0;
    const give: GiveItem = (datum, partner) => queue.add(position, datum, partner);
    const dataAt = (vector: Vector) => vector.get(position);
    receiver = take;
    for (; position < batch.size; position++) findItems(vectors.map(dataAt), batch.at(position), give);
    queue.flush();
  };
}

/** Where an argument is a single value, the list is its elements. Two such lists pair by position. */
function compileZip(
  compiling: Compiling,
  lists: readonly Expression[],
  entry: ListFunction,
  context: ExpressionContext,
  use: Use,
  site: OperationSite,
): ValueList {
  const observe = entry.keepsUnit ? notingLoneValue(entry.name, compiling.scope) : undefined;
  const operands = lists.map((list) =>
    compiling.axesOf([list]).length === 0
      ? compiling.compile(list, context, use)
      : compileArray(compiling, [list], context),
  );
  const listItems = itemList((data, at, give) => {
    observe?.(at, data[0]);
    if (data.length === 1) return forEachItem(data[0], give);
    const [values, partners] = data.map((datum) => elementsOf(datum) ?? [datum]);
    if (partners.length === values.length) values.forEach((datum, index) => void give(datum, partners[index]));
    else if (!values.every(isNothing)) site.refuse(at, new Wrong(partners, "both lists must have one length"));
  });
  return (batch, take) =>
    listItems(
      operands.map((operand) => operand(batch)),
      batch,
      take,
    );
}

/** The list of `max(a, b)`. Columns of numbers are given as they are, one after the other. */
function severalArguments(operands: readonly Evaluate[]): ValueList {
  const listItems = itemList((data, _, give) => {
    for (const datum of data) forEachItem(datum, give);
  });
  return (batch, take) => {
    const vectors = operands.map((operand) => operand(batch));
    if (vectors.some((vector) => vector.numbers().subarray(0, batch.size).includes(NaN)))
      listItems(vectors, batch, take);
    else for (const vector of vectors) take(batch.size, POSITIONS, vector);
  };
}

/** The arguments of a call that are lists. With several, `min` and `max` have none. */
export function listsOf({ args }: ExpressionOf<"call">, entry: ListFunction): readonly Expression[] {
  return entry.takesSeveral && args.length > 1 ? [] : args.slice(0, entry.lists.length);
}

/** Gives the results of an aggregate, with the argument that is no list. `groupsOf` says which each position wants. */
function compileResults(
  compiling: Compiling,
  call: ExpressionOf<"call">,
  entry: ListFunction,
  context: ExpressionContext,
  site: OperationSite,
): (aggregate: Finalizing, batch: Batch, groups: Int32Array) => Vector {
  const given = entry.setting && call.args[entry.lists.length];
  const setting = given && compiling.compile(given, context);
  const result = new Vector();
  return (aggregate, batch, groups) => {
    const settings = setting?.(batch);
    if (aggregate.finalizeAll?.(groups, batch.size, result)) return result;
    result.reset(batch.size);
    for (let position = 0; position < batch.size; position++) {
      const datum = settings?.isNothing(position)
        ? undefined
        : aggregate.finalize(groups[position], settings?.get(position));
      if (datum instanceof Raw) result.values[position] = compiling.pool.hold(datum.value, batch.record(position));
      else result.set(position, site.checked(batch.at(position), datum, datum instanceof Wrong ? undefined : datum));
    }
    return result;
  };
}

/** The aggregate of a call, and what feeds it these values. */
function createMeasure(
  compiling: Compiling,
  call: ExpressionOf<"call">,
  entry: ListFunction,
  values: ValueList,
  site: OperationSite,
  over: ListCall["over"],
): { aggregate: Aggregate; measure: Measure } {
  const lists = listsOf(call, entry);
  const [source, label] = [call, lists.at(-1) ?? call.args.at(0) ?? call].map((part) => compiling.sourceOf(part));
  const setup = { scope: compiling.scope, source, label, listCount: lists.length, over };
  const aggregate = entry.create(setup);
  const advice = call.args.length > 0 ? entry.advise?.(setup) : undefined;
  const measure = new Measure(
    [aggregate],
    values,
    (at, wrong) => site.refuse(at, wrong),
    over === "values",
    (input) => advice?.((lists.length > 1 && input.partners) || input.values, input.size, input.at),
  );
  return { aggregate, measure };
}

/**
 * A call that goes over several records, whose lists `compileValues` compiles. Undefined for one that works on the results
 * of others, as `join` does in `join(uniq(host), " ")`.
 */
export function compileAggregation(
  compiling: Compiling,
  call: ExpressionOf<"call">,
  outside: ExpressionContext,
  { meetsDuration }: Use,
  over: "groups" | "frames",
  compileValues: (lists: readonly Expression[], use: Use) => ValueList,
): Aggregation | undefined {
  const entry = compiling.entryOf(call);
  if (!isListFunction(entry)) return undefined;
  const countsRecords = call.args.length === 0;
  const lists = countsRecords ? [{ ...call, kind: "json", json: "true" } as const] : listsOf(call, entry);
  if (lists.length === 0 || (entry.name !== "list" && givesList(compiling, lists[0]))) return undefined;

  const values = compileValues(lists, { meetsDuration: entry.keepsUnit && meetsDuration });
  const site = compiling.siteOf(call);
  const { aggregate, measure } = createMeasure(compiling, call, entry, values, site, over);
  const results = compileResults(compiling, call, entry, outside, site);
  return { aggregate, values, measure, results: (batch, groups, source = aggregate) => results(source, batch, groups) };
}

function givesList(compiling: Compiling, expression: Expression): boolean {
  const entry = expression.kind === "call" ? compiling.entryOf(expression) : undefined;
  return entry !== undefined && isListFunction(entry) && entry.givesList === true;
}

export function compileListCall(
  compiling: Compiling,
  call: ExpressionOf<"call">,
  entry: ListFunction,
  context: ExpressionContext,
  { meetsDuration }: Use,
): Evaluate {
  if (call.args.length === 0) throw compiling.error(call, "count() cannot stand inside another list function");
  const lists = listsOf(call, entry);
  const use = { meetsDuration: entry.keepsUnit && meetsDuration };
  const site = compiling.siteOf(call);

  let values: ValueList;
  if (lists.length === 0) {
    values = severalArguments(call.args.map((arg) => compiling.compile(arg, context, use)));
  } else if (lists.every((list) => compiling.axesOf([list]).length > 0)) {
    values = compileRange(compiling, lists, context, use);
  } else values = compileZip(compiling, lists, entry, context, use, site);

  const { aggregate, measure } = createMeasure(compiling, call, entry, values, site, "values");
  const results = compileResults(compiling, call, entry, context, site);
  return (batch) => {
    aggregate.clear();
    aggregate.resize(batch.size);
    measure.update(batch, POSITIONS);
    return results(aggregate, batch, POSITIONS);
  };
}

// In SQL, `age > mean(age)` goes over all rows. Here a list function sees only its own record.

/** Is shown the argument of a call such as `mean(age)`, and gives a note if that was never an array. */
function notingLoneValue(name: string, scope: Scope): (at: Located, argument: Datum) => void {
  const arrays = new FirstTime(0);
  const loneValues = new FirstTime();
  let place = "";
  const note = () => ({
    text: `${name} goes over the values of one record, and never had more than one, as at ${place}`,
    hint: `for a result over all records, write overall(${name}(…)), or use aggregate '${name}(…)'`,
    isNote: true,
  });
  scope.watch(counting(arrays));
  scope.watch({ clues: loneValues, finding: () => (arrays.count === 0 && loneValues.count > 0 ? note() : undefined) });
  return (at, argument) => {
    if (isNothing(argument)) return;
    if (kindOfDatum(argument) === Kind.Array) arrays.add();
    else if (loneValues.add()) place = at.place;
  };
}
