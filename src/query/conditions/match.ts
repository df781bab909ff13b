// --match: lodash's `matches` and `matchesProperty`.

import { UsageError } from "../../base/failure";
import { membersOf, valuesOf } from "../../json/children";
import { parseJson } from "../../json/literal";
import { rawTextOf } from "../../json/raw-text";
import { JsonRecord } from "../../json/record";
import { isTrue, Kind, kindOf, MISSING, numberOf, stringOf, type Value } from "../../json/value";
import { sameNumber } from "../scalars/numbers";
import type { Scope } from "../scope";
import { memberPath } from "../syntax/path";
import { type Condition, namedPath, type Quantifier, ValueCondition, type ValueTest } from "./condition";
import { stringEquals } from "./equality";
import { conditionPath } from "./where";

export function matchCondition(text: string, scope: Scope, quantifier: Quantifier): Condition {
  const name = `match ${text}`;
  const pattern = parseJson(text);
  if (kindOf(pattern) === Kind.Object) return matchesMembers(name, pattern, scope);

  const [path, expected, ...extra] = kindOf(pattern) === Kind.Array ? valuesOf(pattern) : [];
  if (expected === undefined || extra.length > 0 || (kindOf(path) !== Kind.String && kindOf(path) !== Kind.Array)) {
    throw new UsageError(
      `--match needs a JSON object or a ["path", value] pair, not ${text}`,
      `write it as --match '{"role":"admin"}', with double quotes inside`,
    );
  }
  const selector =
    kindOf(path) === Kind.String
      ? conditionPath(stringOf(path), scope)
      : scope.optionalPath(memberPath(valuesOf(path).map(rawTextOf)));
  return new ValueCondition(name, selector, partialMatch(expected, scope), quantifier, [namedPath(selector)]);
}

function matchesMembers(name: string, pattern: Value, scope: Scope): Condition {
  const conditions = [...membersOf(pattern)].map(([member, expected]) => {
    const path = scope.optionalPath(memberPath([member]));
    return new ValueCondition(name, path, partialMatch(expected, scope), "some", [{ path, isInsistedOn: false }]);
  });
  expectMembers(pattern, [], scope);
  let last: Condition | undefined;
  return {
    name,
    paths: conditions.flatMap((condition) => condition.paths),
    holds: (record) =>
      conditions.every((condition) => {
        last = condition;
        return condition.holds(record);
      }),
    evidence: () => last?.evidence() ?? "it matches every record",
    culprit: () => last?.culprit?.() ?? MISSING,
  };
}

function expectMembers(pattern: Value, names: readonly string[], scope: Scope): void {
  const members = kindOf(pattern) === Kind.Object ? [...membersOf(pattern)] : [];
  if (members.length === 0 && names.length > 0) scope.expect(scope.optionalPath(memberPath(names)));
  for (const [name, member] of members) expectMembers(member, [...names, name], scope);
}

/** An object may have more members than the pattern, and an array more elements, in any order. */
function partialMatch(pattern: Value, scope: Scope): ValueTest {
  const kind = kindOf(pattern);
  const test = contentMatch(pattern, scope);
  return (value, record) => kindOf(value) === kind && test(value, record);
}

function contentMatch(pattern: Value, scope: Scope): ValueTest {
  switch (kindOf(pattern)) {
    case Kind.String:
      return stringEquals(stringOf(pattern), scope.ignoreCase);
    case Kind.Number:
      return (value) => sameNumber(numberOf(value), numberOf(pattern));
    case Kind.Array:
      return elementsMatch(valuesOf(pattern).map((element) => partialMatch(element, scope)));
    case Kind.Object: {
      const object = new JsonRecord();
      const members = [...membersOf(pattern)].map(([name, expected]) => ({
        path: scope.optionalPath(memberPath([name])),
        test: partialMatch(expected, scope),
      }));
      return (value, record) => {
        object.start = value;
        return members.every(({ path, test }) => test(path.get(object), record));
      };
    }
    default:
      return (value) => isTrue(value) === isTrue(pattern);
  }
}

/** As in lodash, each wanted element takes the first that matches it and is still free. */
function elementsMatch(wanted: readonly ValueTest[]): ValueTest {
  return (value, record) => {
    const free = valuesOf(value);
    return wanted.every((test) => {
      const index = free.findIndex((element) => test(element, record));
      if (index !== -1) free[index] = MISSING;
      return index !== -1;
    });
  };
}
