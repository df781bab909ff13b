// Ways to combine and to run what is compiled over batches. None of them lets a user tell that there are batches.

import { Failure } from "../../base/failure";
import { Flow } from "../../base/flow";
import { type Batch, Selection } from "../../json/batch";
import { kernelNumbers, kernelResults, kernelValues, POSITIONS } from "../../json/lists";
import type { JsonRecord } from "../../json/record";
import type { Value } from "../../json/value";
import { Left } from "../../kernel/batch-layout";
import { kernel } from "../../kernel/heap";
import { speculate } from "../../merging/tally";
import type { Datum } from "../formula/values/datum";
import { TooLarge } from "../formula/values/writing";
import type { Logic } from "../syntax/tree";
import { ColumnTest, type Evaluate, FALSE, TRUE, ValuePool, Vector } from "./vector";

/** Turns a function of one record into one of a batch. Its values are copied if they lie outside the record. */
export function readingEach(get: (record: JsonRecord) => Value, shared?: ValuePool): Evaluate {
  const vector = new Vector();
  const pool = shared ?? new ValuePool();
  return (batch) => {
    if (!shared) pool.clear();
    const { values } = vector.reset(batch.size);
    for (let position = 0; position < batch.size; position++) {
      const record = batch.record(position);
      values[position] = pool.hold(get(record), record);
    }
    return vector;
  };
}

export function testingEach(test: (record: JsonRecord) => boolean): Evaluate {
  const vector = new Vector();
  return (batch) => {
    const { values } = vector.reset(batch.size);
    for (let position = 0; position < batch.size; position++) {
      values[position] = test(batch.record(position)) ? TRUE : FALSE;
    }
    return vector;
  };
}

/** Gives `size` values the result of a test, which can only pass at the `open` positions. */
export function testAmong(
  open: Pick<Selection, "positions" | "size">,
  size: number,
  test: (position: number) => boolean,
  result: Vector,
  isNegated = false,
): Vector {
  const { positions } = open;
  const values = result.reset(size).values.fill(isNegated ? TRUE : FALSE, 0, size);
  for (let index = 0; index < open.size; index++) {
    if (test(positions[index])) values[positions[index]] = isNegated ? FALSE : TRUE;
  }
  return result;
}

/** Turns a function of the operands' values at one position into one of a batch. */
export function lift(
  operands: readonly Evaluate[],
  compute: (vectors: readonly Vector[], position: number, batch: Batch) => Datum,
): Evaluate {
  const result = new Vector();
  return (batch) => {
    const vectors = operands.map((operand) => operand(batch));
    result.reset(batch.size);
    for (let position = 0; position < batch.size; position++) result.set(position, compute(vectors, position, batch));
    return result;
  };
}

/** Evaluates for the selected records alone. The others have their values from `result`, which it may write to. */
export function evaluateSelected(selection: Selection, evaluate: Evaluate, result: Vector): Vector {
  if (selection.size === 0) return result;
  const vector = evaluate(selection.end());
  return selection.isWhole ? vector : result.scatter(vector, selection.positions, selection.size);
}

/** `&&`, `||` and `??`: the left value where it settles the result. The right is computed only for the others. */
export function shortCircuit(operator: Logic, left: Evaluate, right: Evaluate): Evaluate {
  const result = new Vector();
  const unsettled = new Selection();
  const test = operator === "??" ? ColumnTest.IsSomething : ColumnTest.IsTruthy;
  return (batch) => {
    const first = left(batch);
    unsettled.where(batch, first.test(test), operator === "&&" ? TRUE : FALSE);
    if (unsettled.size === 0) return first;
    return evaluateSelected(unsettled, right, result.reset(batch.size).scatter(first, POSITIONS, batch.size));
  };
}

export function choice(test: Evaluate, yes: Evaluate, no: Evaluate): Evaluate {
  const result = new Vector();
  const passing = new Selection();
  const failing = new Selection();
  return (batch) => {
    const truths = test(batch).test();
    passing.where(batch, truths, TRUE);
    failing.where(batch, truths, FALSE);
    return evaluateSelected(failing, no, evaluateSelected(passing, yes, result.reset(batch.size)));
  };
}

export function negation(operand: Evaluate): Evaluate {
  const result = new Vector();
  return (batch) => {
    const truths = operand(batch).test();
    const { values } = result.reset(batch.size);
    for (let position = 0; position < batch.size; position++) values[position] = TRUE + FALSE - truths[position];
    return result;
  };
}

/** Gives a refusal the place of the record that caused it. */
export function evaluateOne<Result>(evaluate: (batch: Batch) => Result, single: Batch): Result {
  try {
    return evaluate(single);
  } catch (error) {
    throw error instanceof TooLarge ? new Failure(error.message, { place: single.at(0).place }) : error;
  }
}

/** Of a batch that must be done again. Mostly only one of them has to be divided further. */
const PARTS = 16;

/**
 * Evaluates a batch and hands the result on. If that speculation is given up, it goes through smaller parts, and at last
 * through single records, so that an error or a warning comes in its turn. `offset` is where the part that is handed on
 * begins in the batch.
 */
export function inTurn<Result>(
  batch: Batch,
  evaluate: (batch: Batch) => Result,
  consume: (result: Result, part: Batch, offset: number) => Flow | undefined,
  mayStop = false,
): Flow {
  if (batch.size === 1) return consume(evaluateOne(evaluate, batch), batch, 0) ?? Flow.More;
  const result = speculate(() => evaluate(batch), mayStop);
  if (result !== undefined) return consume(result, batch, 0) ?? Flow.More;
  const [selection, partSize] = [new Selection(), Math.ceil(batch.size / PARTS)];
  for (let first = 0; first < batch.size; first += partSize) {
    selection.begin(batch);
    for (let position = first; position < Math.min(first + partSize, batch.size); position++) selection.add(position);
    const consumePart: typeof consume = (result, part, offset) => consume(result, part, first + offset);
    if (inTurn(selection.end(), evaluate, consumePart, mayStop) === Flow.Enough) return Flow.Enough;
  }
  return Flow.More;
}

/** Hands on the records of a batch for which a test is truthy, or with `wanted` false those for which it is not. */
export class Filter {
  private readonly chosen = new Selection();

  constructor(
    private readonly test: Evaluate,
    private readonly consume: (chosen: Batch) => Flow,
    private readonly wanted = true,
  ) {}

  push(batch: Batch, mayStop: boolean): Flow {
    return inTurn(batch, this.test, this.select, mayStop);
  }

  private readonly select = (tests: Vector, batch: Batch): Flow => {
    const chosen = this.chosen.where(batch, tests.test(), this.wanted ? TRUE : FALSE);
    return chosen.size === 0 ? Flow.More : this.consume(chosen.end());
  };
}

/** `testOther` decides the pairs that it leaves. */
export type CompareColumns = (
  lefts: Vector,
  rights: Vector,
  size: number,
  testOther: (position: number) => boolean,
) => Vector;

/** Makes what tests the order of two columns where both have common numbers. `testOther` is asked about the rest. */
export function comparingNumbers(accepts: (order: number) => boolean): CompareColumns {
  const [ifLess, ifSame, ifGreater] = [-1, 0, 1].map((order) => (accepts(order) ? TRUE : FALSE));
  const result = new Vector();
  return (lefts, rights, size, testOther) => {
    const ones = lefts.numbers();
    const others = rights.numbers();
    const lists = [kernelNumbers.putNumbers(ones, size), kernelResults.putNumbers(others, size)] as const;
    const left = kernel.compareAll(...lists, size, ifLess, ifSame, ifGreater, kernelValues.address);
    const values = kernelValues.copyTo(result.reset(size).values, size);
    for (let position = 0; left > 0 && position < size; position++) {
      if (values[position] === Left.ToProgram) values[position] = testOther(position) ? TRUE : FALSE;
    }
    return result;
  };
}
