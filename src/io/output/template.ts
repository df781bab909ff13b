import { UsageError } from "../../base/failure";
import { appendRawText } from "../../json/raw-text";
import type { JsonRecord } from "../../json/record";
import type { Value } from "../../json/value";
import { MISSING } from "../../json/value";
import { Ascii } from "../../kernel/ascii";
import { Builder } from "../../kernel/builder";
import type { Selector } from "../../query/paths/selector";
import type { Scope } from "../../query/scope";
import { findOutsideBrackets } from "../../query/syntax/splitting";
import type { RenderLine } from "./line-writers";
import { lineWriter } from "./line-writers";
import type { RecordWriter, WriterSetup } from "./writer";

/** Compiles `{name} is {age}`. A path with several values gives an array of them. */
function compileTemplate(template: string, scope: Scope): RenderLine {
  const parts: RenderLine[] = [];
  for (let at = 0; at < template.length; ) {
    const literal = /^(?:[^{}]|\{\{|\}\})+/s.exec(template.slice(at))?.[0];
    if (literal !== undefined) {
      const text = new Builder().text(literal.replace(/([{}])\1/g, "$1"));
      parts.push((_, line) => line.append(text));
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

function placeholder(text: string, scope: Scope): RenderLine {
  const selector = asOneValue(scope.path(text));
  return (record, line) => appendRawText(line, selector(record));
}

/** Several values become one array, and none stay missing. */
export function asOneValue(selector: Selector): (record: JsonRecord) => Value {
  if (selector.isSingle) return (record) => selector.get(record);
  const array = new Builder();
  return (record) => {
    array.clear().byte(Ascii.OpenBracket);
    for (const value of selector.all(record)) if (value !== MISSING) array.separate().value(value);
    return array.length === 1 ? MISSING : array.byte(Ascii.CloseBracket).seal();
  };
}

export function templateWriter({ outlet, scope, sink: { template = "", terminator } }: WriterSetup): RecordWriter {
  return lineWriter(outlet, terminator, compileTemplate(template, scope));
}
