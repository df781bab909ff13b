import { type Message, withPlace } from "../base/failure";
import { formatNamed } from "../io/formats";
import { styleOf } from "../io/output/output";
import { OutputFiles } from "../io/output/output-files";
import { chooseRendering } from "../io/output/rendering";
import { inArena } from "../kernel/heap";
import type { Report } from "../results/report";
import { Attempt, type Limits } from "./attempt";
import { baselinesOf } from "./baselines";
import type { Host } from "./host";
import { checklistOf, type Plan, Status } from "./plan";
import { Screen } from "./screen";

/** A check with several sections, or a baseline. Each section is an attempt, and together they give one report. */
export class Gate {
  /** How long a server asked to be left alone, in milliseconds. */
  retryAfter = 0;

  constructor(
    private readonly plan: Plan,
    private readonly sections: readonly Plan[],
    private readonly host: Host,
    private readonly limits: Limits,
  ) {}

  async run(): Promise<Status> {
    const { plan, sections, host } = this;
    const [screen, files] = [new Screen(plan, host), new OutputFiles(plan.input, "report")];
    try {
      const writeReport = this.openReport(screen, files);
      const baselines = baselinesOf(sections, files);
      const reports: Report[] = [];
      for (const section of sections) {
        const report = await this.check(section);
        if (!report) return Status.Trouble;
        reports.push(report);
      }
      const report = joined(reports);
      writeReport(report);
      screen.stdout.flush();
      for (const baseline of baselines) baseline.settle(reports, screen);
      if (files.willReplace) await host.holdingSignals((checkpoint) => files.commit(checkpoint));
      return report.ok || baselines.some(({ isUpdated }) => isUpdated) ? Status.Success : Status.False;
    } finally {
      files.close();
    }
  }

  private openReport(screen: Screen, files: OutputFiles): (report: Report) => void {
    const { output } = this.plan;
    const isStdout = output.path === undefined;
    const outlet = isStdout ? screen.stdout : files.open(output.path).outlet;
    const rendering = chooseRendering(output, {
      ...{ gives: "report", spacing: undefined, dropsTabs: false },
      isColoured: this.host.wantsColour(output.colour, isStdout),
      width: isStdout ? this.host.terminal?.columns : undefined,
    });
    const setup = { outlet, style: styleOf(rendering), environment: this.host.environment };
    return (report) => {
      if (!output.isQuiet) formatNamed(rendering.format).report?.(report, setup);
      outlet.flush();
    };
  }

  /** Undefined if an error has been reported. A message with no place of its own gets the name of the section. */
  private async check(section: Plan): Promise<Report | undefined> {
    const name = checklistOf(section)?.name;
    const named = (message: Message) => ({ ...message, place: message.place ?? name });
    const host: Host = { ...this.host, report: (severity, message) => this.host.report(severity, named(message)) };
    const quiet = { ...section, output: { ...section.output, path: undefined, isQuiet: true } };
    return inArena(async () => {
      const attempt = new Attempt(quiet, host, this.limits);
      const status = await attempt.run().finally(() => {
        this.retryAfter = Math.max(this.retryAfter, attempt.retryAfter);
      });
      if (status === Status.Trouble || attempt.result?.kind !== "report") return undefined;
      const { report } = attempt.result;
      return { ...report, warnings: report.warnings.map(named) };
    }).catch((error: unknown) => Promise.reject(withPlace(error, name)));
  }
}

function joined(reports: readonly Report[]): Report {
  return {
    ok: reports.every(({ ok }) => ok),
    records: reports.reduce((sum, { records }) => sum + records, 0),
    results: reports.flatMap(({ results }) => results),
    warnings: reports.flatMap(({ warnings }) => warnings),
  };
}
