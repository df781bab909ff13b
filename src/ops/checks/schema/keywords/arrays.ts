// The keywords about an array's elements.

import { counted } from "../../../../base/wording";
import { childrenOf, countChildren, valuesOf } from "../../../../json/children";
import { isTrue, Kind, kindOf } from "../../../../json/value";
import { both, type Check, type SchemaFault, type SchemaSite } from "../check";
import { Draft } from "../dialect";
import { compileSize, countAt } from "./numbers";
import { identifier } from "./values";

export function compileArrays(site: SchemaSite): void {
  compileSize(site, Kind.Array, "Items", "element", countChildren);
  compileItems(site);
  compileContains(site);
  if (isTrue(site.get("uniqueItems"))) site.add(Kind.Array, uniqueElements(site));
}

/** Before 2020-12, prefixItems and items were called items and additionalItems. */
function compileItems({ get, add, compile, subschema, findsAll }: SchemaSite): void {
  const [prefix, others] =
    kindOf(get("items")) === Kind.Array ? ["items", "additionalItems"] : ["prefixItems", "items"];
  const leading = get(prefix) ? valuesOf(get(prefix)).map(compile) : [];
  const rest = subschema(others);
  if (leading.length === 0 && !rest) return;
  add(Kind.Array, (array, evaluated) => {
    const children = childrenOf(array);
    let fault: SchemaFault | undefined;
    for (let index = 0; 2 * index < children.length && (!fault || findsAll()); index++) {
      const check = index < leading.length ? leading[index] : rest;
      if (!check) break;
      const element = children[2 * index + 1];
      fault = both(fault, check(element));
      evaluated?.push(element);
    }
    return fault;
  });
}

function compileContains(site: SchemaSite): void {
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
    return { value, keyword: "contains", text: `must have at ${wanted} of the kind that "contains" describes`, found };
  });
}

function uniqueElements({ findsAll }: SchemaSite): Check {
  const identify = identifier();
  return (array) => {
    const firstIndexes = new Map<string, number>();
    let fault: SchemaFault | undefined;
    for (const [index, value] of valuesOf(array).entries()) {
      const identity = identify(value);
      const first = firstIndexes.get(identity);
      if (first === undefined) firstIndexes.set(identity, index);
      else fault = both(fault, { value, keyword: "uniqueItems", text: `must not repeat element [${first}]` });
      if (fault && !findsAll()) break;
    }
    return fault;
  };
}
