// Advice on conditions that are valid, but probably do not say what was meant.

import { shellWord } from "../../base/wording";
import { someChild } from "../../json/children";
import { Kind, kindOf, stringOf, type Value } from "../../json/value";
import { Ascii } from "../../kernel/ascii";
import { bytes } from "../../kernel/heap";
import type { Misfits } from "../findings/finding";
import { parseAddress } from "../formula/functions/subnets";
import type { Scope } from "../scope";
import type { ConditionSyntax } from "../syntax/condition";
import { type Condition, decidedBy, type ValueCondition, type ValueTest } from "./condition";
import { textsOf } from "./equality";

export function note(scope: Scope, describe: (example: string) => string, hint: string): Misfits {
  return scope.misfits((_, example) => ({ text: describe(example), hint, isNote: true }));
}

/** The same test, which also gives `examples` the first value that it `suits`. */
function withExample(test: ValueTest, examples: Misfits, suits: (value: Value) => boolean): ValueTest {
  return (value, record) => {
    if (!examples.hasExample && suits(value)) examples.add(record, value);
    return test(value, record);
  };
}

/** The text "false", as a cell of CSV has it, is truthy. */
export function notingFalseText(test: ValueTest, path: string, scope: Scope): ValueTest {
  const examples = note(
    scope,
    (example) => `text is truthy, so --prop ${path} held for ${example}`,
    `write -i --where ${shellWord(`${path}=true`)}`,
  );
  const mayBeFalse = (value: Value) =>
    (bytes[value + 1] | Ascii.CaseBit) === Ascii.LowerF && bytes[value + 6] === Ascii.Quote;
  return withExample(
    test,
    examples,
    (value) => kindOf(value) === Kind.String && mayBeFalse(value) && /^false$/i.test(stringOf(value)),
  );
}

/** `l[]!=x` holds as soon as one value differs. */
export function notingEqualValue(
  condition: ValueCondition,
  equals: ValueTest,
  { text, path, operand }: ConditionSyntax,
  scope: Scope,
): Condition {
  const examples = note(
    scope,
    (example) => `${text} holds if any one value differs, so it held for the record that has ${example}`,
    `for records with no such value, write --not ${shellWord(`${path}=${operand}`)}`,
  );
  return decidedBy(condition, (record) => {
    if (!condition.holds(record)) return false;
    const equal = examples.hasExample ? undefined : condition.values.find((value) => equals(value, record));
    if (equal !== undefined) examples.add(record, equal);
    return true;
  });
}

/** `a=x,y` holds for an array as soon as one element is in the list. */
export function notingOtherElement(
  test: ValueTest,
  equals: ValueTest,
  syntax: ConditionSyntax,
  scope: Scope,
): ValueTest {
  const examples = note(
    scope,
    (example) => `${syntax.text} holds if any one element matches, so it held for ${example}`,
    `to test every element, write ${shellWord(`${syntax.path}[]=${syntax.operand}`)}`,
  );
  return (value, record) => {
    if (!test(value, record)) return false;
    const isArray = kindOf(value) === Kind.Array && !examples.hasExample;
    if (isArray && someChild(value, (element) => !equals(element, record))) examples.add(record, value);
    return true;
  };
}

export function notingQuotedVersion(
  test: ValueTest,
  version: string,
  syntax: ConditionSyntax,
  scope: Scope,
): ValueTest {
  const examples = note(
    scope,
    (example) => `${syntax.text} compares ${example} as text, in which 10 comes before 9`,
    `to compare versions, write ${shellWord(syntax.path + syntax.operator + version)}`,
  );
  return withExample(test, examples, (value) => kindOf(value) === Kind.String);
}

export function notingObjectRecord(
  test: ValueTest,
  { text, operator, operand }: ConditionSyntax,
  scope: Scope,
): ValueTest {
  const examples = note(
    scope,
    (example) => `${text} does not look inside an object, such as ${example}`,
    `to search every field, write ${operator === "~" ? "" : "--not "}${shellWord(`**~${operand}`)}`,
  );
  return withExample(test, examples, (value) => kindOf(value) === Kind.Object);
}

/** `ip=10.0.0.0/8` compares text. For any other operand, this is the test as it is. */
export function notingSubnet(test: ValueTest, { text, path, operand }: ConditionSyntax, scope: Scope): ValueTest {
  const subnet = textsOf(operand).find((member) => parseAddress(/^(.+)\/\d{1,3}$/.exec(member)?.[1] ?? ""));
  if (subnet === undefined) return test;
  const examples = note(
    scope,
    (example) => `${text} compares text, so the subnet never equals an address such as ${example}`,
    `to test whether it is inside, write -e ${shellWord(`inSubnet(${path}, "${subnet}")`)}`,
  );
  return withExample(
    test,
    examples,
    (value) => kindOf(value) === Kind.String && parseAddress(stringOf(value)) !== undefined,
  );
}
