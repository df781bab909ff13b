import type { Message } from "../../base/failure";
import { extensionOf } from "../input/names";
import type { InputShape, Rendering } from "./writer";

/** Kinds of file that people expect a data tool to write, and that this one does not. */
const FOREIGN = /^\.(xlsx?|ods|parquet|avro|orc|arrow|feather|sqlite|db|xml|ya?ml|toml|html?|pdf|zip)$/;

/** Says what a file holds, if its name promises something else. */
export function foreignExtensionNote({ sink, format }: Rendering, input: InputShape): Message | undefined {
  const extension = extensionOf(sink.path ?? "");
  if (!FOREIGN.test(extension) || format === "template" || format === "raw") return undefined;
  const written = format === "as read" ? (input.isArray ? "json" : "ndjson") : format;
  return {
    text: `${sink.path} is written as ${written.toUpperCase()}, since ${extension} is not a format that jsontool writes`,
    hint: "most programs can import a file whose name ends in .csv",
  };
}
