// Versions 1 and 2 of the rules file, which docs/rules-file.md and rules.schema.json describe. Users commit it, so
// whatever it reads today it must always read.

import { Failure } from "../../base/failure";
import { toJson } from "../../base/javascript-values";
import { javaScriptRoom, MORE_HEAP_HINT } from "../../base/resources";
import { suggestChoice } from "../../base/spelling";
import { KIB } from "../../base/units";
import { counted } from "../../base/wording";
import { locate } from "../../query/second-input";
import { isRuleKind, type RuleKind, type RuleSpec } from "./spec";
import { type Field, Fields, fieldText, fieldTexts, parseYamlFile, type YamlFile } from "./yaml-file";

const TESTS_1 = ["where", "not", "prop", "match", "unique", "sorted", "schema", "in", "min-records", "max-records"];
const ENTRY_1 = [...TESTS_1, "name", "when", "severity"];
export const ENTRY_KEYS = [...ENTRY_1, "expr", "every", "not-in", "no-duplicate-keys", "max-failures", "optional"];
export const SECTION_KEYS = ["rules", "files", "at", "whole", "label", "baseline"];

/** A value, and where the file gives it. */
export interface Placed<Value> {
  readonly value: Value;
  readonly place?: string;
}

/** The names of files in it are relative to the current folder. */
export interface Section {
  readonly name?: string;
  readonly rules: readonly RuleSpec[];
  readonly files?: Placed<readonly string[]>;
  readonly at?: Placed<string>;
  readonly whole?: boolean;
  readonly label?: Placed<string>;
  readonly baseline?: Placed<string>;
}

/** About the most bytes of V8's heap that a rule takes once it has been compiled. */
const RULE_COST = 8 * KIB;

export function readRulesFile(file: string, text: string): Section[] {
  const sections = new RulesFile(file, parseYamlFile(file, text, true)).sections();
  const count = sections.reduce((most, { rules }) => Math.max(most, rules.length), 0);
  if (count * RULE_COST <= javaScriptRoom()) return sections;
  throw new Failure(`${counted(count, "rule")} do not fit in the memory that Node has for them`, {
    place: file,
    hint: MORE_HEAP_HINT,
  });
}

class RulesFile {
  private readonly top: Fields;
  private readonly isVersion1: boolean;

  constructor(
    private readonly file: string,
    private readonly yaml: YamlFile,
  ) {
    this.top = new Fields(yaml, yaml.document.contents, "a rules file holds rules:, a list");
    const { value = 1n, place } = this.top.get("version") ?? {};
    if (value !== 1n && value !== 2n)
      throw new Failure(`this release reads versions 1 and 2 of the rules file, not ${value}`, { place });
    this.isVersion1 = value === 1n;
  }

  sections(): Section[] {
    const { top } = this;
    this.allowOnly(top, ["version", "checks", ...SECTION_KEYS], ["version", "rules"]);
    if (!top.get("checks")) return [this.section(top)];
    top.allowOnly(["version", "checks"], (key) => `beside checks:, each check has its own ${key}`);
    const names = new Set<string>();
    return top.items("checks", "checks is a list of at least one check").map((node) => {
      const fields = new Fields(this.yaml, node, "a check is a mapping with name, files and rules");
      this.allowOnly(fields, ["name", ...SECTION_KEYS], []);
      const name = fields.text("name");
      if (!name) throw new Failure("a check needs a name", { place: fields.place });
      if (names.has(name)) throw new Failure(`two checks have the name ${name}`, { place: fields.get("name")?.place });
      names.add(name);
      return { name, ...this.section(fields) };
    });
  }

  private section(fields: Fields): Section {
    const placed = <Value>(key: string, read: (field: Field) => Value) => {
      const field = fields.get(key);
      return field && { value: read(field), place: field.place };
    };
    const whole = fields.isTrue("whole");
    const needsRules = !whole || fields.get("rules");
    const entries = needsRules ? fields.items("rules", "a rules file holds rules:, a list of at least one rule") : [];
    return {
      rules: entries.map((entry) => this.rule(entry)),
      files: placed("files", (field) => this.files(field)),
      at: placed("at", fieldText),
      whole,
      label: placed("label", fieldText),
      baseline: placed("baseline", (field) => locate(fieldText(field), { file: this.file })),
    };
  }

  private files(field: Field): string[] {
    const names = fieldTexts(field);
    if (names.length > 0 && !names.includes("")) return names.map((name) => locate(name, { file: this.file }));
    throw new Failure("files needs at least one name, and none that is empty", { place: field.place });
  }

  private rule(entry: unknown): RuleSpec {
    const fields = new Fields(this.yaml, entry, "a rule is a mapping, such as where: age>=18");
    this.allowOnly(fields, ENTRY_KEYS, ENTRY_1);
    const tests = fields.all.flatMap((field) => (isRuleKind(field.key) ? [{ kind: field.key, field }] : []));
    if (tests.length !== 1) {
      const kinds = (this.isVersion1 ? ENTRY_1 : ENTRY_KEYS).filter(isRuleKind).join(", ");
      const hint = tests.length === 0 ? `give it one of ${kinds}` : "make each its own entry, with its own -";
      throw new Failure(`a rule needs exactly one test, and this has ${tests.length}`, { place: fields.place, hint });
    }
    const [{ kind, field }] = tests;
    fields.matching("no-duplicate-keys", /^true$/, "true");
    const ifUntested = fields.isTrue("optional") ? "skip quietly" : "fail";
    return {
      kind,
      text: testText(kind, field),
      name: fields.text("name"),
      when: fields.text("when"),
      isWarning: fields.matching("severity", /^(error|warn)$/, "error or warn") === "warn",
      maxFailures: fields.matching("max-failures", /^\d+((\.\d+)?%)?$/, "a whole number or a share, as 10 or 1%"),
      ifUntested: this.isVersion1 ? undefined : ifUntested,
      source: { file: this.file, place: field.place },
    };
  }

  private allowOnly(fields: Fields, keys: readonly string[], keysOfVersion1: readonly string[]): void {
    const allowed = this.isVersion1 ? keysOfVersion1 : keys;
    fields.allowOnly(allowed, (key) => {
      if (key === "fn") return "a rules file can hold no code; give --fn on the command line";
      return keys.includes(key) ? "it needs version: 2 at the top of the file" : suggestChoice(key, allowed);
    });
  }
}

/** The test as it would be written on the command line. */
function testText(kind: RuleKind, field: Field): string {
  if (kind === "no-duplicate-keys") return "";
  if (kind === "unique" || kind === "sorted") return fieldTexts(field).join(",");
  if (kind !== "match" || typeof field.value !== "object" || field.value === null) return fieldText(field);
  return toJson(field.value);
}
