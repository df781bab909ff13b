import { Failure, type Reporter } from "../base/failure";
import { Flow } from "../base/flow";
import { NO_COLOURS } from "../base/palette";
import type { JsonRecord } from "../json/record";
import { RowWriter } from "../json/row-writer";
import type { NameIndex } from "../kernel/name-index";
import type { Context, Destination, Operator } from "../ops/command";
import { Predicate } from "../query/conditions/predicate";
import type { Finding } from "../query/findings/finding";
import { StageScope } from "../query/stage-scope";
import { lastStage, type Stage } from "./plan";

/** The part of a command's context that is the same for all of them. */
export type Services = Omit<Context, "args" | "scope" | "predicate" | "emit" | "wanted" | "output">;

type Push = (record: JsonRecord) => Flow;

/** A command in a chain. */
class Link {
  readonly scope: StageScope;
  readonly operator: Operator;
  isSatisfied = false;
  private readonly chooses: Predicate | undefined;

  constructor(
    { command, args, conditions }: Stage,
    names: NameIndex,
    onward: Pick<Context, "emit" | "wanted" | "output">,
    services: Services,
  ) {
    this.scope = new StageScope(names, args.has("ignore-case"));
    const quantifier = command.conditions === "own, for all values" ? "every" : "some";
    const predicate = new Predicate(
      command.conditions === "rules" ? [] : conditions,
      this.scope,
      quantifier,
      args.has("any"),
    );
    this.chooses = command.conditions === undefined && predicate.isGiven ? predicate : undefined;
    this.operator = command.start({ ...services, ...onward, args, scope: this.scope, predicate });
  }

  readonly push: Push = (record) => {
    if (this.isSatisfied) return Flow.Enough;
    this.scope.observe(record);
    if (this.chooses !== undefined && !this.chooses.passes(record)) return Flow.More;
    const flow = this.operator.push(record);
    if (flow === Flow.Enough) this.isSatisfied = true;
    return flow;
  };
}

/** Where a command writes when another follows: its groups become rows, and the rows records. */
function rowsInto(push: Push): Destination {
  const ignore = () => {};
  const document = new RowWriter(push);
  return {
    format: "rows",
    layout: "rows",
    sortsKeys: false,
    palette: NO_COLOURS,
    document,
    line: ignore,
    heading: ignore,
    expectColumns: ignore,
  };
}

/** The commands of a run, each giving its records to the next. */
export class Pipeline {
  private readonly links: Link[] = [];
  private readonly reporter: Reporter;
  private readonly givesVerdict: boolean;

  constructor(
    stages: readonly Stage[],
    names: NameIndex,
    last: { emit: Push; output: Destination },
    services: Services,
  ) {
    this.reporter = services.reporter;
    this.givesVerdict = lastStage({ stages }).gives === "verdict";
    let onward = { ...last, wanted: Infinity };
    for (const stage of stages.toReversed()) {
      const link = new Link(stage, names, onward, services);
      const wanted = stage.conditions.length === 0 ? stage.command.appetite?.(stage.args) : undefined;
      onward = { emit: link.push, output: rowsInto(link.push), wanted: wanted ?? Infinity };
      this.links.unshift(link);
    }
  }

  get push(): Push {
    return this.links[0].push;
  }

  get firstOperator(): Operator {
    return this.links[0].operator;
  }

  get lastOperator(): Operator {
    return this.links[this.links.length - 1].operator;
  }

  async prepare(): Promise<void> {
    for (const { operator } of this.links) await operator.prepare?.();
  }

  /** Ends each command in turn, after its warnings. Returns false for the exit status 1. */
  finish(hasReadEverything: boolean, earlierFindings: readonly Finding[]): boolean {
    this.warn(earlierFindings);
    let holds = true;
    for (const { scope, operator, isSatisfied } of this.links) {
      this.warn(scope.findings(hasReadEverything && !isSatisfied));
      const result = operator.finish?.() ?? true;
      holds = this.givesVerdict ? result : holds && result;
    }
    return holds;
  }

  private warn(findings: readonly Finding[]): void {
    const slip = this.givesVerdict ? findings.find(({ literalSpelling }) => literalSpelling !== undefined) : undefined;
    for (const finding of findings) if (finding !== slip) this.reporter[finding.isNote ? "note" : "warn"](finding);
    if (!slip) return;
    throw new Failure(`${slip.text}, so there is no verdict`, {
      hint: `${slip.hint}\nif you mean it as it is, write ${slip.literalSpelling}`,
    });
  }
}
