// unevaluatedItems and unevaluatedProperties.

import { membersOf, valuesOf } from "../../../../json/children";
import { Kind, kindOf, type Value } from "../../../../json/value";
import { both, type Check, type SchemaSite } from "../check";

/** Adds them to the check of a schema's other keywords, which tells the children that it has evaluated. */
export function withUnevaluated({ subschema, findsAll }: SchemaSite, others: Check): Check {
  const [forItems, forProperties] = [subschema("unevaluatedItems"), subschema("unevaluatedProperties")];
  if (!forItems && !forProperties) return others;
  return (value, evaluated) => {
    const kind = kindOf(value);
    const check = kind === Kind.Array ? forItems : kind === Kind.Object ? forProperties : undefined;
    if (!check) return others(value, evaluated);
    const evaluatedHere: Value[] = [];
    let fault = others(value, evaluatedHere);
    if (fault && !findsAll()) return fault;
    const covered = new Set(evaluatedHere);
    for (const child of kind === Kind.Array ? valuesOf(value) : membersOf(value).values()) {
      if (!covered.has(child)) fault = both(fault, check(child));
      if (fault && !findsAll()) break;
      evaluated?.push(child);
    }
    return fault;
  };
}
