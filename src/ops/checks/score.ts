// Counts how a rule fares, and makes its part of the report.

import { allHints } from "../../base/failure";
import type { Batch } from "../../json/batch";
import type { JsonRecord } from "../../json/record";
import type { Mergeable } from "../../merging/mergeable";
import { Count, together } from "../../merging/mergeable";
import { speculate } from "../../merging/tally";
import { FALSE } from "../../query/batches/vector";
import type { RuleResult } from "../../results/report";
import type { InvalidSource } from "../../results/result";
import type { Labeller } from "../naming";
import type { KnownFailures } from "./baseline";
import { ExampleList } from "./examples";
import type { Rule } from "./rule";
import { ruleName } from "./spec";

/** What the rules of one checklist share. */
export interface Scoring {
  readonly check: string | undefined;
  readonly labelOf: Labeller;
  readonly known: KnownFailures | undefined;
  /** How many failures of each rule are described. */
  readonly examples: number;
}

export class Score {
  readonly state: Mergeable;
  private readonly applied = new Count();
  /** It is 0 until the rule has met a value. */
  private readonly tested = new Count();
  private readonly known = new Count();
  private readonly failures = new Count();
  private readonly examples: ExampleList;
  /** Rules without a name may differ only in their `when`, and a baseline must tell them apart. */
  private readonly nameInBaseline: string;

  constructor(
    private readonly rule: Rule,
    private readonly scoring: Scoring,
  ) {
    const { spec, examiner } = rule;
    this.nameInBaseline = spec.name ?? ruleName(spec) + (spec.when === undefined ? "" : ` when ${spec.when}`);
    this.examples = new ExampleList(scoring.examples);
    this.state = together([
      this.applied,
      this.tested,
      this.known,
      this.failures,
      this.examples,
      ...(examiner.state ? [examiner.state] : []),
    ]);
  }

  add(record: JsonRecord): void {
    const { rule } = this;
    if (!rule.appliesTo(record)) return;
    this.applied.value++;
    if (this.tested.value === 0 && rule.findsValueIn(record)) this.tested.value = 1;
    if (!rule.examiner.passes(record)) this.addFailure(record);
  }

  /** Adds a batch at once if all of it passes, and otherwise returns false and adds nothing. */
  addIfAllPass(batch: Batch): boolean {
    const { rule } = this;
    const { test } = rule.examiner;
    if (!test || rule.spec.when !== undefined || batch.size === 1) return false;
    if (this.tested.value === 0 && !rule.findsValueIn(batch.record(0))) return false;
    const allPass = () => (test(batch).test().subarray(0, batch.size).includes(FALSE) ? undefined : true);
    if (!speculate(allPass, false)) return false;
    this.applied.value += batch.size;
    this.tested.value ||= 1;
    return true;
  }

  result(hasRecords: boolean): RuleResult {
    const { spec, examiner } = this.rule;
    const { isWarning = false, maxFailures: limit } = spec;
    const [failed, known] = [this.failures.value, this.known.value];
    const common = { name: ruleName(spec), check: this.scoring.check, isWarning, known, limit };
    const broken = isWarning ? "warn" : "fail";
    const isUntested = !examiner.conclude && this.tested.value + failed + known === 0;
    const needsValue = isUntested && hasRecords && spec.ifUntested === "fail";
    const message = needsValue ? this.explainUntested() : examiner.conclude?.();
    if (message !== undefined)
      return { ...common, outcome: broken, unit: undefined, failed: 1, examples: [{ message }] };
    const outcome = isUntested ? "skip" : isWithin(limit, failed, this.applied.value) ? "ok" : broken;
    return { ...common, outcome, unit: "record", failed, examples: this.examples };
  }

  private addFailure(record: JsonRecord): void {
    const [{ known }, { examiner }] = [this.scoring, this.rule];
    const explain = known ? known.findNew(this.nameInBaseline, record, examiner) : () => examiner.explain(record);
    (explain ? this.failures : this.known).value++;
    if (explain && !this.examples.isFull) this.examples.add(record, explain(), this.scoring.labelOf(record));
  }

  private explainUntested(): string {
    const cause = this.applied.value === 0 ? `no record meets ${this.rule.spec.when}` : "no record has a value to test";
    return `${cause}; if that is fine, add optional: true`;
  }
}

function isWithin(limit: string | undefined, failed: number, records: number): boolean {
  if (!limit?.endsWith("%")) return failed <= Number(limit ?? 0);
  // In whole numbers, because 0.57 * 100 is less than 57.
  const [whole, fraction = ""] = limit.slice(0, -1).split(".");
  return BigInt(failed) * 10n ** BigInt(fraction.length + 2) <= BigInt(whole + fraction) * BigInt(records);
}

/** The rule that --whole adds: each input is exactly one document. */
export function validityResult(sources: readonly InvalidSource[], { check, known, examples }: Scoring): RuleResult {
  const name = "valid";
  const failures = sources.filter(({ origin }) => !known?.excusesFile(name, origin));
  return {
    ...{ name, check, outcome: failures.length > 0 ? "fail" : "ok", isWarning: false, unit: "file" },
    ...{ failed: failures.length, known: sources.length - failures.length, limit: undefined },
    examples: failures.slice(0, examples).map(({ origin, fault: { place = origin.label, text, hint } }) => {
      const line = Number.parseInt(place.slice(origin.label.length + 1), 10) || undefined;
      return { message: [text, ...allHints(hint)].join("; "), place, origin, line, valueLine: line };
    }),
  };
}
