import { appendRawText } from "../../json/raw-text";
import { Builder } from "../../kernel/builder";
import { asOneValue } from "../../query/paths/gathering";
import type { Scope } from "../../query/scope";
import { parseTemplate } from "../../query/syntax/template";
import type { RenderLine } from "./line-writers";
import { lineWriter } from "./line-writers";
import type { RecordWriter, WriterSetup } from "./writer";

/** Compiles `{name} is {age}`. A path with several values gives an array of them. */
function compileTemplate(template: string, scope: Scope): RenderLine {
  const parts = parseTemplate(template).map(({ kind, text }) =>
    kind === "text" ? literal(text) : placeholder(text, scope),
  );
  return (record, line) => {
    for (const part of parts) part(record, line);
  };
}

function literal(text: string): RenderLine {
  const bytes = new Builder().text(text);
  return (_, line) => line.append(bytes);
}

function placeholder(text: string, scope: Scope): RenderLine {
  const selector = asOneValue(scope.selector(text));
  return (record, line) => appendRawText(line, selector(record));
}

export function templateWriter({ outlet, scope, sink: { template = "", terminator } }: WriterSetup): RecordWriter {
  return lineWriter(outlet, terminator, compileTemplate(template, scope));
}
