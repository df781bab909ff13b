// Which keywords each draft has, and what their values must look like.

import type { ShapeName } from "./shapes";

export enum Draft {
  Four = 4,
  Six = 6,
  Seven = 7,
  Of2019 = 2019,
  Of2020 = 2020,
}

interface Keyword {
  readonly shape: ShapeName;
  /** It checks nothing by itself. */
  readonly isInert: boolean;
}

export interface Dialect {
  readonly draft: Draft;
  readonly keywords: ReadonlyMap<string, Keyword>;
}

/** Keywords by their shape. They are in the drafts from `since` to `until`, and in 2020-12's `vocabulary`. */
interface Group {
  readonly vocabulary: "core" | "applicator" | "unevaluated" | "validation";
  readonly since?: Draft;
  readonly until?: Draft;
  readonly isInert?: boolean;
  readonly shapes: Partial<Record<ShapeName, string>>;
}

const GROUPS: readonly Group[] = [
  // Formats are always asserted. Their limits come from ajv-formats, and nullable from OpenAPI.
  {
    vocabulary: "core",
    shapes: { text: "$ref format formatMinimum formatMaximum formatExclusiveMinimum formatExclusiveMaximum" },
  },
  {
    vocabulary: "core",
    isInert: true,
    shapes: {
      text: "$schema $comment title description contentEncoding contentMediaType",
      flag: "nullable",
      schemaMap: "definitions $defs",
      anything: "default",
    },
  },
  { vocabulary: "core", isInert: true, until: Draft.Four, shapes: { text: "id" } },
  { vocabulary: "core", isInert: true, since: Draft.Six, until: Draft.Seven, shapes: { text: "$id" } },
  { vocabulary: "core", isInert: true, since: Draft.Six, shapes: { list: "examples" } },
  { vocabulary: "core", isInert: true, since: Draft.Seven, shapes: { flag: "readOnly", anything: "writeOnly" } },
  {
    vocabulary: "core",
    isInert: true,
    since: Draft.Of2019,
    shapes: { address: "$id", text: "$anchor", flag: "deprecated", anything: "$vocabulary", schema: "contentSchema" },
  },
  { vocabulary: "core", since: Draft.Of2019, shapes: { text: "$recursiveRef" } },
  { vocabulary: "core", isInert: true, since: Draft.Of2019, shapes: { anything: "$recursiveAnchor" } },
  { vocabulary: "core", since: Draft.Of2020, shapes: { text: "$dynamicRef" } },
  { vocabulary: "core", isInert: true, since: Draft.Of2020, shapes: { text: "$dynamicAnchor" } },

  {
    vocabulary: "applicator",
    shapes: {
      schema: "not additionalProperties",
      schemas: "allOf anyOf oneOf",
      schemaMap: "properties patternProperties",
      dependencyMap: "dependencies",
    },
  },
  { vocabulary: "applicator", until: Draft.Of2019, shapes: { schemaOrSchemas: "items", schema: "additionalItems" } },
  { vocabulary: "applicator", since: Draft.Six, shapes: { schema: "contains propertyNames" } },
  { vocabulary: "applicator", since: Draft.Seven, shapes: { schema: "if then else" } },
  { vocabulary: "applicator", since: Draft.Of2019, shapes: { schemaMap: "dependentSchemas" } },
  { vocabulary: "applicator", since: Draft.Of2020, shapes: { schema: "items", schemas: "prefixItems" } },
  { vocabulary: "unevaluated", since: Draft.Of2019, shapes: { schema: "unevaluatedItems unevaluatedProperties" } },

  {
    vocabulary: "validation",
    shapes: {
      types: "type",
      list: "enum",
      number: "minimum maximum",
      positive: "multipleOf",
      count: "minLength maxLength minItems maxItems minProperties maxProperties",
      text: "pattern",
      flag: "uniqueItems",
      names: "required",
    },
  },
  { vocabulary: "validation", until: Draft.Four, shapes: { flag: "exclusiveMinimum exclusiveMaximum" } },
  {
    vocabulary: "validation",
    since: Draft.Six,
    shapes: { number: "exclusiveMinimum exclusiveMaximum", anything: "const" },
  },
  {
    vocabulary: "validation",
    since: Draft.Of2019,
    shapes: { count: "minContains maxContains", namesMap: "dependentRequired" },
  },
];

/** `vocabularies` are those that a custom meta-schema lists. By default a dialect has all of its draft's. */
export function dialectOf(draft: Draft, vocabularies?: readonly string[]): Dialect {
  const keywords = new Map<string, Keyword>();
  for (const { vocabulary, since = draft, until = draft, isInert = false, shapes } of GROUPS) {
    const listedAs = vocabulary === "unevaluated" && draft === Draft.Of2019 ? "applicator" : vocabulary;
    const isListed = vocabulary === "core" || (vocabularies?.includes(listedAs) ?? true);
    if (!isListed || draft < since || draft > until) continue;
    for (const [shape, names] of Object.entries(shapes) as [ShapeName, string][]) {
      for (const name of names.split(" ")) keywords.set(name, { shape, isInert });
    }
  }
  return { draft, keywords };
}

/** The draft that a `$schema` names, in any of the spellings that are in use. */
export function draftNamed(uri: string): Draft | undefined {
  const number = /draft-0([467])\/|json-schema\.org\/draft\/(2019|2020)-/.exec(uri);
  if (number) return Number(number[1] ?? number[2]);
  return /json-schema\.org\/schema/.test(uri) ? Draft.Of2020 : undefined;
}

/** The short name of one of the standard's vocabularies. */
export function vocabularyNamed(uri: string): string | undefined {
  return /^https:\/\/json-schema\.org\/draft\/(?:2019-09|2020-12)\/vocab\/(.+)/.exec(uri)?.[1];
}

export function draftName(draft: Draft): string {
  return draft === Draft.Of2019 ? "2019-09" : draft === Draft.Of2020 ? "2020-12" : String(draft);
}

/** Whether some draft has this keyword, and checks values by it. */
export function checksInSomeDraft(name: string): boolean {
  return GROUPS.some(({ isInert, shapes }) => !isInert && Object.values(shapes).join(" ").split(" ").includes(name));
}
