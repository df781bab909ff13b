// Advice on conditions that are valid, but probably do not say what was meant. It reads the tree, and then looks at each
// batch after it was tested, so the tests themselves know nothing of it.

import { shellWord } from "../../base/wording";
import type { Batch } from "../../json/batch";
import { someChild } from "../../json/children";
import type { JsonRecord } from "../../json/record";
import { Kind, kindOf, MISSING, stringOf, type Value } from "../../json/value";
import { Tally, uncounted } from "../../merging/tally";
import { type Evaluate, FALSE, TRUE, type ValueObserver, Vector } from "../batches/vector";
import { notingFalseText } from "../findings/false-text";
import type { Occurrences } from "../findings/finding";
import { OrderAdvice } from "../findings/order-advice";
import { parseAddress } from "../formula/functions/subnets";
import { callsWindow } from "../formula/reading";
import type { Selector } from "../paths/selector";
import { isDateWithYearLast } from "../scalars/versions";
import type { Scope } from "../scope";
import { unquote } from "../syntax/quotes";
import type { ConditionSyntax, ExpressionOf, Literal } from "../syntax/tree";
import { arePlain, equalsAny, textsOf } from "./equality";
import { NearMisses, watchLookalike } from "./near-miss";
import { type Advisor, orAnElement, type ValueTest } from "./value-test";

export function note(scope: Scope, describe: (example: string) => string, hint: string): Occurrences {
  return scope.occurrences((_, example) => ({ text: describe(example), hint, isNote: true }));
}

/** Gives `examples` the first value that `find` returns, and then looks no further. */
function firstExample(
  examples: Occurrences,
  find: (value: Value, holds: boolean, batch: Batch, position: number) => Value,
): Advisor {
  return (batch, values, results) => {
    for (let position = 0; position < batch.size && !examples.hasExample; position++) {
      const example = find(values[position], results[position] === TRUE, batch, position);
      if (example !== MISSING) examples.add(batch.at(position), example);
    }
  };
}

/** The value, or the first element in it at any depth, that is a string and `suits`. */
function findString(value: Value, suits: (string: Value) => boolean): Value {
  if (kindOf(value) !== Kind.Array) return kindOf(value) === Kind.String && suits(value) ? value : MISSING;
  let found = MISSING;
  someChild(value, (element) => {
    found = findString(element, suits);
    return found !== MISSING;
  });
  return found;
}

export function adviseOn(node: ExpressionOf<"test">, subject: Selector, scope: Scope): Advisor[] {
  const { test, typed } = node;

  if (!typed) return [];
  if (test.kind === "order" && test.literal.kind === "version" && isDateWithYearLast(test.literal.text))
    return [onDateBound(typed, scope)];
  if (test.kind === "regex" && typed.path === ".") return [onObjectRecord(typed, scope)];

  return test.kind === "equals" && typed.operator !== "=="
    ? onEquality(node, typed, test.literals, subject, scope)
    : [];
}

function onEquality(
  { quantifier, isNegated }: ExpressionOf<"test">,
  typed: ConditionSyntax,
  literals: readonly Literal[],
  subject: Selector,
  scope: Scope,
): Advisor[] {
  const { operand } = typed;
  if (callsWindow(operand)) {
    const hint = `to compute it, write ${shellWord(`${typed.path}${typed.operator}%{${operand}}`)}`;
    const finding = () => ({ text: `${typed.text} compares with the text ${operand}`, hint, isNote: true });
    scope.watchChosen({ clues: new Tally(), finding });
  }
  const nearMisses = new NearMisses(typed, subject, scope);
  const hasLetterCase = !scope.ignoreCase && operand.toLowerCase() !== operand.toUpperCase();
  if (arePlain(literals) || hasLetterCase) nearMisses.watchForTypo();
  const lookalike = unquote(operand) === undefined ? watchLookalike(typed, subject) : undefined;
  if (lookalike) scope.watch(lookalike);

  const equals = equalsAny(literals, scope);
  const advisors = [nearMisses.counting(equals, isNegated ? FALSE : TRUE), ...onSubnet(typed, scope)];
  if (literals.some(({ kind }) => kind === "range")) return advisors;
  if (!isNegated && quantifier === "every" && textsOf(operand).length > 1) {
    advisors.push(onOtherElement(orAnElement(equals), typed, scope));
  }

  return advisors;
}

export function adviseOnTruth({ test, subject }: ExpressionOf<"test">, scope: Scope): ValueObserver | undefined {
  if (test.kind !== "truthy" || subject.kind !== "selector") return undefined;
  return notingFalseText(scope, `--prop ${subject.text}`, `write -i --where ${shellWord(`${subject.text}=true`)}`);
}

/** Advice that looks at whole records, once all their values are tested: `l[]!=x` holds as soon as one differs. */
export function adviseOnRecords(node: ExpressionOf<"test">, subject: Selector, scope: Scope): Observer[] {
  const { test, typed, quantifier, choosesRecords } = node;
  const isOneDiffering = typed?.operator === "!=" && quantifier === "some" && choosesRecords;
  if (!isOneDiffering || test.kind !== "equals" || test.literals.some(({ kind }) => kind === "range")) return [];
  const [{ text, path, operand }, equals] = [typed, orAnElement(equalsAny(test.literals, scope))];
  const examples = note(
    scope,
    (example) => `${text} holds if any one value differs, so it held for the record that has ${example}`,
    `for records with no such value, write --not ${shellWord(`${path}=${operand}`)}`,
  );
  const observe: Observer = (record) => {
    const values = examples.hasExample ? [] : uncounted(() => subject.all(record));
    const equal = values.find((value) => equals(value, record));
    if (equal !== undefined) examples.add(record, equal);
  };
  return [observe];
}

/** `a=x,y` holds for an array as soon as one element is in the list. */
function onOtherElement(equals: ValueTest, { text, path, operand }: ConditionSyntax, scope: Scope): Advisor {
  const examples = note(
    scope,
    (example) => `${text} holds if any one element matches, so it held for ${example}`,
    `to test every element, write ${shellWord(`${path}[]=${operand}`)}`,
  );
  return firstExample(examples, (value, holds, batch) =>
    holds && kindOf(value) === Kind.Array && someChild(value, (element) => !equals(element, batch)) ? value : MISSING,
  );
}

/** Such a bound has two dots, and so is ordered as a version. */
function onDateBound({ path }: ConditionSyntax, scope: Scope): Advisor {
  const advice = new OrderAdvice(scope, { label: path });
  return (batch, values) => {
    for (let position = 0; position < batch.size && advice.wantsStrings; position++)
      advice.see(values[position], batch.at(position));
  };
}

function onObjectRecord({ text, operator, operand }: ConditionSyntax, scope: Scope): Advisor {
  const examples = note(
    scope,
    (example) => `${text} does not look inside an object, such as ${example}`,
    `to search every field, write ${operator === "~" ? "" : "--not "}${shellWord(`**~${operand}`)}`,
  );
  return firstExample(examples, (value) => (kindOf(value) === Kind.Object ? value : MISSING));
}

/** `ip=10.0.0.0/8` compares text. */
function onSubnet({ text, path, operand }: ConditionSyntax, scope: Scope): Advisor[] {
  const subnet = textsOf(operand).find((member) => parseAddress(/^(.+)\/\d{1,3}$/.exec(member)?.[1] ?? ""));
  if (subnet === undefined) return [];
  const examples = note(
    scope,
    (example) => `${text} compares text, so the subnet never equals an address such as ${example}`,
    `to test whether it is inside, write -e ${shellWord(`inSubnet(${path}, "${subnet}")`)}`,
  );
  return [
    firstExample(examples, (value) => findString(value, (string) => parseAddress(stringOf(string)) !== undefined)),
  ];
}

/** Is shown each record that the conditions let through. */
export type Observer = (record: JsonRecord) => void;

/** The same test, which also shows the observers each record that passes. */
export function observingPassed(test: Evaluate, observers: readonly Observer[]): Evaluate {
  if (observers.length === 0) return test;
  const result = new Vector();
  return (batch) => {
    // An observer tests records again, which would write over the test's own vector.
    const { values } = result.reset(batch.size);
    values.set(test(batch).test().subarray(0, batch.size));
    for (let position = 0; position < batch.size; position++) {
      if (values[position] === TRUE) for (const observe of observers) observe(batch.record(position));
    }
    return result;
  };
}
