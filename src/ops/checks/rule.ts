import { dirname, isAbsolute, join } from "node:path";
import { Failure } from "../../base/failure";
import { requireInteger } from "../../base/units";
import { counted } from "../../base/wording";
import type { JsonRecord } from "../../json/record";
import { Tally } from "../../merging/tally";
import type { Condition } from "../../query/conditions/condition";
import { CONDITION_KINDS, compileCondition } from "../../query/conditions/predicate";
import { whereCondition } from "../../query/conditions/where";
import type { NamedPath } from "../../query/findings/error-body";
import type { Example, RuleResult } from "../../results/report";
import type { Context } from "../command";
import type { Examiner } from "./examiner";
import { sortedExaminer, uniqueExaminer } from "./keys";
import { referenceExaminer } from "./reference";
import { schemaExaminer } from "./schema/index";

export const RULE_KINDS = [
  ...CONDITION_KINDS,
  "unique",
  "sorted",
  "schema",
  "in",
  "min-records",
  "max-records",
] as const;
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
  /** Where it stands in a rules file. */
  readonly source?: { readonly file: string; readonly place: string };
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

  async prepare(): Promise<void> {
    await this.examiner.prepare?.().catch((error: unknown) => Promise.reject(this.placed(error)));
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
  const locate = (file: string) =>
    !source || isAbsolute(file) || /^https?:/i.test(file) ? file : join(dirname(source.file), file);
  switch (kind) {
    case "unique":
      return uniqueExaminer(text, context.scope);
    case "sorted":
      return sortedExaminer(text, context.scope);
    case "schema":
      return schemaExaminer(locate(text), context);
    case "in":
      return referenceExaminer(text, locate, context);
    case "min-records":
      return countExaminer(requireInteger(text, kind, 0), Infinity);
    case "max-records":
      return countExaminer(0, requireInteger(text, kind, 0));
    default: {
      const condition = compileCondition({ kind, text }, context.scope, "every");
      return {
        paths: condition.paths,
        passes: (record) => condition.holds(record),
        explain: () => condition.evidence(),
      };
    }
  }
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
