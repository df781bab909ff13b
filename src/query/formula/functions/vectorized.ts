// Quicker ways to call some functions for a whole batch. Each leaves the values that it cannot take to the function.

import { KIB, MIB } from "../../../base/units";
import { type Batch, Selection } from "../../../json/batch";
import { kernelNumbers, kernelValues, NO_ROOM, withRoom } from "../../../json/lists";
import { Kind, kindOf, MISSING } from "../../../json/value";
import { KeyForm, Left } from "../../../kernel/batch-layout";
import { Builder } from "../../../kernel/builder";
import { CharacterTable } from "../../../kernel/character-table";
import { bytes, kernel } from "../../../kernel/heap";
import { Sighting } from "../../../kernel/needles-layout";
import { isWellFormed } from "../../../kernel/utf8";
import { KeyList } from "../../../tables/key-list";
import { evaluateSelected } from "../../batches/evaluation";
import { type Compute, Memo } from "../../batches/memo";
import { FALSE, TRUE, Vector } from "../../batches/vector";
import { Needles, needleIn } from "../../scalars/needles";
import { normalise } from "../../scalars/normalising";
import { MAX_TEXT } from "../values/writing";
import type { Vectorized } from "./entry";

/** Makes what has the function itself compute the results that hold `gap`. */
function completing(gap: number): (result: Vector, batch: Batch, compute: Compute) => Vector {
  const others = new Selection();
  return (result, batch, compute) =>
    evaluateSelected(others.where(batch, result.values, gap), (part) => compute(part, others.positions), result);
}

/** Room is set aside for whole values, however short their results are. */
const LARGEST_COLUMN = 16 * MIB;

/** A loop of the kernel that writes a result for each value, and puts its address in the value's place. Returns the end. */
type Rewrite = (values: number, size: number, target: number) => number;

/**
 * A result may take `growth` times its value's bytes, and four more. The function that this makes gives the addresses of
 * the results, or undefined if it declines.
 */
function rewriter(growth: number, rewrite: Rewrite): (values: Vector, size: number) => Int32Array | undefined {
  const [written, spellings] = [new Builder(), new KeyList()];
  let results = NO_ROOM;
  return ({ values }, size) => {
    spellings.setColumn(0, values, size, KeyForm.Spelling);
    const room = growth * spellings.measure(size) + 4 * size;
    if (room > growth * LARGEST_COLUMN) return undefined;
    written.reserve(room);
    const end = rewrite(kernelValues.put(values, size), size, written.start);
    results = kernelValues.copyTo(withRoom(results, size), size);
    return isWellFormed(bytes, written.start, end) ? results : undefined;
  };
}

function rewriting(growth: number, rewrite: Rewrite): Vectorized {
  const rewriteAll = rewriter(growth, rewrite);
  const [complete, result] = [completing(Left.ToProgram), new Vector()];
  return (values, batch, compute) => {
    const results = rewriteAll(values, batch.size);
    if (!results) return undefined;
    result.reset(batch.size).values.set(results.subarray(0, batch.size));
    return complete(result, batch, compute);
  };
}

/** Only if the separator stands in JSON as it is. */
export function splitting(separator: string): Vectorized | undefined {
  if (separator === "" || JSON.stringify(separator) !== `"${separator}"`) return undefined;
  const wanted = new Builder().text(separator);
  return rewriting(3, (values, size, target) => kernel.splitStrings(values, size, wanted.start, wanted.length, target));
}

function caseTable(convert: (text: string) => string): CharacterTable {
  // At the end of a word, Σ has another small letter.
  return new CharacterTable((character) =>
    convert(`a${character}`) === convert("a") + convert(character) ? convert(character) : undefined,
  );
}

/** By the first letter of the alphabet that changes. */
const CASE_TABLES = { a: caseTable((text) => text.toUpperCase()), A: caseTable((text) => text.toLowerCase()) };

export function changingCase(from: "a" | "A"): Vectorized {
  const table = CASE_TABLES[from];
  const map = table.address;
  return rewriting(2, (values, size, target) => {
    const end = kernel.changeCase(values, size, from.charCodeAt(0), map, target);
    table.learn();
    return end;
  });
}

export function slicing(start: number, end = MAX_TEXT): Vectorized {
  const [from, to] = [start, end].map((position) => Math.max(-MAX_TEXT, Math.min(position, MAX_TEXT)));
  return rewriting(1, (values, size, target) => kernel.sliceStrings(values, size, from, to, target));
}

const MEASURING_ROOM = 128 * KIB;

export function measuring(): Vectorized {
  const [complete, result, scratch] = [completing(MISSING), new Vector(), new Builder(MEASURING_ROOM)];
  return ({ values }, batch, compute) => {
    kernel.measureStrings(
      kernelValues.put(values, batch.size),
      batch.size,
      kernelNumbers.address,
      scratch.start,
      MEASURING_ROOM,
    );
    if (result.setNumbers(kernelNumbers, batch.size) === 0) return result;
    return complete(result, batch, compute);
  };
}

/** Whether strings hold a text, which has been folded. */
export function searching(text: string, ignoreCase: boolean): Vectorized | undefined {
  const needles = Needles.for([text], ignoreCase);
  if (!needles) return undefined;
  const ifFound = needleIn(text, ignoreCase) === text ? TRUE : MISSING;
  const [complete, result] = [completing(MISSING), new Vector()];
  return ({ values }, batch, compute) => {
    const results = result.reset(batch.size).values;
    for (let position = 0; position < batch.size; position++) {
      const value = values[position];
      const sighting = value > 0 && kindOf(value) === Kind.String ? needles.inValue(value) : Sighting.Unsure;
      results[position] = sighting === Sighting.Absent ? FALSE : sighting === Sighting.Unsure ? MISSING : ifFound;
    }
    return complete(result, batch, compute);
  };
}

/** Whether strings have a text at one end. A text that is not plain ASCII is in none of those that the kernel takes. */
export function testingEnd(end: "start" | "end", text: string, ignoreCase: boolean): Vectorized | undefined {
  if (ignoreCase) return undefined;
  const [complete, result, part] = [completing(Left.ToProgram), new Vector(), new Builder().text(normalise(text))];
  return ({ values }, batch, compute) => {
    const { size } = batch;
    kernel.testEnds(kernelValues.put(values, size), size, part.start, part.length, end === "end", TRUE, FALSE);
    kernelValues.copyTo(result.reset(size).values, size);
    return complete(result, batch, compute);
  };
}

/** For a function of an object's names alone. Objects seldom repeat, but their names do. */
export function oncePerNames(): Vectorized {
  const withoutValues = rewriter(1, (values, size, target) => kernel.dropValues(values, size, target));
  const memo = new Memo();
  return (values, batch, compute) => {
    const shapes = values.hasComputed ? undefined : withoutValues(values, batch.size);
    return shapes && memo.get(batch, () => shapes, compute);
  };
}
