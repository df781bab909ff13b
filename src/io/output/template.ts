import { UsageError } from "../../base/failure";
import { appendRawText } from "../../json/raw-text";
import type { JsonRecord } from "../../json/record";
import { MISSING } from "../../json/value";
import { Ascii } from "../../kernel/ascii";
import type { Builder } from "../../kernel/builder";
import type { Scope } from "../../query/scope";
import { findOutsideBrackets } from "../../query/syntax/path";

type Render = (record: JsonRecord, line: Builder) => void;

/** Compiles `{name} is {age}`. A path with several values gives an array of them. */
export function compileTemplate(template: string, scope: Scope): Render {
  const parts: Render[] = [];
  for (let at = 0; at < template.length; ) {
    const literal = /^(?:[^{}]|\{\{|\}\})+/s.exec(template.slice(at))?.[0];
    if (literal !== undefined) {
      const text = literal.replace(/([{}])\1/g, "$1");
      parts.push((_, line) => line.text(text));
      at += literal.length;
      continue;
    }
    const end = template[at] === "{" ? findOutsideBrackets(template, (position) => template[position] === "}", at) : -1;
    if (end <= at + 1) {
      const problem = end === -1 ? `a lone ${template[at]}` : "an empty {}";
      throw new UsageError(
        `the template has ${problem} at character ${at + 1}`,
        "write {path} for a value, {.} for the record, and {{ or }} for a brace",
      );
    }
    parts.push(placeholder(template.slice(at + 1, end).trim(), scope));
    at = end + 1;
  }
  return (record, line) => {
    for (const part of parts) part(record, line);
  };
}

function placeholder(text: string, scope: Scope): Render {
  const path = scope.path(text);
  if (path.isSingle) return (record, line) => appendRawText(line, path.get(record));
  return (record, line) => {
    const values = path.all(record).filter((value) => value !== MISSING);
    for (const [index, value] of values.entries())
      line.byte(index === 0 ? Ascii.OpenBracket : Ascii.Comma).value(value);
    if (values.length > 0) line.byte(Ascii.CloseBracket);
  };
}
