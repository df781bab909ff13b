import { YamlPrinter } from "../../json/yaml/writing";
import { handedDown } from "../../merging/mergeable";
import { LeftToMainThread } from "../../merging/transfer-buffers";
import type { RecordWriter, WriterSetup } from "./writer";

/** The elements of an array are one list. Any other records are a stream of documents. */
export function yamlWriter({ outlet, input, gives, isWorker, style: { sortsKeys } }: WriterSetup): RecordWriter {
  const printer = new YamlPrinter(outlet.buffer, { sortsKeys });
  const chooseHolder = () => (input.isArray && gives !== "one record" ? "list" : "document");
  /** It is chosen at the first record, which only the main thread can tell. */
  let holder: "list" | "document" | undefined;
  return {
    state: handedDown(
      () => holder,
      (chosen) => {
        holder = chosen;
      },
    ),
    write({ start }) {
      if (!holder && isWorker) throw new LeftToMainThread();
      if (holder === "document") outlet.buffer.text("---\n");
      holder ??= chooseHolder();
      printer.print(start, holder);
      return outlet.line("");
    },
    end() {
      if (!holder && chooseHolder() === "list") outlet.line("[]");
      holder = undefined;
    },
  };
}
