import { Failure } from "../../src/base/failure";
import { Flow } from "../../src/base/flow";
import { bytes } from "../../src/kernel/heap";
import { NameIndex } from "../../src/kernel/name-index";
import { Framer } from "../../src/scan/framer";

const GRAMMARS = { auto: "sequence", ndjson: "lines", json: "document" };
const names = new NameIndex();
names.slotFor(["a", "b"]);

/** All that the framer makes of `input` when it arrives in chunks of one size. */
export function frame(
  input,
  { chunkSize = Infinity, format = "auto", lenient = false, strict = false, route = undefined } = {},
) {
  const data = Buffer.from(input);
  const seen = { records: [], lines: [], badLines: [], warnings: [], failure: undefined };
  const listener = {
    firstValue() {},
    number: () => 0,
    records: (batch) =>
      batch.each(({ start, end, line }) => {
        seen.records.push(bytes.toString("utf8", start, end));
        seen.lines.push(line);
        return Flow.More;
      }),
    badLine: (describe) => seen.badLines.push(describe()),
    strayByte: (message) => seen.warnings.push(message),
  };
  const origin = { number: 1, name: "in", label: "in", placesAreOffsets: false };
  const framer = new Framer(origin, { grammar: GRAMMARS[format], lenient, strict, names, route }, listener);
  const { window } = framer;
  try {
    for (let at = 0; at < data.length; at += chunkSize) {
      const chunk = data.subarray(at, at + chunkSize);
      window.reserve(chunk.length);
      bytes.set(chunk, window.end);
      window.commit(chunk.length);
      framer.advance();
    }
    window.finish();
    framer.advance();
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
    seen.failure = error.detail;
  }
  const hasValues = framer.counts.values > 0;
  framer.release();
  return { ...seen, isValid: hasValues && !seen.failure && seen.badLines.length === 0 && seen.warnings.length === 0 };
}
