import type { Document, Node } from "yaml";
import { causeOf, Failure } from "../../base/failure";
import { loadYaml } from "../../base/libraries";
import { YamlText } from "../../json/yaml/documents";

/** What an alias repeats is made anew as data, and `[[…]]` then takes this many bytes for each character. */
const REPEAT_COST = 100;

export interface YamlFile {
  /** It holds no aliases and no merge keys: what they stand for is in their place. */
  readonly document: Document;
  /** The `file:line:column` of an offset in the text. */
  placeAt(offset: number): string;
  /** The data of a node, or of the whole document. */
  dataOf(node?: Node): unknown;
}

/** Parses YAML, and so also JSON. Tags that would make anything but plain data are errors. */
export function parseYamlFile(file: string, text: string, intAsBigInt: boolean): YamlFile {
  const yaml = new YamlText(file, text);
  const { placeAt } = yaml;
  const [document = new (loadYaml().Document)(), second] = yaml.documents({ intAsBigInt, repeatCost: REPEAT_COST });
  if (second) {
    const place = placeAt(second.range?.[0] ?? 0);
    throw new Failure("a second YAML document starts here, but only one is read", { place });
  }
  if (document.warnings.length > 0) throw yaml.explain(document.warnings[0]);
  const dataOf = (node?: Node): unknown => {
    try {
      return node ? node.toJS(document) : document.toJS();
    } catch (error) {
      throw new Failure(causeOf(error), { place: placeAt(node?.range?.[0] ?? 0) });
    }
  };
  return { document, placeAt, dataOf };
}
