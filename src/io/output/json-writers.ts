import { Failure } from "../../base/failure";
import { Flow } from "../../base/flow";
import { appendRawText } from "../../json/raw-text";
import { type JsonRecord, RecordPacker } from "../../json/record";
import { isContainer, Kind, kindOf } from "../../json/value";
import { Builder } from "../../kernel/builder";
import { bytes } from "../../kernel/heap";
import type { InputCensus } from "../../scan/contract";
import { JsonPrinter } from "./json-printer";
import type { JsonStyle } from "./json-style";
import type { Outlet } from "./outlet";
import type { RecordWriter } from "./record-writer";

export function ndjsonWriter(outlet: Outlet, style: JsonStyle): RecordWriter {
  // A layout with a line for each element is an array's.
  const printer = new JsonPrinter(outlet, style.levels === 1 ? { ...style, levels: 0 } : style);
  return { write: (record) => printer.record(record) };
}

export function arrayWriter(outlet: Outlet, style: JsonStyle): RecordWriter {
  let printer: JsonPrinter | undefined;
  const open = (holdsScalars: boolean) => {
    // A line for each record does not carry over to a list of mere values.
    const opened = new JsonPrinter(outlet, holdsScalars && style.levels === 1 ? { ...style, levels: 0 } : style);
    opened.open("[");
    return opened;
  };
  return {
    write(record) {
      printer ??= open(!isContainer(record.start));
      return printer.record(record);
    },
    end: () => (printer ?? open(false)).close(),
  };
}

/** Chooses its writer at the first record, when the input has shown what it is. */
export function deferredWriter(choose: () => RecordWriter): RecordWriter {
  let writer: RecordWriter | undefined;
  return {
    write(record) {
      writer ??= choose();
      return writer.write(record);
    },
    end: () => (writer ?? choose()).end?.(),
  };
}

/** An array, unless the input was one lone record and one record comes out. Only the end can tell. */
export function documentWriter(outlet: Outlet, style: JsonStyle, census: InputCensus): RecordWriter {
  const array = arrayWriter(outlet, style);
  const [packer, first] = [new RecordPacker(), new Builder()];
  let count = 0;
  return {
    write(record) {
      if (++count === 1) {
        packer.pack(record, first);
        return Flow.More;
      }
      if (count === 2) array.write(packer.unpack(first));
      return array.write(record);
    },
    end() {
      const isLone = count === 1 && census.values === 1 && !census.startsWithArray && census.collections === 0;
      const writer = isLone ? ndjsonWriter(outlet, style) : array;
      if (count === 1) writer.write(packer.unpack(first));
      writer.end?.();
    },
  };
}

/** Writes what `render` appends for each record, then the terminator. */
export function lineWriter(
  outlet: Outlet,
  terminator: string,
  render: (record: JsonRecord, line: Builder) => void,
): RecordWriter {
  const line = new Builder();
  return {
    write(record) {
      render(record, line.clear());
      if (terminator === "\0" && bytes.subarray(line.start, line.end).includes(0)) {
        throw new Failure("-0 cannot write a string that holds a NUL: it would read as two", { place: record.place });
      }
      outlet.buffer.copy(line.start, line.end).text(terminator);
      return outlet.settle();
    },
  };
}

/** Strings without their quotes, and anything else as JSON. */
export function rawWriter(outlet: Outlet, style: JsonStyle, terminator: string): RecordWriter {
  const printer = new JsonPrinter(outlet, style, terminator);
  const strings = lineWriter(outlet, terminator, (record, line) => appendRawText(line, record.start));
  return { write: (record) => (kindOf(record.start) === Kind.String ? strings.write(record) : printer.record(record)) };
}
