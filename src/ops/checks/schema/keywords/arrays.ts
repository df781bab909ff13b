// The keywords about an array's elements.

import { counted } from "../../../../base/wording";
import { childrenOf, countChildren, valuesOf } from "../../../../json/children";
import { isTrue, Kind, kindOf } from "../../../../json/value";
import type { Check, Site } from "../check";
import { Draft } from "../dialect";
import { compileSize, countAt } from "./numbers";
import { identifier } from "./values";

export function compileArrays(site: Site): void {
  compileSize(site, Kind.Array, "Items", "element", countChildren);
  compileItems(site);
  compileContains(site);
  if (isTrue(site.get("uniqueItems"))) site.add(Kind.Array, uniqueElements());
}

/** Before 2020-12, prefixItems and items were called items and additionalItems. */
function compileItems({ get, add, compile, subschema }: Site): void {
  const [prefix, others] =
    kindOf(get("items")) === Kind.Array ? ["items", "additionalItems"] : ["prefixItems", "items"];
  const leading = get(prefix) ? valuesOf(get(prefix)).map(compile) : [];
  const rest = subschema(others);
  if (leading.length === 0 && !rest) return;
  add(Kind.Array, (array, evaluated) => {
    const children = childrenOf(array);
    for (let index = 0; 2 * index < children.length; index++) {
      const check = index < leading.length ? leading[index] : rest;
      if (!check) break;
      const element = children[2 * index + 1];
      const fault = check(element);
      if (fault) return fault;
      evaluated?.push(element);
    }
    return undefined;
  });
}

function compileContains(site: Site): void {
  const check = site.subschema("contains");
  if (!check) return;
  const [least, most] = [countAt(site, "minContains", 1), countAt(site, "maxContains", Infinity)];
  const evaluates = site.schema.resource.dialect.draft >= Draft.Of2020;
  site.add(Kind.Array, (value, evaluated) => {
    const fitting = valuesOf(value).filter((element) => !check(element));
    if (evaluates) for (const element of fitting) evaluated?.push(element);
    const found = fitting.length;
    if (found >= least && found <= most) return undefined;
    const wanted = found < least ? `least ${counted(least, "element")}` : `most ${counted(most, "element")}`;
    return { value, text: `must have at ${wanted} of the kind that "contains" describes`, found };
  });
}

function uniqueElements(): Check {
  const identify = identifier();
  return (array) => {
    const firstIndexes = new Map<string, number>();
    for (const value of valuesOf(array)) {
      const identity = identify(value);
      const first = firstIndexes.get(identity);
      if (first !== undefined) return { value, text: `must not repeat element [${first}]` };
      firstIndexes.set(identity, firstIndexes.size);
    }
    return undefined;
  };
}
