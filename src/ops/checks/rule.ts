import { Failure } from "../../base/failure";
import { requireInteger } from "../../base/units";
import { counted } from "../../base/wording";
import type { JsonRecord } from "../../json/record";
import { Tally } from "../../merging/tally";
import type { Condition } from "../../query/conditions/condition";
import { membershipCondition } from "../../query/conditions/membership";
import { CONDITION_KINDS, compileCondition } from "../../query/conditions/predicate";
import { whereCondition } from "../../query/conditions/where";
import type { NamedPath } from "../../query/findings/error-body";
import { locate, type RuleSource } from "../../query/second-input";
import type { Example, RuleResult } from "../../results/report";
import type { Context } from "../command";
import type { Examiner } from "./examiner";
import { sortedExaminer, uniqueExaminer } from "./keys";
import { schemaExaminer } from "./schema/index";

export const RULE_KINDS = [...CONDITION_KINDS, "unique", "sorted", "schema", "min-records", "max-records"] as const;
export type RuleKind = (typeof RULE_KINDS)[number];

export function isRuleKind(name: string): name is RuleKind {
  return RULE_KINDS.some((kind) => kind === name);
}

export interface RuleSpec {
  readonly kind: RuleKind;
  readonly text: string;
  readonly name?: string;
  readonly when?: string;
  readonly isWarning?: boolean;
  readonly source?: RuleSource;
}

const EXAMPLES_KEPT = 10;

export class Rule {
  readonly failures = new Tally(EXAMPLES_KEPT);
  private readonly examiner: Examiner;
  private readonly when: Condition | undefined;
  private readonly examples: Example[] = [];

  constructor(
    private readonly spec: RuleSpec,
    context: Context,
  ) {
    const compile = () => ({
      when: spec.when === undefined ? undefined : whereCondition(spec.when, context.scope, "some"),
      examiner: examinerFor(spec, context),
    });
    try {
      ({ when: this.when, examiner: this.examiner } = spec.source
        ? context.scope.withoutEnvironment(compile)
        : compile());
    } catch (error) {
      throw this.placed(error);
    }
  }

  get paths(): readonly NamedPath[] {
    return this.examiner.paths ?? [];
  }

  get needsOrder(): boolean {
    return this.examiner.needsOrder ?? false;
  }

  apply(record: JsonRecord): void {
    if ((this.when && !this.when.holds(record)) || this.examiner.passes(record)) return;
    if (!this.failures.add()) return;
    const { place, index, line } = record;
    const origin = record.isComputed ? undefined : record.origin;
    this.examples.push({ message: this.examiner.explain(record), record: { place, index, origin, line } });
  }

  result(): RuleResult {
    const { kind, text, name = `${kind} ${text}`, isWarning = false } = this.spec;
    const message = this.examiner.conclude?.();
    if (message === undefined) return { name, isWarning, failed: this.failures.count, examples: this.examples };
    return { name, isWarning, failed: 1, examples: [{ message }] };
  }

  /** Gives a fault in this rule the rule's place in its file. */
  private placed(error: unknown): unknown {
    const { source } = this.spec;
    if (!source || !(error instanceof Failure) || error.detail.place) return error;
    return Failure.from({ ...error.detail, place: source.place });
  }
}

function examinerFor({ kind, text, source }: RuleSpec, context: Context): Examiner {
  switch (kind) {
    case "unique":
      return uniqueExaminer(text, context.scope);
    case "sorted":
      return sortedExaminer(text, context.scope);
    case "schema":
      return schemaExaminer(locate(text, source), context);
    case "in":
      return conditionExaminer(membershipCondition({ kind, text, source }, context.scope, "every", true));
    case "min-records":
      return countExaminer(requireInteger(text, kind, 0), Infinity);
    case "max-records":
      return countExaminer(0, requireInteger(text, kind, 0));
    default:
      return conditionExaminer(compileCondition({ kind, text, source }, context.scope, "every"));
  }
}

function conditionExaminer(condition: Condition): Examiner {
  return { paths: condition.paths, passes: (record) => condition.holds(record), explain: () => condition.evidence() };
}

function countExaminer(least: number, most: number): Examiner {
  let count = 0;
  return {
    needsOrder: true,
    passes: () => ++count <= most,
    explain: () => `record ${count} is past the limit of ${most}`,
    conclude: () =>
      count < least ? `found ${counted(count, "record")}, but at least ${least} must be there` : undefined,
  };
}
