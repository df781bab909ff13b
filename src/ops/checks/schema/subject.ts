// Whether a schema says anything about values that are not arrays.

import { valuesOf } from "../../../json/children";
import { stringOf, type Value } from "../../../json/value";
import type { Catalogue } from "./catalogue";
import { listOf } from "./shapes";
import type { Schema } from "./survey";

type Subject = "nothing" | "arrays" | "other values";

const ARRAY_KEYWORD = /^(items|contains|\w+(Items|Contains))$/;

export function isOnlyAboutArrays(catalogue: Catalogue): boolean {
  const subjects = new Map<Schema, Subject>();

  function subjectOf(schema: Schema): Subject {
    const known = subjects.get(schema);
    if (known) return known;
    // A reference back to this schema adds nothing.
    subjects.set(schema, "nothing");
    const type = schema.keywords.get("type");
    const parts = type
      ? listOf(type).map(subjectOfType)
      : [...schema.keywords].flatMap(([name, value]) => subjectsOfKeyword(name, value, schema));
    const subject = parts.includes("other values") ? "other values" : parts.includes("arrays") ? "arrays" : "nothing";
    subjects.set(schema, subject);
    return subject;
  }

  function subjectsOfKeyword(name: string, value: Value, { resource }: Schema): Subject[] {
    if (resource.dialect.keywords.get(name)?.isInert) return [];
    if (name === "$ref") return [subjectOf(catalogue.resolve(value, resource))];
    if (/^(all|any|one)Of$/.test(name)) return valuesOf(value).map((each) => subjectOf(catalogue.schemaAt(each)));
    return [ARRAY_KEYWORD.test(name) ? "arrays" : "other values"];
  }

  return subjectOf(catalogue.root) === "arrays";
}

/** A list that may be null is still a list. */
function subjectOfType(type: Value): Subject {
  const name = stringOf(type);
  return name === "array" ? "arrays" : name === "null" ? "nothing" : "other values";
}
