import type { Batch, Located } from "../../json/batch";
import { someChild } from "../../json/children";
import { Kind, kindOf, type Value } from "../../json/value";

/** A test that is written for one value. `at` is for a warning. */
export type ValueTest = (value: Value, at: Located) => boolean;

/** A comparison with an array holds if it holds for an element. */
export function orAnElement(test: ValueTest): ValueTest {
  const extended: ValueTest = (value, at) =>
    kindOf(value) === Kind.Array ? someChild(value, (element) => extended(element, at)) : test(value, at);
  return extended;
}

export function anyOf(tests: readonly ValueTest[]): ValueTest {
  if (tests.length === 1) return tests[0];
  return (value, at) => {
    for (const test of tests) if (test(value, at)) return true;
    return false;
  };
}

/** Looks at a batch after it was tested, for a sign that the test was not what the user meant. */
export type Advisor = (batch: Batch, values: Int32Array, results: Int32Array) => void;
