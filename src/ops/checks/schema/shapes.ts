// What the value of a keyword must look like. The compilers of the keywords rely on it.

import { suggestChoice } from "../../../base/spelling";
import { membersOf, valuesOf } from "../../../json/children";
import { Kind, kindOf, numberOf, stringOf, type Value } from "../../../json/value";

const TYPE_NAMES = ["null", "boolean", "integer", "number", "string", "array", "object"] as const;

/** What a shape does with the parts of a keyword's value. */
interface Inspection {
  subschema(value: Value): void;
  refuse(value: Value, wanted: string, hint?: string): never;
}

type Shape = (value: Value, inspection: Inspection) => void;

/** A value that stands for a list of one, or the list. */
export function listOf(value: Value): Value[] {
  return kindOf(value) === Kind.Array ? valuesOf(value) : [value];
}

const isArray = (value: Value) => kindOf(value) === Kind.Array;
const isText = (value: Value) => kindOf(value) === Kind.String;
const numberOrNaN = (value: Value) => (kindOf(value) === Kind.Number ? Number(numberOf(value)) : NaN);

function shape(wanted: string, fits: (value: Value) => boolean): Shape {
  return (value, inspection) => fits(value) || inspection.refuse(value, wanted);
}

function mapOf(member: Shape): Shape {
  return (value, inspection) => {
    if (kindOf(value) !== Kind.Object) inspection.refuse(value, "an object");
    for (const each of membersOf(value).values()) member(each, inspection);
  };
}

const schema: Shape = (value, inspection) => inspection.subschema(value);
const names = shape("a list of names", (value) => isArray(value) && valuesOf(value).every(isText));

const schemas: Shape = (value, inspection) => {
  const list = isArray(value) ? valuesOf(value) : [];
  if (list.length === 0) inspection.refuse(value, "a list of at least one schema");
  for (const each of list) inspection.subschema(each);
};

const types: Shape = (value, inspection) => {
  const list = listOf(value);
  if (list.length === 0) inspection.refuse(value, "at least one type");
  for (const each of list) {
    const name = isText(each) ? stringOf(each) : "";
    if (TYPE_NAMES.some((type) => type === name)) continue;
    const hint = kindOf(each) === Kind.Null ? 'write "null" in quotes' : suggestChoice(name, TYPE_NAMES);
    inspection.refuse(each, "the name of a type", hint);
  }
};

export const SHAPES = {
  anything: () => {},
  text: shape("a string", isText),
  address: shape("a URL with no #fragment", (value) => isText(value) && !/#./.test(stringOf(value))),
  flag: shape("true or false", (value) => kindOf(value) === Kind.Boolean),
  number: shape("a number", (value) => !Number.isNaN(numberOrNaN(value))),
  positive: shape("a number above 0", (value) => numberOrNaN(value) > 0 && numberOrNaN(value) < Infinity),
  count: shape("a whole number, 0 or more", (value) => numberOrNaN(value) >= 0 && numberOrNaN(value) % 1 === 0),
  list: shape("a list", isArray),
  types,
  names,
  namesMap: mapOf(names),
  schema,
  schemas,
  schemaMap: mapOf(schema),
  schemaOrSchemas: (value, inspection) => (isArray(value) ? schemas : schema)(value, inspection),
  dependencyMap: mapOf((value, inspection) => (isArray(value) ? names : schema)(value, inspection)),
} satisfies Record<string, Shape>;

export type ShapeName = keyof typeof SHAPES;
