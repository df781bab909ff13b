// Calls of prev, running, moving and overall.

import { Expansion, valueList } from "../../batches/expansion";
import type { Evaluate } from "../../batches/vector";
import { Empty } from "../../paths/axis";
import type { Expression, ExpressionOf } from "../../syntax/tree";
import { isLiteral } from "../../syntax/tree";
import type { FrameExtent } from "../../windows/extents";
import { LastSeconds, lastRecords } from "../../windows/extents";
import { overFrames } from "../../windows/frames";
import { overAll } from "../../windows/overall";
import { Previous } from "../../windows/previous";
import type { Aggregation, WindowList } from "../../windows/window";
import type { WindowFunction } from "../functions/entry";
import type { Compiling, ExpressionContext, Use } from "./context";
import { compileAggregation, compileArray, compileRange } from "./ranges";

type Call = ExpressionOf<"call">;

export function compileWindowCall(
  compiling: Compiling,
  call: Call,
  { name }: WindowFunction,
  context: ExpressionContext,
  use: Use,
): Evaluate {
  const windows = windowsFor(compiling, call, context);
  const inner = compiling.apart(windows.pool);
  const inside: ExpressionContext = { around: [], columns: new Map(), isInWindow: true };
  const argumentOf = (expression: Expression, useOfIt: Use = {}) => {
    const isList = inner.axesOf([expression]).length > 0;
    const evaluate = isList ? compileArray(inner, [expression], inside) : inner.compile(expression, inside, useOfIt);
    // A field is looked up sooner than it is sent between threads.
    const isComputed = expression.kind !== "path" && !isLiteral(expression);
    return isComputed ? windows.addArgument(evaluate, name === "overall") : evaluate;
  };
  const [subject, size, time] = [call.args[0], call.args.at(1), call.args.at(2)];
  if (name === "prev")
    return windows.add(new Previous(argumentOf(subject, use), size ? countIn(compiling, size) : 1, windows.pool));

  const source = compiling.sourceOf(call);
  const createExtent = size && extentsOf(compiling, call, size, time && argumentOf(time));
  const compileValues = (lists: readonly Expression[], useOfLists: Use) => {
    if (inner.axesOf(lists).length > 0) return compileRange(inner, lists, inside, useOfLists);
    const [values, partners] = lists.map((list) => argumentOf(list, useOfLists));
    return valueList(new Expansion([], Empty.Skip), values, partners);
  };
  /** Compiles the formula around the list functions, each of which `compileResult` is given. */
  const compileAround = (
    around: Compiling,
    over: "groups" | "frames",
    compileResult: (aggregation: Aggregation) => Evaluate,
  ) => {
    const overRecords: ExpressionContext["overRecords"] = (listCall, useOfCall) => {
      const aggregation = compileAggregation(inner, listCall, outside, useOfCall, over, compileValues);
      return aggregation && compileResult(aggregation);
    };
    const outside: ExpressionContext = { around: [], columns: new Map(), isInWindow: true, overRecords };
    return around.compile(subject, outside, use);
  };
  if (name !== "overall") {
    return compileAround(compiling, "frames", (aggregation) =>
      windows.add(overFrames(aggregation, createExtent?.(), source)),
    );
  }
  const aggregations: Aggregation[] = [];
  const ofGroups = compileAround(inner, "groups", (aggregation) => {
    aggregations.push(aggregation);
    return (groups) => aggregation.results(groups, groups.rows);
  });
  return windows.add(overAll(aggregations, ofGroups));
}

function windowsFor(compiling: Compiling, call: Call, { isInWindow, overRecords }: ExpressionContext): WindowList {
  const { windows } = compiling.scope;
  if (isInWindow) {
    const hint = "give the inner one a field of its own first, as in set gap -e 't - prev(t)' then …";
    throw compiling.error(call, "a window cannot stand inside another", hint);
  }
  if (overRecords) {
    const hint = `put it inside one, as in max(${call.name}(…)); or to go over the groups, write then set share -e 'n / overall(sum(n))'`;
    throw compiling.error(call, `${call.name} stands outside a list function, and a group has many records`, hint);
  }
  if ("problem" in windows) throw compiling.error(call, `${call.name} ${windows.problem}`, windows.hint);
  return windows;
}

function countIn(compiling: Compiling, size: Expression): number {
  const count = size.kind === "json" ? Number(size.json) : NaN;
  if (Number.isInteger(count) && count > 0) return count;
  throw compiling.error(
    size,
    "the number of records must be written out, whole and positive",
    "write it as in prev(x, 2) or moving(mean(x), 10)",
  );
}

/** Each list function of a window has a frame of its own, and so needs an extent of its own. */
function extentsOf(compiling: Compiling, call: Call, size: Expression, times: Evaluate | undefined): () => FrameExtent {
  if (!times) {
    if (size.kind === "duration") {
      throw compiling.error(
        size,
        "a frame of some duration needs each record's time",
        `name the field, as in moving(count(), ${compiling.sourceOf(size)}, time)`,
      );
    }
    const count = countIn(compiling, size);
    return () => lastRecords(count);
  }
  const span = size.kind === "duration" ? size.seconds : size.kind === "json" ? Number(size.json) : undefined;
  if (span === undefined || !(span > 0)) {
    throw compiling.error(
      size,
      "the size must be written out, as a positive duration of a fixed length",
      "write it as in moving(count(), 60s, time), or 30d for a month",
    );
  }
  return () => new LastSeconds(span, times, compiling.siteOf(call), compiling.scope, compiling.sourceOf(call));
}
