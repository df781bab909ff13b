import type { Document } from "yaml";
import { Failure } from "../../base/failure";
import { loadYaml } from "../../base/libraries";

export interface YamlFile {
  readonly document: Document;
  /** The `file:line:column` of an offset in the text. */
  placeAt(offset: number): string;
}

/** Parses YAML, and so also JSON. Tags that would make anything but plain data are errors. */
export function parseYamlFile(file: string, text: string, intAsBigInt: boolean): YamlFile {
  const { LineCounter, parseDocument } = loadYaml();
  const lineCounter = new LineCounter();
  const document = parseDocument(text, { lineCounter, intAsBigInt, prettyErrors: false, resolveKnownTags: false });
  const placeAt = (offset: number) => {
    const { line, col } = lineCounter.linePos(offset);
    return `${file}:${line}:${col}`;
  };
  const [fault] = [...document.errors, ...document.warnings];
  if (fault) throw new Failure(fault.message, { place: placeAt(fault.pos[0]) });
  return { document, placeAt };
}
