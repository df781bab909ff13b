// A schema's file, brought into the heap, where its numbers stay exact and every name is an ordinary one.

import { Failure } from "../../../base/failure";
import { toJson } from "../../../base/javascript-values";
import { loadYaml } from "../../../base/libraries";
import { faultPosition, parseJson } from "../../../json/literal";
import { MISSING, type Value } from "../../../json/value";
import { codeFenceIn } from "../../../json/yaml/documents";
import { Builder } from "../../../kernel/builder";
import { bytes } from "../../../kernel/heap";
import { stepsTo } from "../../../query/paths/location";
import { parseYamlFile, type YamlFile } from "../yaml-file";

export interface SchemaDocument {
  readonly root: Value;
  /** The `file:line:column` of a value in it. */
  placeOf(value: Value): string;
}

export function parseDocument(file: string, text: string): SchemaDocument {
  return /\.ya?ml$/i.test(file) ? yamlDocument(parseYamlFile(file, text, true)) : jsonDocument(file, text);
}

function jsonDocument(file: string, text: string): SchemaDocument {
  const json = new Builder();
  const root = parseJson(text, json);
  if (root === MISSING) {
    const place = `${file}:${faultPosition(text)}`;
    throw codeFenceIn(file, text) ?? new Failure("the schema is not valid JSON", { place });
  }
  return {
    root,
    placeOf(value) {
      const lines = bytes.toString("utf8", json.start, value).split(/\r\n?|\n/);
      return `${file}:${lines.length}:${[...lines[lines.length - 1]].length + 1}`;
    },
  };
}

function yamlDocument({ document, dataOf, placeAt }: YamlFile): SchemaDocument {
  const root = new Builder().text(toJson(dataOf())).seal();
  return {
    root,
    placeOf(value) {
      const { isMap, isNode, isSeq } = loadYaml();
      let node: unknown = document.contents;
      for (const step of stepsTo(root, value)) {
        if (isSeq(node)) node = node.get(step, true);
        else if (isMap(node)) node = node.items.find(({ key }) => String(key) === step)?.value ?? node;
      }
      return placeAt((isNode(node) && node.range?.[0]) || 0);
    },
  };
}
