// allOf, anyOf, oneOf, not and if. Branches go through `attempt` only if they must, which saves stack on deep records.

import { valuesOf } from "../../../../json/children";
import type { Value } from "../../../../json/value";
import { attempt, type Check, passAll, type SchemaFault, type SchemaSite } from "../check";

export function compileLogic({ get, add, compile, subschema }: SchemaSite): void {
  const branchesOf = (keyword: string) => valuesOf(get(keyword)).map(compile);
  if (get("allOf")) for (const check of branchesOf("allOf")) add("all", check);
  if (get("anyOf")) add("all", anyOf(branchesOf("anyOf")));
  if (get("oneOf")) add("all", oneOf(branchesOf("oneOf")));

  const forbidden = subschema("not");
  if (forbidden)
    add("all", (value) =>
      forbidden(value) ? undefined : { value, keyword: "not", text: 'must not fit the schema under "not"' },
    );

  const condition = subschema("if");
  if (!condition) return;
  const [whenMet, otherwise] = [subschema("then") ?? passAll, subschema("else") ?? passAll];
  add("all", (value, evaluated) => (attempt(condition, value, evaluated) ? otherwise : whenMet)(value, evaluated));
}

function anyOf(checks: readonly Check[]): Check {
  const text = `must fit one of the ${checks.length} schemas under "anyOf"`;
  return (value, evaluated) => {
    const branches: SchemaFault[] = [];
    for (let index = 0; index < checks.length; index++) {
      const fault = evaluated ? attempt(checks[index], value, evaluated) : checks[index](value);
      if (fault) branches.push(fault);
      // Every branch that fits counts for an `unevaluated` keyword.
      else if (!evaluated) return undefined;
    }
    return branches.length < checks.length
      ? undefined
      : fittingNone({ value, keyword: "anyOf", text, branches }, evaluated);
  };
}

function oneOf(checks: readonly Check[]): Check {
  const text = `must fit exactly one of the ${checks.length} schemas under "oneOf"`;
  return (value, evaluated) => {
    const branches: SchemaFault[] = [];
    for (let index = 0; index < checks.length; index++) {
      const fault = evaluated ? attempt(checks[index], value, evaluated) : checks[index](value);
      if (fault) branches.push(fault);
    }
    const fitting = checks.length - branches.length;
    if (fitting === 1) return undefined;
    if (fitting === 0) return fittingNone({ value, keyword: "oneOf", text, branches }, evaluated);
    return { value, keyword: "oneOf", text: `${text}, but fits ${fitting}` };
  };
}

/** The children that the branches know are not also faults of an `unevaluated` keyword. */
function fittingNone(fault: SchemaFault, evaluated: Value[] | undefined): SchemaFault {
  if (evaluated)
    for (const child of fault.branches?.flatMap((branch) => branch.evaluated ?? []) ?? []) evaluated.push(child);
  return fault;
}
