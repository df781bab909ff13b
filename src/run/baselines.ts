// What becomes of the baselines once a check has ended.

import { existsSync } from "node:fs";
import { dirname, resolve } from "node:path";
import type { Reporter } from "../base/failure";
import { counted } from "../base/wording";
import { labelOf } from "../io/input/names";
import type { Outlet } from "../io/output/outlet";
import type { OutputFiles } from "../io/output/output-files";
import { formatBaseline, kindOfKey, nameInBaseline } from "../ops/checks/baseline-file";
import type { Baseline } from "../ops/checks/spec";
import type { Report } from "../results/report";
import { checklistOf, type Plan } from "./plan";

/** One for each file, which sections may share. Those that are to be written are opened at once. */
export function baselinesOf(sections: readonly Plan[], files: OutputFiles): BaselineInUse[] {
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
    const standing = new Map([...this.ofUnreadFiles(), ...own.flatMap(({ known = [] }) => [...known])]);
    if (this.outlet) {
      this.outlet.line(formatBaseline(standing));
      this.outlet.flush();
      return;
    }
    if (version === 1) {
      reporter.advise({
        text: `the baseline ${file} is of version 1, in which a known failure of a schema hides new ones in its record`,
        hint: "run with --update-baseline to write version 2",
      });
    }
    const gone = [...counts].filter(([key, count]) => count > (standing.get(key) ?? 0));
    if (gone.length === 0) return;
    const total = gone.reduce((sum, [key, count]) => sum + count - (standing.get(key) ?? 0), 0);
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
