import { UsageError } from "../../base/failure";
import { findOutsideBrackets } from "./splitting";

/** Text as it is to be written, or the path or formula between braces. */
export interface TemplatePart {
  readonly kind: "text" | "value";
  readonly text: string;
}

/** Reads `{name} is {round(age)}`, where `{{` and `}}` are braces. */
export function parseTemplate(template: string): TemplatePart[] {
  const parts: TemplatePart[] = [];
  for (let at = 0; at < template.length; ) {
    const literal = /^(?:[^{}]|\{\{|\}\})+/s.exec(template.slice(at))?.[0];
    if (literal !== undefined) {
      parts.push({ kind: "text", text: literal.replace(/([{}])\1/g, "$1") });
      at += literal.length;
      continue;
    }
    const end = template[at] === "{" ? findOutsideBrackets(template, (to) => template[to] === "}", at + 1) : -1;
    if (end <= at + 1) {
      const problem = end === -1 ? `a lone ${template[at]}` : "an empty {}";
      throw new UsageError(
        `the template has ${problem} at character ${at + 1}`,
        "write {path} for a value, {.} for the record, and {{ or }} for a brace",
      );
    }
    parts.push({ kind: "value", text: template.slice(at + 1, end).trim() });
    at = end + 1;
  }
  return parts;
}
