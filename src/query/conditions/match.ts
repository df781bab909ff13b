// --match: how a value matches a pattern, as in lodash.

import { membersOf, valuesOf } from "../../json/children";
import { JsonRecord } from "../../json/record";
import { isTrue, Kind, kindOf, MISSING, numberOf, stringOf, type Value } from "../../json/value";
import { sameNumber } from "../scalars/numbers";
import type { Scope } from "../scope";
import { memberPath } from "../syntax/path";
import { stringEquals } from "./equality";
import type { ValueTest } from "./value-test";

/** Asks for a warning if no record has a path of the pattern. */
export function expectMembers(pattern: Value, names: readonly string[], scope: Scope): void {
  const members = kindOf(pattern) === Kind.Object ? [...membersOf(pattern)] : [];
  if (members.length === 0 && names.length > 0) scope.expect(scope.optionalPath(memberPath(names)));
  for (const [name, member] of members) expectMembers(member, [...names, name], scope);
}

/** An object may have more members than the pattern, and an array more elements, in any order. */
export function partialMatch(pattern: Value, scope: Scope): ValueTest {
  const kind = kindOf(pattern);
  const test = contentMatch(pattern, scope);
  return (value, at) => kindOf(value) === kind && test(value, at);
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
      return (value, at) => {
        object.start = value;
        return members.every(({ path, test }) => test(path.get(object), at));
      };
    }
    default:
      return (value) => isTrue(value) === isTrue(pattern);
  }
}

/** As in lodash, each wanted element takes the first that matches it and is still free. */
function elementsMatch(wanted: readonly ValueTest[]): ValueTest {
  return (value, at) => {
    const free = valuesOf(value);
    return wanted.every((test) => {
      const index = free.findIndex((element) => test(element, at));
      if (index !== -1) free[index] = MISSING;
      return index !== -1;
    });
  };
}
