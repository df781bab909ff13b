import { Failure } from "../../base/failure";
import { Flow } from "../../base/flow";
import type { Batch } from "../../json/batch";
import type { JsonRecord } from "../../json/record";
import { Count, together } from "../../merging/mergeable";
import { watchForErrorBody } from "../../query/findings/error-body";
import type { Result } from "../../results/result";
import { KnownFailures } from "../checks/baseline";
import { Rule } from "../checks/rule";
import { Score, type Scoring, validityResult } from "../checks/score";
import { type Context, defineCommand, type Operator } from "../command";
import { LABEL, labelling } from "../naming";
import { QUIET } from "../operands";

const EXAMPLES_KEPT = 10;

export const check = defineCommand({
  name: "check",
  summary: "Run many rules over the records in one pass, and report each",
  details:
    "Each condition is a rule, as are --whole and the options from --unique to --max-records. " +
    "With no rule, it reads jsontool.yaml in the current folder.",
  examples: [
    "jsontool check -p active -w 'age>=18' --unique id --label name users.json",
    "jsontool check --whole --no-duplicate-keys '*.json'",
    "jsontool check --rules rules.yaml -o junit users.json",
    "jsontool check",
  ],
  flags: [
    { name: "unique", value: "KEYS", help: "no two records share these keys" },
    { name: "sorted", value: "KEYS", help: "the records are in this order, as sortBy gives it" },
    { name: "schema", value: "FILE", help: "each record fits this JSON Schema" },
    { name: "no-duplicate-keys", help: "no object has a name twice, at any depth" },
    { name: "min-records", value: "N", help: "there are at least this many records" },
    { name: "max-records", value: "N", help: "there are at most this many records" },
    { name: "rules", value: "FILE", help: "read rules from a YAML or JSON file" },
    { name: "ref", value: "URL=DIR", help: "find the schemas whose URLs start with URL in this folder" },
    LABEL,
    { name: "all", help: "list every failure, and not only the first ten of each rule" },
    { name: "baseline", value: "FILE", help: "the failures in this file are known, and do not fail the check" },
    { name: "update-baseline", help: "write today's failures to the baseline, and exit with 0" },
    QUIET,
  ],
  memory: "keys",
  conditions: "rules",
  gives: "report",
  start,
});

function start(context: Context): Operator {
  const { args, scope, checklist = { rules: [] } } = context;
  const rules = checklist.rules.map((spec) => new Rule(spec, context));
  scope.watch(watchForErrorBody(rules.flatMap(({ examiner }) => examiner.paths ?? [])));
  const labelOf = labelling(checklist.label, scope);
  const known = checklist.baseline && new KnownFailures(checklist.baseline, checklist.name, labelOf);
  const examples = args.has("all") ? Infinity : EXAMPLES_KEPT;
  const scoring: Scoring = { check: checklist.name, labelOf, known, examples };
  const scores = rules.map((rule) => new Score(rule, scoring));
  const records = new Count();
  const addTo = (open: readonly Score[]) => (record: JsonRecord) => {
    for (let index = 0; index < open.length; index++) open[index].add(record);
    return Flow.More;
  };
  const pushBatch = (batch: Batch) => {
    records.value += batch.size;
    const open = scores.filter((score) => !score.addIfAllPass(batch));
    return open.length === 0 ? Flow.More : scope.cursor.forEach(batch, addTo(open));
  };
  const result = () => report(context, scores, scoring, records.value);
  if (rules.some(({ examiner }) => examiner.needsOrder)) return { kind: "sequence", pushKeyed: pushBatch, result };
  const states = [records, ...scores.map(({ state }) => state), ...(known ? [known] : [])];
  return { kind: "fold", pushBatch, result, state: together(states) };
}

function report(context: Context, scores: readonly Score[], scoring: Scoring, records: number): Result {
  const { invalidSources, allowsEmpty } = context.inputFacts();
  const lacksRecords = records === 0 && !allowsEmpty && !invalidSources?.length;
  if (lacksRecords && context.checklist?.baseline?.isUpdated) {
    const hint = "if that is fine, say so with --allow-empty";
    throw new Failure("there are no records, so the baseline was not written", { hint });
  }
  const added = lacksRecords ? [new Score(new Rule({ kind: "min-records", text: "1" }, context), scoring)] : [];
  const results = [
    ...(invalidSources ? [validityResult(invalidSources, scoring)] : []),
    ...[...scores, ...added].map((score) => score.result(records > 0)),
  ];
  const ok = results.every(({ outcome }) => outcome !== "fail");
  const warnings = context.reporter.warnings ?? [];
  return { kind: "report", report: { ok, records, results, warnings, known: scoring.known?.used }, isFalse: !ok };
}
