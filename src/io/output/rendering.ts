// Chooses how a result is written, from the options, the command, the file's name and whether a terminal shows it.

import { extname } from "node:path";
import { UsageError } from "../../base/failure";
import { type Gives, NATURE } from "../../results/result";
import { formatNamed, inputFormatOf, readingOf, writingFormats } from "../formats";
import { withoutGzip } from "./gzip";
import type { Spacing } from "./json/printer";
import { COMPACT, PRETTY } from "./json/printer";
import type { InputShape, Rendering, SinkSpec } from "./writer";

interface Circumstances extends Pick<Rendering, "gives" | "isColoured" | "width" | "dropsTabs"> {
  /** That of an input which is being replaced. */
  readonly spacing: Spacing | undefined;
}

export function chooseRendering(sink: SinkSpec, circumstances: Circumstances): Rendering {
  const format = sink.format ?? chooseFormat(sink, circumstances);
  refuseColumns(sink, format);
  refuseSpreadsheetOptions(sink, format);
  return { ...circumstances, sink, format, spacing: chooseSpacing(sink, circumstances, format) };
}

/** The format, where that depends on the input. */
export function writtenFormat({ format }: Rendering, input: InputShape): string {
  if (format !== "as read") return format;
  return input.isArray ? "json" : "ndjson";
}

export function formatOfExtension(path: string, gives: Gives): string | undefined {
  const extension = extname(withoutGzip(path)).toLowerCase();
  return writingFormats(gives).find(({ extensions }) => extensions?.includes(extension))?.name;
}

function chooseFormat({ path = "", pretty, onTerminal }: SinkSpec, { gives, width }: Circumstances): string {
  const byExtension = formatOfExtension(path, gives);
  if (byExtension) return byExtension;
  if (gives === "changes") return width === undefined || pretty ? "ndjson" : "change lines";
  if (gives === "report") return writingFormats(gives)[0].name;
  if (width !== undefined && onTerminal?.isTabular && !pretty) return "table";
  return NATURE[gives].isNested ? "json" : "as read";
}

function chooseSpacing({ path = "", pretty }: SinkSpec, circumstances: Circumstances, format: string): Spacing {
  const { spacing = COMPACT, width } = circumstances;
  if (pretty && readingOf(inputFormatOf(path)).grammar === "lines") {
    throw new UsageError(
      `--pretty would spread the records of ${path} over several lines`,
      "write a .json file, or leave out --pretty",
    );
  }
  if (pretty) return PRETTY;
  if (formatNamed(format).isLineBased) return { ...COMPACT, newline: spacing.newline };
  return width === undefined ? spacing : PRETTY;
}

function refuseColumns({ columns }: SinkSpec, format: string): void {
  const { hasColumns, takesColumns } = formatNamed(format);
  if (!columns || hasColumns || takesColumns) return;
  throw new UsageError(
    "--columns needs a format with columns",
    "add -o table, md, csv, tsv or log; or choose fields with pick",
  );
}

function refuseSpreadsheetOptions({ delimiter, hasBom }: SinkSpec, format: string): void {
  const { separator } = formatNamed(format);
  if (delimiter !== undefined && separator !== "chosen")
    throw new UsageError("--out-delimiter needs CSV output", "add -o csv");
  if (hasBom && !separator) throw new UsageError("--bom needs CSV or TSV output", "add -o csv");
}
