import { existsSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { type Message, type Reporter, withPlace } from "../base/failure";
import { counted } from "../base/wording";
import { formatNamed } from "../io/formats";
import { labelOf } from "../io/input/sources/names";
import type { Outlet } from "../io/output/outlet";
import { styleOf } from "../io/output/output";
import { OutputFiles } from "../io/output/output-files";
import { chooseRendering } from "../io/output/rendering";
import { inArena } from "../kernel/heap";
import { kindOfKey, nameInBaseline, writeBaseline } from "../ops/checks/baseline";
import type { Baseline } from "../ops/checks/spec";
import type { Report } from "../results/report";
import { TextCounts } from "../tables/text-counts";
import { Attempt, type Limits } from "./attempt";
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

// What becomes of the baselines once a check has ended.

/** One for each file, which sections may share. Those that are to be written are opened at once. */
function baselinesOf(sections: readonly Plan[], files: OutputFiles): BaselineInUse[] {
  const baselines = new Set(sections.flatMap((section) => checklistOf(section)?.baseline ?? []));
  return [...baselines].map(
    (baseline) =>
      new BaselineInUse(baseline, sections, baseline.isUpdated ? files.open(baseline.file).outlet : undefined),
  );
}

class BaselineInUse {
  constructor(
    private readonly baseline: Baseline,
    private readonly sections: readonly Plan[],
    private readonly outlet: Outlet | undefined,
  ) {}

  get isUpdated(): boolean {
    return this.outlet !== undefined;
  }

  /** Writes the file, or tells of the known failures that are gone. There is a report for each section. */
  settle(reports: readonly Report[], reporter: Reporter): void {
    const { file, version, counts } = this.baseline;
    const own = reports.filter((_, position) => this.isUsedBy(this.sections[position]));
    const [standing = new TextCounts(), ...others] = own.flatMap(({ known }) => known ?? []);
    for (const entries of [...others, this.ofUnreadFiles()]) {
      // Sections that give a failure the same key each use its entry by themselves.
      for (const [key, count] of entries) standing.add(key, Math.max(count - standing.of(key), 0));
    }
    const { outlet } = this;
    if (outlet) {
      writeBaseline(standing, outlet.buffer, () => outlet.settle());
      outlet.flush();
      return;
    }
    if (version === 1) {
      reporter.advise({
        text: `the baseline ${file} is of version 1, in which a known failure of a schema hides new ones in its record`,
        hint: "run with --update-baseline to write version 2",
      });
    }
    const gone = [...counts].filter(([key, count]) => count > standing.of(key));
    if (gone.length === 0) return;
    const total = gone.reduce((sum, [key, count]) => sum + count - standing.of(key), 0);
    reporter.advise({
      text: `${counted(total, "known failure")} in ${file} ${total === 1 ? "is" : "are"} gone, such as ${gone[0][0]}`,
      hint: "run with --update-baseline, so that what is mended cannot come back unseen",
    });
  }

  private isUsedBy(section: Plan): boolean {
    return checklistOf(section)?.baseline === this.baseline;
  }

  /** A run on some of the files knows nothing of the others, unless they have been deleted. */
  private ofUnreadFiles(): [string, number][] {
    const { file, counts } = this.baseline;
    const sources = this.sections.filter((section) => this.isUsedBy(section)).flatMap(({ input }) => input.sources);
    const read = new Set(sources.map(({ name }) => nameInBaseline({ name, label: labelOf(name) }, file)));
    return [...counts].filter(([key]) => {
      const input = kindOfKey(key).file;
      return input !== undefined && !read.has(input) && existsSync(resolve(dirname(file), input));
    });
  }
}
