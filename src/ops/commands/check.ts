import { UsageError } from "../../base/failure";
import { Flow } from "../../base/flow";
import type { JsonRecord } from "../../json/record";
import { Count } from "../../merging/count";
import { together } from "../../merging/together";
import { watchForErrorBody } from "../../query/findings/error-body";
import type { Result } from "../../results/result";
import { isRuleKind, Rule, type RuleSpec } from "../checks/rule";
import { readRulesFile } from "../checks/rules-file";
import { type Context, defineCommand } from "../command";
import { QUIET } from "../operands";

export const check = defineCommand({
  name: "check",
  summary: "Run many rules over the records in one pass, and report each",
  details: "Each condition is a rule of its own, and so is each of the options below.",
  examples: [
    "jsontool check -p active -w 'age>=18' --unique id users.json",
    "jsontool check --rules rules.yaml -o junit users.json",
  ],
  flags: [
    { name: "unique", value: "KEYS", help: "no two records share these keys" },
    { name: "sorted", value: "KEYS", help: "the records are in this order, as sortBy gives it" },
    { name: "schema", value: "FILE", help: "each record fits this JSON Schema" },
    { name: "ref", value: "URL=DIR", help: "find the schemas whose URLs start with URL in this folder" },
    { name: "min-records", value: "N", help: "there are at least this many records" },
    { name: "max-records", value: "N", help: "there are at most this many records" },
    { name: "rules", value: "FILE", help: "read rules from a YAML or JSON file" },
    QUIET,
  ],
  memory: "keys",
  conditions: "rules",
  gives: "report",
  start(context) {
    const rules = ruleSpecs(context).map((spec) => new Rule(spec, context));
    context.scope.watch(watchForErrorBody(rules.flatMap(({ paths }) => paths)));
    const records = new Count();
    const common = {
      push(record: JsonRecord) {
        records.value++;
        for (let index = 0; index < rules.length; index++) rules[index].apply(record);
        return Flow.More;
      },
      result(): Result {
        const lacksRecords = records.value === 0 && !context.inputFacts().allowsEmpty;
        const all = lacksRecords ? [...rules, new Rule({ kind: "min-records", text: "1" }, context)] : rules;
        const results = all.map((rule) => rule.result());
        const ok = results.every(({ failed, isWarning }) => failed === 0 || isWarning);
        return { kind: "report", report: { ok, records: records.value, results }, isFalse: !ok };
      },
    };
    if (rules.some((rule) => rule.needsOrder)) return { ...common, kind: "sequence" };
    return { ...common, kind: "fold", state: together([records, ...rules.map((rule) => rule.failures)]) };
  },
});

function ruleSpecs({ args, readText }: Context): RuleSpec[] {
  if (args.has("any"))
    throw new UsageError("check has no --any: each condition is a rule", "for a choice, write -w role=a,b");
  const specs = args.options.flatMap(({ name, value }): RuleSpec[] => {
    if (name === "rules") return readRulesFile(value, readText(value));
    return isRuleKind(name) ? [{ kind: name, text: value }] : [];
  });
  if (specs.length > 0) return specs;
  throw new UsageError("check has no rules", "give some, as in: check -w 'age>=18' --unique id, or --rules FILE");
}
