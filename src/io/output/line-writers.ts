// The formats that write text for each record: -r, -0 and --template.

import { Failure } from "../../base/failure";
import { appendRawText, byteSet, holdsAnyOf } from "../../json/raw-text";
import type { JsonRecord } from "../../json/record";
import { Kind, kindOf } from "../../json/value";
import type { Builder } from "../../kernel/builder";
import { JsonPrinter } from "./json/printer";
import type { Outlet } from "./outlet";
import type { RecordWriter, WriterSetup } from "./writer";

export type RenderLine = (record: JsonRecord, line: Builder) => void;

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
  return { write: (record) => (kindOf(record.start) === Kind.String ? strings.write(record) : printer.record(record)) };
}
