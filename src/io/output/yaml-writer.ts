import { yamlOf } from "../../json/yaml/writing";
import type { RecordWriter, WriterSetup } from "./writer";

/** The elements of an array are one list. Any other records are a stream of documents. */
export function yamlWriter({ outlet, scope, input, gives, style: { sortsKeys } }: WriterSetup): RecordWriter {
  // Only the thread that writes knows which record is the first.
  scope.requireOrder();
  const isList = () => input.isArray && gives !== "one record";
  let isFirst = true;
  return {
    write({ start }) {
      if (!isFirst && !isList()) outlet.buffer.text("---\n");
      isFirst = false;
      outlet.buffer.text(yamlOf(start, isList() ? "list" : "document", { sortsKeys }));
      return outlet.settle();
    },
    end() {
      if (isFirst && isList()) outlet.line("[]");
      isFirst = true;
    },
  };
}
