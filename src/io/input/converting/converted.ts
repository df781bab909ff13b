import { Failure, type Message, type Reporter } from "../../../base/failure";
import { readingOf } from "../../formats";
import { labelOf } from "../sources/names";
import type { InputSpec, Source } from "../sources/source";
import type { Pieces } from "../streams/pieces";
import type { ConversionSetup } from "./conversion";
import { lookForJson } from "./really-json";

/** The text of a source as JSON. */
export interface Converted {
  /** Without its format, if it has turned out to be JSON. */
  readonly source: Source;
  readonly pieces: Pieces;
  /** Call it once the source has been read to its end. */
  tellRemarks(): void;
}

export async function converted(source: Source, text: Pieces, spec: InputSpec, reporter: Reporter): Promise<Converted> {
  const { convert } = readingOf(source.format);
  if (!convert) return { source, pieces: text, tellRemarks() {} };
  const { isJson, all } = source.mayBeJson ? await lookForJson(text) : { isJson: false, all: text };
  if (isJson) return { source: { ...source, format: undefined }, pieces: all, tellRemarks() {} };

  if (spec.last !== undefined) {
    throw new Failure(`--last reads only JSON, and this is ${source.format}`, {
      hint: `start with takeRight ${spec.last}`,
    });
  }

  const remarks: ["advise" | "warn", Message][] = [];
  const setup: ConversionSetup = {
    label: labelOf(source.name),
    delimiter: spec.delimiter,
    infers: spec.infers ?? false,
    isWhole: spec.isWhole ?? false,
    reporter,
    remark: (severity, message) => remarks.push([severity, message]),
  };
  return {
    source,
    pieces: convert(all, setup),
    tellRemarks() {
      for (const [severity, message] of remarks) reporter[severity](message);
    },
  };
}
