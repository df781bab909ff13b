// Version 1 of the rules file, which docs/checks.md describes. Users commit it, so whatever it reads today it must
// always read.

import { Failure } from "../../base/failure";
import { loadYaml } from "../../base/libraries";
import { suggestChoice } from "../../base/spelling";
import { sourceOf } from "../../json/value";
import { Builder } from "../../kernel/builder";
import { appendJavaScript } from "../../query/javascript/values";
import { isRuleKind, RULE_KINDS, type RuleKind, type RuleSpec } from "./rule";
import { parseYamlFile, type YamlFile } from "./yaml-file";

const VERSION = 1n;
const KINDS = RULE_KINDS.filter((kind) => kind !== "fn");
const ENTRY_KEYS = [...KINDS, "name", "when", "severity"];

interface Field {
  readonly node: unknown;
  readonly value: unknown;
  readonly place: string;
}

export function readRulesFile(file: string, text: string): RuleSpec[] {
  const yaml = parseYamlFile(file, text, true);
  const top = fieldsOf(yaml, yaml.document.contents, ["rules", "version"], "a rules file holds rules:, a list");
  const version = top.get("version");
  if (version && version.value !== VERSION) {
    throw new Failure(`this release reads version ${VERSION} of the rules file, not ${version.value}`, {
      place: version.place,
    });
  }
  const rules = top.get("rules");
  if (!rules || !loadYaml().isSeq(rules.node) || rules.node.items.length === 0) {
    throw new Failure("a rules file holds rules:, a list of at least one rule", {
      place: rules?.place ?? yaml.placeAt(0),
    });
  }
  return rules.node.items.map((entry) => readRule(yaml, file, entry));
}

function placeOf(yaml: YamlFile, node: unknown): string {
  return yaml.placeAt((loadYaml().isNode(node) && node.range?.[0]) || 0);
}

function fieldsOf(yaml: YamlFile, node: unknown, allowed: readonly string[], expectation: string): Map<string, Field> {
  const { isAlias, isMap, isNode } = loadYaml();
  const map = isAlias(node) ? node.resolve(yaml.document) : node;
  if (!isMap(map)) throw new Failure(expectation, { place: placeOf(yaml, node) });
  const fields = new Map<string, Field>();
  for (const { key, value } of map.items) {
    const [name, place] = [String(key), placeOf(yaml, key)];
    if (!allowed.includes(name)) {
      const hint =
        name === "fn" ? "a rules file can hold no code; give --fn on the command line" : suggestChoice(name, allowed);
      throw new Failure(`unknown key ${name}`, { place, hint });
    }
    fields.set(name, { node: value, value: isNode(value) ? yaml.dataOf(value) : null, place });
  }
  return fields;
}

function readRule(yaml: YamlFile, file: string, entry: unknown): RuleSpec {
  const fields = fieldsOf(yaml, entry, ENTRY_KEYS, "a rule is a mapping, such as where: age>=18");
  const tests = [...fields].flatMap(([kind, field]) => (isRuleKind(kind) ? [{ kind, field }] : []));
  if (tests.length !== 1) {
    const hint = tests.length === 0 ? `give it one of ${KINDS.join(", ")}` : "make each its own entry, with its own -";
    throw new Failure(`a rule needs exactly one test, and this has ${tests.length}`, {
      place: placeOf(yaml, entry),
      hint,
    });
  }
  const optional = (key: string) => {
    const field = fields.get(key);
    return field && scalarText(key, field);
  };
  const severity = optional("severity") ?? "error";
  if (severity !== "error" && severity !== "warn") {
    throw new Failure(`severity is error or warn, not ${severity}`, { place: fields.get("severity")?.place });
  }
  const [{ kind, field }] = tests;
  return {
    kind,
    text: testText(kind, field),
    name: optional("name"),
    when: optional("when"),
    isWarning: severity === "warn",
    source: { file, place: field.place },
  };
}

/** The test as it would be written on the command line. */
function testText(kind: RuleKind, field: Field): string {
  const { value } = field;
  if (kind === "match" && typeof value === "object" && value !== null) {
    const json = new Builder();
    appendJavaScript(json, value);
    return sourceOf(json.seal());
  }
  if ((kind === "unique" || kind === "sorted") && Array.isArray(value)) {
    return value.map((item: unknown) => scalarText(kind, { ...field, value: item })).join(",");
  }
  return scalarText(kind, field);
}

function scalarText(key: string, { value, place }: Field): string {
  if (typeof value !== "object") return String(value);
  throw new Failure(`${key} needs one line of text`, { place, hint: "put it in quotes if it starts with [, { or #" });
}
