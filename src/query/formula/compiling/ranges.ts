// List functions and array literals, which range over the values of their arguments.

import type { JsonRecord } from "../../../json/record";
import { type Axis, Empty, Sweep } from "../../paths/axis";
import type { Expression, ExpressionOf } from "../../syntax/formula/tree";
import type { Accumulator } from "../contract";
import type { ListFunction, ListSurroundings } from "../functions/entry";
import { type Datum, type Evaluate, elementsOf, isNothing, Wrong } from "../values/datum";
import type { Compiling, Context, Site, Use } from "./context";
import { notingLoneValue } from "./lone-value";

/** Gives each value, or each pair of them, to `take`. */
type Range = (record: JsonRecord, take: (datum: Datum, partner: Datum) => void) => void;

/**
 * A list takes all the values of its paths. Only one that goes deeper than the formula around it stays within the
 * current element, as the sum does in `orders[].total - sum(orders[].items[].price)`.
 */
function heldFor(own: readonly Axis[], around: readonly Axis[]): Axis[] {
  const depth = Math.max(...own.map((axis) => axis.depth));
  const shared = around.filter((axis) => own.includes(axis) || own.includes(axis.whole));
  return shared.some((axis) => axis.depth === depth) ? [] : shared;
}

/** One or two expressions that move together. */
export function compileRange(
  compiling: Compiling,
  expressions: readonly Expression[],
  context: Context,
  use: Use,
  held?: readonly Axis[],
): Range {
  const own = compiling.axesOf(expressions);
  const kept = held ?? heldFor(own, context.around);
  for (const axis of kept) context.reads?.add(axis);
  const inner = own.length === 0 ? context : { ...context, around: [...kept, ...own], reads: undefined };
  const [first, second] = expressions.map((expression) => compiling.compile(expression, inner, use));
  const sweep = new Sweep(own, Empty.Skip, kept);
  return own.length === 0
    ? (record, take) => take(first(record), second?.(record))
    : (record, take) => sweep.run(record, () => void take(first(record), second?.(record)));
}

export function compileArray(compiling: Compiling, elements: readonly Expression[], context: Context): Evaluate {
  const operands = elements.map((element) => (element.kind === "spread" ? element.operand : element));
  const ranges = operands.map((operand) => compileRange(compiling, [operand], context, {}));
  const spreads = elements.map((element) => (element.kind === "spread" ? compiling.siteOf(element) : undefined));
  return (record) => {
    const array: Datum[] = [];
    for (const [index, feed] of ranges.entries()) {
      const site = spreads[index];
      feed(record, (datum) => {
        const spread = site && elementsOf(datum);
        if (!site) array.push(datum);
        else if (spread) for (const element of spread) array.push(element);
        else if (!isNothing(datum)) site.refuse(record, new Wrong(datum, "only an array can be spread in an array"));
      });
    }
    return array;
  };
}

/** The arguments of a call that are lists. With several, `min` and `max` have none. */
export function listsOf({ args }: ExpressionOf<"call">, entry: ListFunction): readonly Expression[] {
  return entry.takesSeveral && args.length > 1 ? [] : args.slice(0, entry.lists.length);
}

export function adder(entry: ListFunction, site: Site) {
  return (accumulator: Accumulator, record: JsonRecord, datum: Datum, partner: Datum): void => {
    const wrong = isNothing(datum) && !entry.takesNothing ? undefined : accumulator.add(datum, partner);
    if (wrong) site.refuse(record, wrong);
  };
}

/** Gives an accumulator's result, with the argument that is no list. */
export function finisher(
  compiling: Compiling,
  call: ExpressionOf<"call">,
  entry: ListFunction,
  context: Context,
  site: Site,
): (accumulator: Accumulator, record: JsonRecord) => Datum {
  const given = entry.setting && call.args[entry.lists.length];
  const setting = given && compiling.compile(given, context);
  return (accumulator, record) => {
    const datum = setting?.(record);
    if (setting && isNothing(datum)) return undefined;
    const result = accumulator.result(datum);
    return site.checked(record, result, result instanceof Wrong ? undefined : result);
  };
}

export function listSurroundings({ scope }: Compiling, hold: (datum: Datum) => Datum): ListSurroundings {
  return { ignoreCase: scope.ignoreCase, zone: scope.zone, now: scope.now, environment: undefined, hold };
}

/** Where an argument is a single value, the list is its elements. Two such lists pair by position. */
function compileZip(
  compiling: Compiling,
  lists: readonly Expression[],
  context: Context,
  use: Use,
  site: Site,
  observe?: (record: JsonRecord, argument: Datum) => void,
): Range {
  const ranges = lists.map((list) => compileRange(compiling, [list], context, use));
  const areSingle = lists.map((list) => compiling.axesOf([list]).length === 0);
  return (record, take) => {
    const [values, partners] = ranges.map((range, index) => {
      const all: Datum[] = [];
      range(record, (datum) => all.push(datum));
      observe?.(record, all[0]);
      return (areSingle[index] && elementsOf(all[0])) || all;
    });
    if (!partners || partners.length === values.length) values.forEach((datum, at) => void take(datum, partners?.[at]));
    else if (!values.every(isNothing)) site.refuse(record, new Wrong(partners, "both lists must have one length"));
  };
}

function compileSeveral(compiling: Compiling, args: readonly Expression[], context: Context, use: Use): Range {
  const operands = args.map((arg) => compiling.compile(arg, context, use));
  return (record, take) => {
    for (const datum of operands.map((operand) => operand(record))) {
      for (const element of elementsOf(datum) ?? [datum]) take(element, undefined);
    }
  };
}

export function compileListCall(
  compiling: Compiling,
  call: ExpressionOf<"call">,
  entry: ListFunction,
  context: Context,
  { meetsDuration }: Use,
): Evaluate {
  if (call.args.length === 0) throw compiling.error(call, "count() cannot stand inside another list function");
  const lists = listsOf(call, entry);
  const use = { meetsDuration: entry.keepsUnit && meetsDuration };
  const site = compiling.siteOf(call);
  let range: Range;
  if (lists.length === 0) range = compileSeveral(compiling, call.args, context, use);
  else if (lists.every((list) => compiling.axesOf([list]).length > 0))
    range = compileRange(compiling, lists, context, use);
  else {
    const observe = entry.keepsUnit ? notingLoneValue(entry.name, compiling.scope) : undefined;
    range = compileZip(compiling, lists, context, use, site, observe);
  }

  const [add, finish] = [adder(entry, site), finisher(compiling, call, entry, context, site)];
  const surroundings = listSurroundings(compiling, (datum) => datum);
  return (record) => {
    const accumulator = entry.start(surroundings, lists.length);
    range(record, (datum, partner) => add(accumulator, record, datum, partner));
    return finish(accumulator, record);
  };
}
