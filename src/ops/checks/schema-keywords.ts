// Where ajv and ajv-formats fall short of JSON Schema.

import type { FuncKeywordDefinition } from "ajv";
import type AjvCore from "ajv/dist/core";

/** The same text for equal values. ajv's own comparison calls a member named `valueOf` or `toString`. */
function canonical(value: unknown): string {
  if (typeof value !== "object" || value === null)
    return typeof value === "string" ? JSON.stringify(value) : String(value);
  if (Array.isArray(value)) return `[${value.map(canonical)}]`;
  return `{${Object.entries(value)
    .map(([name, member]) => `${JSON.stringify(name)}:${canonical(member)}`)
    .sort()}}`;
}

function oneOf(choices: readonly unknown[]): (value: unknown) => boolean {
  const [scalars, texts] = [new Set(choices), new Set(choices.map(canonical))];
  return (value) => scalars.has(value) || (typeof value === "object" && texts.has(canonical(value)));
}

/** In decimal, where 19.99 is a multiple of 0.01. In binary it is not. */
function isMultiple(number: number, divisor: number): boolean {
  const [value, step] = [number, divisor].map((each) => {
    const [digits, exponent] = each.toExponential().split("e");
    return {
      digits: BigInt(digits.replace(".", "")),
      exponent: Number(exponent) - (digits.split(".").at(1)?.length ?? 0),
    };
  });
  const scaled = ({ digits, exponent }: typeof value) =>
    digits * 10n ** BigInt(exponent - Math.min(value.exponent, step.exponent));
  return scaled(value) % scaled(step) === 0n;
}

const KEYWORDS: readonly (FuncKeywordDefinition & { keyword: string })[] = [
  { keyword: "enum", compile: oneOf, error: { message: ({ schema }) => `must be one of ${JSON.stringify(schema)}` } },
  {
    keyword: "const",
    compile: (value) => oneOf([value]),
    error: { message: ({ schema }) => `must be ${JSON.stringify(schema)}` },
  },
  {
    keyword: "uniqueItems",
    type: "array",
    compile: (isWanted) => (items: unknown[]) => !isWanted || new Set(items.map(canonical)).size === items.length,
    error: { message: "must not have duplicate items" },
  },
  {
    keyword: "multipleOf",
    type: "number",
    compile: (divisor) => (number: number) => isMultiple(number, divisor),
    error: { message: ({ schema }) => `must be a multiple of ${schema}` },
  },
];

/** Each is its ASCII twin, with any other letter allowed where an ASCII one is. */
const INTERNATIONAL_FORMATS = {
  iri: "uri",
  "iri-reference": "uri-reference",
  "idn-email": "email",
  "idn-hostname": "hostname",
};

export function completeKeywords(ajv: AjvCore): AjvCore {
  for (const definition of KEYWORDS) ajv.removeKeyword(definition.keyword).addKeyword({ ...definition, errors: false });
  for (const [name, twin] of Object.entries(INTERNATIONAL_FORMATS)) {
    const format = ajv.formats[twin];
    const test = (text: string) =>
      format instanceof RegExp ? format.test(text) : typeof format === "function" && format(text);
    ajv.addFormat(name, (text) => test(text.replace(/[\u{a0}-\u{10ffff}]/gu, "a")));
  }
  return ajv;
}
