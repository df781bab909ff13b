// A formula as a condition, and what it has to say when it decides.

import { Flow } from "../../../base/flow";
import { shorten } from "../../../base/wording";
import { type Batch, Selection, SingleBatch } from "../../../json/batch";
import type { JsonRecord } from "../../../json/record";
import { MISSING, type Value } from "../../../json/value";
import { speculate } from "../../../merging/tally";
import { evaluateSelected } from "../../batches/evaluation";
import { Expansion } from "../../batches/expansion";
import { type Evaluate, FALSE, TRUE, Vector } from "../../batches/vector";
import { namedPath } from "../../conditions/evidence";
import { showValue } from "../../findings/finding";
import { type Axis, Empty, Sweep } from "../../paths/axis";
import { pathIn } from "../../paths/location";
import type { Path } from "../../paths/path";
import type { ExpressionOf, Quantifier } from "../../syntax/tree";
import { type Compiling, type Evidence, type ExpressionContext, inOwnBatch, type Trace } from "./context";

/**
 * Whether `test` is truthy for some or every element of the axes. As soon as one element has decided a record, the
 * others give no warning. `onElement` is told where the axes stand each time that an element is tested by itself.
 */
export function quantify(
  axes: readonly Axis[],
  test: Evaluate,
  quantifier: Quantifier,
  trace: Trace,
  onElement?: () => void,
): Evaluate {
  const result = new Vector();
  const single = new SingleBatch();
  const deciders = new Selection();
  const expansion = new Expansion(axes, Empty.VisitAsMissing);
  const sweep = new Sweep(axes, Empty.VisitAsMissing);
  const deciding = quantifier === "some";
  const [decided, undecided] = deciding ? [TRUE, FALSE] : [FALSE, TRUE];

  const testTogether = (batch: Batch) =>
    expansion.run(batch, (chunk, parents) => {
      const { size, positions } = deciders.where(chunk, test(chunk).test(), decided);
      for (let index = 0; index < size; index++) result.values[parents[positions[index]]] = decided;
      return Flow.More;
    });
  const decides = (record: JsonRecord) => {
    onElement?.();
    return test(single.of(record)).isTruthy(0) === deciding;
  };
  return (batch) => {
    const { values } = result.reset(batch.size);
    values.fill(undecided, 0, batch.size);
    if (!trace.isOn && speculate(() => testTogether(batch), axes.length > 0) !== undefined) return result;
    for (let position = 0; position < batch.size; position++) {
      values[position] = sweep.run(batch.record(position), decides) ? decided : undecided;
    }
    return result;
  };
}

export function compileQuantified(
  compiling: Compiling,
  { operand, quantifier }: ExpressionOf<"quantified">,
  context: ExpressionContext,
): Evaluate {
  const axes = compiling.axesOf([operand]);
  const test = compiling.compileTruth(operand, { ...inOwnBatch(context), around: axes });
  const { paths, windowCalls, trace } = compiling;
  compiling.named.push(...paths.map(namedPath));
  let witnesses: Value[] = [];
  const evaluate = quantify(axes, test, quantifier, trace, () => {
    if (trace.isOn) witnesses = axes.map(({ current }) => current);
  });
  return (batch) => {
    const result = evaluate(batch);
    if (!trace.isOn) return result;
    const windows = windowCalls.map((call) => `${shorten(call.source)} is ${show(call.evaluate(batch).jsonAt(0))}`);
    trace.evidence = evidenceOf(paths, axes, witnesses, batch.record(0), windows);
    return result;
  };
}

function show(value: Value): string {
  return value === MISSING ? "missing" : showValue(value);
}

/** What the paths held where the test was decided, which was at the elements `witnesses`. */
function evidenceOf(
  paths: readonly Path[],
  axes: readonly Axis[],
  witnesses: readonly Value[],
  record: JsonRecord,
  windows: readonly string[],
): Evidence {
  const valuesOf = (path: Path): Value[] => {
    const { movement } = path;
    if (!movement) return [path.get(record)];
    if (!movement.axes.every((axis) => axes.includes(axis))) return path.all(record);
    for (const [index, axis] of axes.entries()) axis.current = witnesses[index];
    return [movement.here(record)];
  };

  const shown = paths.map((path) => {
    const values = valuesOf(path);
    const name = (values.length === 1 && pathIn(record, values[0])) || path.text;
    return `${name} is ${shorten(values.slice(0, 20).map(show).join(", "))}`;
  });
  const first = paths.length === 0 ? [] : valuesOf(paths[0]);
  const isInRecord = first.length === 1 && record.contains(first[0]);
  const culprit = isInRecord ? first[0] : (witnesses.findLast((element) => element !== MISSING) ?? MISSING);
  return { text: [...shown, ...new Set(windows)].join("; ") || "it has no path", culprit };
}

/** The field where a record has it. Otherwise the formula, or missing if the record has none of its `paths` either. */
export function fieldOr(field: Path, formula: Evaluate, paths: readonly Path[], trace?: Trace): Evaluate {
  const readField = field.jsonReader();
  const result = new Vector();
  const computed = new Selection();
  const readers = paths.map((path) => (path.isSingle ? path.reader() : undefined));
  const pathless = new Selection();
  return (batch) => {
    const fields = readField(batch);
    const { values } = result.reset(batch.size);
    values.set(fields.subarray(0, batch.size));
    computed.where(batch, fields, MISSING);
    // Most records have the first path, so only the others are asked for the rest.
    const firsts = readers.at(0)?.(batch).values;
    if (paths.length > 0 && (!firsts || pathless.where(batch, firsts, MISSING).size > 0)) {
      const columns = readers.map((read) => read?.(batch).values);
      const isBegun = (position: number, index: number) =>
        columns[index] ? columns[index][position] !== MISSING : paths[index].isBegunIn(batch.record(position));
      computed.retain((position) => paths.some((_, index) => isBegun(position, index)));
    }
    if (trace?.isOn && computed.size === 0) {
      if (fields[0] === MISSING) formula(batch);
      else trace.evidence = { text: `found ${showValue(fields[0])}`, culprit: fields[0] };
    }
    return evaluateSelected(computed, formula, result);
  };
}
