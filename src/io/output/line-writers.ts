// The formats that write text for each record: -r, -0 and --template.

import { Failure } from "../../base/failure";
import { escapeControls } from "../../base/wording";
import { membersOf } from "../../json/children";
import type { JsonRecord } from "../../json/record";
import { appendRawText, byteSet, compactJsonOf, holdsAnyOf, rawTextOf } from "../../json/text";
import { Kind, kindOf, MISSING } from "../../json/value";
import { Builder } from "../../kernel/builder";
import { asOneValue } from "../../query/paths/gathering";
import type { Scope } from "../../query/scope";
import { parseTemplate } from "../../query/syntax/template";
import type { Emit } from "../../results/result";
import { JsonPrinter } from "./json/printer";
import type { Outlet } from "./outlet";
import type { RecordWriter, WriterSetup } from "./writer";

type RenderLine = (record: JsonRecord, line: Builder) => void;

/** Writes what `render` appends for each record, then the terminator. */
export function lineWriter(outlet: Outlet, terminator: string, render: RenderLine): RecordWriter {
  const { buffer } = outlet;
  return {
    write(record) {
      const before = buffer.length;
      render(record, buffer);
      if (terminator === "\0" && holdsAnyOf(buffer.start + before, buffer.end, byteSet("\0"))) {
        buffer.truncate(before);
        throw new Failure("-0 cannot write a string that holds a NUL: it would read as two", { place: record.place });
      }
      buffer.text(terminator);
      return outlet.settle();
    },
  };
}

/** Strings without their quotes, and anything else as JSON. */
export function rawWriter({ outlet, style, sink: { terminator } }: WriterSetup): RecordWriter {
  const printer = new JsonPrinter(outlet, style, terminator);
  const strings = lineWriter(outlet, terminator, (record, line) => appendRawText(line, record.start, record.end));
  const write: Emit = (record) =>
    kindOf(record.start) === Kind.String ? strings.write(record) : printer.record(record);
  // Under -0, each string must be searched for a NUL.
  return terminator === "\0" ? { write } : { write, writeAll: (batch) => printer.records(batch, 0, write) };
}

// The records of `diff` as lines for a person to read.

export function changeWriter({ outlet, style: { palette } }: WriterSetup): RecordWriter {
  return {
    write({ start }) {
      const members = membersOf(start);
      const shown = (name: string, textOf = compactJsonOf) => {
        const value = members.get(name) ?? MISSING;
        return value === MISSING ? "" : escapeControls(textOf(value));
      };
      const [old, current] = [shown("old"), shown("new")];
      const place = [shown("key"), shown("path", rawTextOf)].filter(Boolean).join(" ");
      const label = place && `${place}: `;
      if (!old) return outlet.line(palette.good(`+ ${label}${current}`));
      if (!current) return outlet.line(palette.bad(`- ${label}${old}`));
      return outlet.line(`${palette.doubtful(`~ ${label}`)}${palette.bad(old)} → ${palette.good(current)}`);
    },
  };
}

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
