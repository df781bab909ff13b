import type { Document, Node } from "yaml";
import { causeOf, Failure } from "../../base/failure";
import { loadYaml } from "../../base/libraries";

export interface YamlFile {
  readonly document: Document;
  /** The `file:line:column` of an offset in the text. */
  placeAt(offset: number): string;
  /** The data of a node, or of the whole document. */
  dataOf(node?: Node): unknown;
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
  const dataOf = (node?: Node): unknown => {
    try {
      return node ? node.toJS(document) : document.toJS();
    } catch (error) {
      throw new Failure(causeOf(error), { place: placeAt(node?.range?.[0] ?? 0) });
    }
  };
  return { document, placeAt, dataOf };
}
