import { UsageError } from "../../base/failure";
import { loadZlib } from "../../base/libraries";
import { KIB, MIB } from "../../base/units";
import { CsvOption } from "../../kernel/csv-layout";
import { formatNamed, isConverted } from "../formats";
import { withoutByteOrderMark } from "../input/converting/conversion";
import { findLayout } from "../input/converting/csv/convert";
import { isGzip } from "../input/decoding/gzip";
import { wideEncodingOf } from "../input/decoding/text";
import { isSameFile, readHead, unreadable } from "../input/sources/local";
import type { InputSpec } from "../input/sources/source";
import { isGzipName } from "./gzip";
import type { SinkSpec } from "./writer";

/** Deflate can pack a thousand bytes into one, so little of it is read. */
const COMPRESSED_HEAD_SIZE = 64 * KIB;

/** The first bytes of an input that is being replaced, without the compression that its replacement will have too. */
export function readReplacedHead(path: string, length: number): Buffer {
  const head = readHead(path, length);
  if (!isGzipName(path) || !isGzip(head)) return head;
  const { constants, gunzipSync } = loadZlib();
  try {
    const start = head.subarray(0, COMPRESSED_HEAD_SIZE);
    return gunzipSync(start, { finishFlush: constants.Z_SYNC_FLUSH }).subarray(0, length);
  } catch (error) {
    throw unreadable(path, error);
  }
}

// What --out does when its file is an input that is not JSON.

/** A CSV or TSV file that is replaced keeps its format and its separator, unless the options say otherwise. */
export function keepingDialect(sink: SinkSpec, { sources, cells }: InputSpec): SinkSpec {
  const { path } = sink;
  if (path === undefined) return sink;
  const format = sources.find(({ name, format }) => isConverted(format) && isSameFile(name, path))?.format;
  if (format === undefined) return sink;

  const refuse = (loss: string) => new UsageError(`${path} is also an input, and ${loss}`, "write to another file");
  if (format === "yaml") throw refuse("writing it anew would drop its comments, tags and anchors");
  if (!formatNamed(format).separator) throw refuse(`the format ${format} cannot be written`);
  const raw = readReplacedHead(path, MIB);
  const wide = wideEncodingOf(raw);
  const head = wide?.startsWith("utf-16") ? Buffer.from(new TextDecoder(wide, { ignoreBOM: true }).decode(raw)) : raw;
  const text = withoutByteOrderMark(head);
  const layout = findLayout(text, true, { ...cells, isTsv: format === "tsv" });
  if (!layout) return sink;
  if (layout.titles.length > 0 || layout.hasSeparatorLine) throw refuse("the lines above its header would be dropped");
  const { separator, options } = layout.dialect;
  const written = sink.format ?? (options & CsvOption.Escapes ? "tsv" : "csv");
  return {
    ...sink,
    format: written,
    delimiter: sink.delimiter ?? (written === "csv" ? separator : undefined),
    hasHeader: sink.hasHeader && cells?.names === undefined,
    // A mark that the file has is kept anyway.
    hasBom: sink.hasBom && text.length === head.length,
    // A cell that the file holds, such as the phone number +1 555 0100, must not change.
    escapesFormulas: sink.escapesFormulas && sources.length > 1,
  };
}
