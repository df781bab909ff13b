import { extname } from "node:path";
import type { Message } from "../../base/failure";
import { withoutGzip } from "./gzip";
import { writtenFormat } from "./rendering";
import type { InputShape, Rendering } from "./writer";

/** Kinds of file that people expect a data tool to write, and that this one does not. */
const FOREIGN = /^\.(xlsx?|ods|parquet|avro|orc|arrow|feather|sqlite|db|xml|ya?ml|toml|html?|pdf|zip)$/;
const FOREIGN_COMPRESSION = /^\.(zstd?|bz2|xz)$/;

/** Says what a file holds, if its name promises something else. */
export function foreignExtensionNote(rendering: Rendering, input: InputShape): Message | undefined {
  const { sink, format } = rendering;
  const extension = extname(withoutGzip(sink.path ?? "")).toLowerCase();
  const isFreeText = format === "template" || format === "raw";
  const isCompression = FOREIGN_COMPRESSION.test(extension);
  if (!isCompression && (isFreeText || !FOREIGN.test(extension))) return undefined;
  const written = isFreeText ? "text" : writtenFormat(rendering, input).toUpperCase();
  return {
    text: `${sink.path} is written as ${written}, since ${extension} is not a format that jsontool writes`,
    hint: isCompression
      ? "a file whose name ends in .gz is compressed"
      : "most programs can import a file whose name ends in .csv",
  };
}
