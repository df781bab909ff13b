// The keywords about an object's members. Of members with the same name, the last counts.

import { type Children, childrenOf, membersOf, valuesOf } from "../../../../json/children";
import { nameText } from "../../../../json/text";
import { Kind, kindOf, MISSING, stringOf, type Value } from "../../../../json/value";
import { both, type Check, type SchemaFault, type SchemaSite } from "../check";
import { compileSize } from "./numbers";
import { StringTable } from "./string-table";
import { compilePattern } from "./strings";

/** A name that `properties` or `required` has. */
interface Field {
  check?: Check;
  isRequired: boolean;
}

export function compileObjects(site: SchemaSite): void {
  compileMembers(site);
  compileSize(site, Kind.Object, "Properties", "field", (object) => membersOf(object).size);
  compileNames(site);
  for (const keyword of ["dependencies", "dependentRequired", "dependentSchemas"]) compileDependencies(site, keyword);
}

const entriesOf = (object: Value) => (object === MISSING ? [] : [...membersOf(object)]);
const namesIn = (list: Value) => (list === MISSING ? [] : [...new Set(valuesOf(list).map(stringOf))]);
const shown = (name: string) => (/^[^\s",;]+$/.test(name) ? name : JSON.stringify(name));
const lackOf = (name: string) => `must have the field ${shown(name)}`;

/** properties, patternProperties, additionalProperties and required, in one pass over the members. */
function compileMembers(site: SchemaSite): void {
  const { findsAll } = site;
  const required = namesIn(site.get("required"));
  const fields = new Map<string, Field>(required.map((name) => [name, { check: undefined, isRequired: true }]));
  for (const [name, schema] of entriesOf(site.get("properties"))) {
    fields.set(name, { check: site.compile(schema), isRequired: fields.has(name) });
  }
  const patterns = entriesOf(site.get("patternProperties")).map(([source, schema]) => ({
    regex: compilePattern(source, schema, site),
    check: site.compile(schema),
  }));
  const additional = site.subschema("additionalProperties");
  if (fields.size === 0 && patterns.length === 0 && !additional) return;
  const table = new StringTable(fields);

  function checkMember(
    name: Value,
    value: Value,
    named: Check | undefined,
    evaluated?: Value[],
  ): SchemaFault | undefined {
    let fault = named?.(value);
    let isCovered = named !== undefined;
    for (let index = 0; index < patterns.length && (!fault || findsAll()); index++) {
      if (!patterns[index].regex.test(nameText(name))) continue;
      const found = patterns[index].check(value);
      fault = both(fault, found);
      isCovered = true;
    }
    if (isCovered || additional) evaluated?.push(value);
    return isCovered ? fault : additional?.(value);
  }

  function lacks(value: Value, present: readonly Field[]): SchemaFault | undefined {
    let fault: SchemaFault | undefined;
    for (const lacking of required.filter((name) => !present.some((field) => field === fields.get(name)))) {
      fault = both(fault, { value, keyword: "required", text: lackOf(lacking), lacking });
      if (!findsAll()) break;
    }
    return fault;
  }

  site.add(Kind.Object, (object, evaluated) => {
    const children = childrenOf(object);
    const present: Field[] = [];
    let counting: Map<string, Value> | undefined;
    let fault: SchemaFault | undefined;
    for (let pair = 0; pair < children.length; pair += 2) {
      const name = children[pair];
      const field = table.get(name);
      if (field?.isRequired && !present.includes(field)) present.push(field);
      const found = checkMember(name, children[pair + 1], field?.check, evaluated);
      if (!found) continue;
      if (!counting && !findsAll() && !isNamedAgain(children, pair)) return found;
      counting ??= membersOf(object);
      if (counting.get(nameText(name)) === children[pair + 1]) fault = both(fault, found);
      if (fault && !findsAll()) return fault;
    }
    return present.length === required.length ? fault : both(fault, lacks(object, present));
  });
}

function isNamedAgain(children: Children, pair: number): boolean {
  const name = nameText(children[pair]);
  for (let later = pair + 2; later < children.length; later += 2) if (nameText(children[later]) === name) return true;
  return false;
}

function compileNames({ add, subschema, findsAll }: SchemaSite): void {
  const check = subschema("propertyNames");
  if (!check) return;
  add(Kind.Object, (object) => {
    const children = childrenOf(object);
    let fault: SchemaFault | undefined;
    for (let pair = 0; pair < children.length && (!fault || findsAll()); pair += 2) {
      const ofName = check(children[pair]);
      if (!ofName) continue;
      const text = `has a wrong name, which ${ofName.text}`;
      fault = both(fault, { value: children[pair + 1], keyword: "propertyNames", text });
    }
    return fault;
  });
}

function compileDependencies({ get, add, compile, findsAll }: SchemaSite, keyword: string): void {
  const dependencies = entriesOf(get(keyword)).map(([name, needs]) =>
    kindOf(needs) === Kind.Array ? { name, others: namesIn(needs) } : { name, check: compile(needs) },
  );
  if (dependencies.length === 0) return;
  add(Kind.Object, (value, evaluated) => {
    const members = membersOf(value);
    let fault: SchemaFault | undefined;
    for (const { name, others, check } of dependencies) {
      if (!members.has(name)) continue;
      for (const lacking of others?.filter((other) => !members.has(other)) ?? []) {
        fault = both(fault, { value, keyword, text: `${lackOf(lacking)}, since it has ${shown(name)}`, lacking });
      }
      fault = both(fault, check?.(value, evaluated));
      if (fault && !findsAll()) break;
    }
    return fault;
  });
}
