import { UnreadableInput } from "../../base/failure";
import { Flow } from "../../base/flow";
import type { JsonRecord } from "../../json/record";
import { NameIndex } from "../../kernel/name-index";
import type { Finding } from "../../query/findings/finding";
import { levelFilter, TimeWindow } from "../../query/logs/filter";
import { CollectionFinder } from "../../query/paths/route";
import { StageScope } from "../../query/stage-scope";
import type { Pipeline } from "../../run/pipeline";
import { lastStage, type Plan } from "../../run/plan";
import { InputCensus } from "../../scan/contract";
import { BadLines } from "./bad-lines";
import { canFollow, follow } from "./follow";
import { type Narrowing, narrowToSearch, narrowToTimes } from "./narrowing";
import { Reader, type ReaderSetup } from "./reader";
import { TemporaryFailure } from "./url";

export type InputServices = Pick<
  ReaderSetup,
  "census" | "reporter" | "pacer" | "networkSignal" | "tuning" | "onComment"
>;

/** All that happens before the first command: the inputs in order, --at, and the choice of log records. */
export class InputSide {
  /** How long a server asked to be left alone, in milliseconds. */
  retryAfter = 0;
  private readonly scope: StageScope;
  private readonly atScope: StageScope;
  private readonly finder: CollectionFinder | undefined;
  private readonly times: TimeWindow | undefined;
  private readonly hasLevel: ((record: JsonRecord) => boolean) | undefined;
  private readonly badLines: BadLines;
  private readonly givesVerdict: boolean;
  private unreadable = 0;

  constructor(
    private readonly plan: Plan,
    private readonly names: NameIndex,
    private readonly services: InputServices,
  ) {
    const { input, stages } = plan;
    const ignoreCase = stages[0].args.has("ignore-case");
    this.scope = new StageScope(names, false);
    this.atScope = new StageScope(undefined, ignoreCase);
    this.finder = input.at === undefined ? undefined : new CollectionFinder(this.atScope.optionalPath(input.at));
    const hasTimes = input.since !== undefined || input.until !== undefined;
    this.times = hasTimes ? new TimeWindow(input, this.scope, Date.now()) : undefined;
    this.hasLevel = input.level === undefined ? undefined : levelFilter(input.level, this.scope);
    this.givesVerdict = lastStage(plan).gives === "verdict";
    this.badLines = new BadLines(input.lenient ? "skip" : this.givesVerdict ? "stop" : "report", services.reporter);
  }

  /** Returns whether it read to the end. */
  async read(pipeline: Pipeline): Promise<boolean> {
    const { plan, services, badLines } = this;
    const framing = { strict: plan.strict, names: this.names, route: this.finder?.route };
    const [push, narrowing] = [this.choosing(pipeline.push), this.narrowing(pipeline)];
    const reader = new Reader({ ...plan, ...services, framing, badLines, narrowing, push });

    const followed: string[] = [];
    for (const name of plan.input.names) {
      try {
        if (plan.input.follow && canFollow(name, reader)) followed.push(name);
        else if ((await reader.read(name)) === Flow.Enough) return false;
      } catch (error) {
        if (error instanceof TemporaryFailure) this.retryAfter = error.notBefore;
        if (!(error instanceof UnreadableInput) || this.givesVerdict) throw error;
        services.reporter.error(error.detail);
        this.unreadable++;
      }
    }
    if (followed.length > 0) await follow(followed, reader, services.pacer, services.reporter);
    return followed.length === 0;
  }

  /** Reads another file that a command needs. Any fault in it ends the run. */
  async readAside(name: string, visit: (record: JsonRecord) => void): Promise<void> {
    const { plan, services } = this;
    const input = { ...plan.input, format: undefined, encoding: undefined, lenient: false, headers: [] };
    const framing = { strict: plan.strict, names: new NameIndex(), route: undefined };
    const push = (record: JsonRecord) => {
      visit(record);
      return Flow.More;
    };
    const badLines = new BadLines("stop", services.reporter);
    await new Reader({ ...plan, ...services, input, framing, census: new InputCensus(), badLines, push }).read(name);
  }

  /** Returns whether there is a result to write. If there is none, the reason has been reported. */
  conclude(hasReadEverything: boolean): boolean {
    const { records, wrappers, collections } = this.services.census;
    if (this.badLines.count > 0 && records === 0 && collections === 0) {
      this.badLines.reportNothingRead();
      return false;
    }
    if (this.finder && hasReadEverything && wrappers > 0 && collections === 0) throw this.finder.notFound();
    return this.unreadable < this.plan.input.names.length;
  }

  findings(hasReadEverything: boolean): Finding[] {
    return [this.atScope, this.scope].flatMap((scope) => scope.findings(hasReadEverything));
  }

  summarise(): void {
    this.badLines.summarise();
  }

  private choosing(push: (record: JsonRecord) => Flow): (record: JsonRecord) => Flow {
    const { scope, times, hasLevel } = this;
    const accepts = this.finder?.accepts;
    if (!times && !hasLevel && !accepts) return push;
    return (record) => {
      this.atScope.observe(record);
      if (accepts && !accepts(record)) return Flow.More;
      scope.observe(record);
      // The level is cheaper to read, so it goes first.
      return (hasLevel?.(record) ?? true) && (times?.contains(record) ?? true) ? push(record) : Flow.More;
    };
  }

  private narrowing({ firstOperator: { search } }: Pipeline): Narrowing | undefined {
    const { input, stages } = this.plan;
    if (this.finder) return undefined;
    if (this.times && input.assumeSorted) return narrowToTimes(this.times);
    const seesEveryLine = !this.times && !this.hasLevel && !input.lenient && stages[0].conditions.length === 0;
    return search && seesEveryLine && input.names.length === 1 ? narrowToSearch(search) : undefined;
  }
}
