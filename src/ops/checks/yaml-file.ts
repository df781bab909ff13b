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

// Reads the keys of a YAML mapping as values of a given type, with the place of whatever is wrong.

export interface Field {
  readonly key: string;
  readonly node: unknown;
  readonly value: unknown;
  readonly place: string;
}

export class Fields {
  readonly place: string;
  readonly all: readonly Field[];

  /** `expectation` is the message for a node that is no mapping. */
  constructor(yaml: YamlFile, node: unknown, expectation: string) {
    const { isMap, isNode } = loadYaml();
    this.place = placeOfNode(yaml, node);
    if (!isMap(node)) throw new Failure(expectation, { place: this.place });
    this.all = node.items.map(({ key, value }) => ({
      key: String(key),
      node: value,
      value: isNode(value) ? yaml.dataOf(value) : null,
      place: placeOfNode(yaml, key),
    }));
  }

  allowOnly(keys: readonly string[], hintFor: (key: string) => string): void {
    const stranger = this.all.find(({ key }) => !keys.includes(key));
    if (stranger)
      throw new Failure(`unknown key ${stranger.key}`, { place: stranger.place, hint: hintFor(stranger.key) });
  }

  get(key: string): Field | undefined {
    return this.all.find((field) => field.key === key);
  }

  text(key: string): string | undefined {
    const field = this.get(key);
    return field && fieldText(field);
  }

  /** `expectation` completes a sentence that starts with the key. */
  matching(key: string, pattern: RegExp, expectation: string): string | undefined {
    const text = this.text(key);
    if (text === undefined || pattern.test(text)) return text;
    throw new Failure(`${key} is ${expectation}, not ${text}`, { place: this.get(key)?.place });
  }

  isTrue(key: string): boolean {
    return this.matching(key, /^(true|false)$/, "true or false") === "true";
  }

  /** The nodes of a list that must not be empty. */
  items(key: string, expectation: string): unknown[] {
    const field = this.get(key);
    if (field && loadYaml().isSeq(field.node) && field.node.items.length > 0) return field.node.items;
    throw new Failure(expectation, { place: field?.place ?? this.place });
  }
}

export function fieldText({ key, value, place }: Field): string {
  if (typeof value !== "object") return String(value);
  throw new Failure(`${key} needs one line of text`, { place, hint: "put it in quotes if it starts with [, { or #" });
}

/** One text, or a list of them. */
export function fieldTexts(field: Field): string[] {
  const values: unknown[] = Array.isArray(field.value) ? field.value : [field.value];
  return values.map((value) => fieldText({ ...field, value }));
}

export function placeOfNode(yaml: YamlFile, node: unknown): string {
  return yaml.placeAt((loadYaml().isNode(node) && node.range?.[0]) || 0);
}
