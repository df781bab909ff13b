import { someChild, valuesOf } from "../../json/children";
import { Kind, kindOf, type Value } from "../../json/value";
import type { Path } from "../paths/path";
import type { Scope } from "../scope";
import type { Segment } from "../syntax/path";
import type { ValueTest } from "./condition";

/** A comparison with an array holds if it holds for an element. */
export function orAnElement(test: ValueTest): ValueTest {
  const extended: ValueTest = (value, record) =>
    kindOf(value) === Kind.Array ? someChild(value, (element) => extended(element, record)) : test(value, record);
  return extended;
}

/** The values, with each array replaced by its elements, at any depth. */
export function flattened(values: Value[]): Value[] {
  const isArray = (value: Value) => kindOf(value) === Kind.Array;
  if (!values.some(isArray)) return values;
  return values.flatMap((value) => (isArray(value) ? flattened(valuesOf(value)) : value));
}

/** Whether a step of a path goes on with several elements or members. */
export function takesSeveral({ kind }: Segment): boolean {
  return kind === "each" || kind === "filter" || kind === "pattern";
}

/** The steps of a path from `start` up to `end`, as a path of their own. */
export function partOfPath({ syntax }: Path, start: number, end: number, scope: Scope): Path {
  const segments = syntax.segments.slice(start, end);
  return scope.optionalPath({ ...syntax, meta: start === 0 ? syntax.meta : undefined, segments });
}
