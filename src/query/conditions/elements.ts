import { someChild } from "../../json/children";
import { Kind, kindOf } from "../../json/value";
import type { ValueTest } from "./condition";

/** A comparison with an array holds if it holds for an element. */
export function orAnElement(test: ValueTest): ValueTest {
  const extended: ValueTest = (value, record) =>
    kindOf(value) === Kind.Array ? someChild(value, (element) => extended(element, record)) : test(value, record);
  return extended;
}
