// unevaluatedItems and unevaluatedProperties.

import { membersOf, valuesOf } from "../../../../json/children";
import { Kind, kindOf, type Value } from "../../../../json/value";
import type { Check, Site } from "../check";

/** Adds them to the check of a schema's other keywords, which tells the children that it has evaluated. */
export function withUnevaluated({ subschema }: Site, others: Check): Check {
  const [forItems, forProperties] = [subschema("unevaluatedItems"), subschema("unevaluatedProperties")];
  if (!forItems && !forProperties) return others;
  return (value, evaluated) => {
    const kind = kindOf(value);
    const check = kind === Kind.Array ? forItems : kind === Kind.Object ? forProperties : undefined;
    if (!check) return others(value, evaluated);
    const evaluatedHere: Value[] = [];
    const othersFault = others(value, evaluatedHere);
    if (othersFault) return othersFault;
    const covered = new Set(evaluatedHere);
    for (const child of kind === Kind.Array ? valuesOf(value) : membersOf(value).values()) {
      const fault = covered.has(child) ? undefined : check(child);
      if (fault) return fault;
      evaluated?.push(child);
    }
    return undefined;
  };
}
