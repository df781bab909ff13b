// What --out does when its file is an input that is not JSON.

import { UsageError } from "../../base/failure";
import { MIB } from "../../base/units";
import { CsvOption } from "../../kernel/csv-layout";
import { formatNamed, readingOf } from "../formats";
import { withoutByteOrderMark } from "../input/converting/conversion";
import { findLayout } from "../input/converting/csv/convert";
import { isSameFile } from "../input/local";
import type { InputSpec } from "../input/source";
import { wideEncodingOf } from "../input/text";
import { readReplacedHead } from "./replaced-head";
import type { SinkSpec } from "./sink";

/** A CSV or TSV file that is replaced keeps its format and its separator, unless the options say otherwise. */
export function keepingDialect(sink: SinkSpec, { sources, delimiter }: InputSpec): SinkSpec {
  const { path } = sink;
  if (path === undefined) return sink;
  const format = sources.find(({ name, format }) => readingOf(format).convert && isSameFile(name, path))?.format;
  if (format === undefined) return sink;

  const refuse = (loss: string) => new UsageError(`${path} is also an input, and ${loss}`, "write to another file");
  if (!formatNamed(format).records) throw refuse(`${format.toUpperCase()} cannot be written`);
  const raw = readReplacedHead(path, MIB);
  const wide = wideEncodingOf(raw);
  const head = wide?.startsWith("utf-16") ? Buffer.from(new TextDecoder(wide, { ignoreBOM: true }).decode(raw)) : raw;
  const text = withoutByteOrderMark(head);
  const layout = findLayout(text, true, { delimiter, isTsv: format === "tsv" });
  if (!layout) return sink;
  if (layout.titles.length > 0 || layout.hasSeparatorLine) throw refuse("the lines above its header would be dropped");
  const { separator, options } = layout.dialect;
  const written = sink.format ?? (options & CsvOption.Escapes ? "tsv" : "csv");
  return {
    ...sink,
    format: written,
    delimiter: sink.delimiter ?? (written === "csv" ? separator : undefined),
    // A mark that the file has is kept anyway.
    hasBom: sink.hasBom && text.length === head.length,
    // A cell that the file holds, such as the phone number +1 555 0100, must not change.
    escapesFormulas: sink.escapesFormulas && sources.length > 1,
  };
}
