// Workflow commands, which GitHub Actions shows as annotations on the lines of a file.

import { realpathSync } from "node:fs";
import { isAbsolute, relative, sep } from "node:path";
import { escapeControls, labelled, unicodeEscape } from "../../../base/wording";
import type { Example, Report, RuleResult } from "../../../results/report";
import { isUrl, STDIN } from "../../input/sources/names";
import type { ReportSetup } from "../writer";
import { describeOutcome, exampleLine, exampleLines, fullName, summary } from "./text";

/** GitHub shows this many errors of a step, and as many warnings. */
const ANNOTATIONS_SHOWN = 10;

/** The failures that get no annotation follow as plain lines of the log. */
export function writeGithub(asTyped: Report, { outlet, environment }: ReportSetup): void {
  const report = withWorkspacePaths(asTyped, environment.GITHUB_WORKSPACE);
  const shares = new Map([...shareAnnotations(report, "fail"), ...shareAnnotations(report, "warn")]);
  for (const result of report.results) {
    const share = shares.get(result) ?? 0;
    for (const example of [...result.examples].slice(0, share)) outlet.line(annotation(result, example));
    const [outcome, rest] = [describeOutcome(result), [...exampleLines(result)].slice(share)];
    if (outcome === "" || (share > 0 && rest.length === 0)) continue;
    outlet.line(logLine(`${result.outcome}: ${fullName(result)}: ${outcome}`));
    for (const line of rest) outlet.line(logLine(`  - ${line}`));
  }
  outlet.line(summary(report));
}

/** Deals the annotations out in turns, so that one rule with many failures hides no other. */
function shareAnnotations({ results }: Report, outcome: RuleResult["outcome"]): Map<RuleResult, number> {
  const shares = new Map<RuleResult, number>();
  for (let turn = 0, left = ANNOTATIONS_SHOWN; turn < ANNOTATIONS_SHOWN; turn++) {
    for (const result of results) {
      if (result.outcome === outcome && turn < result.examples.length && left-- > 0) shares.set(result, turn + 1);
    }
  }
  return shares;
}

function annotation(result: RuleResult, example: Example): string {
  const { origin, valueLine, label, path, message } = example;
  const name = fullName(result);
  const file = origin?.name === STDIN ? undefined : origin?.label;
  const place = file === undefined ? [] : [`file=${property(file)}`, ...(valueLine ? [`line=${valueLine}`] : [])];
  const properties = [...place, `title=${property(name)}`].join(",");
  const text = file === undefined ? exampleLine(example) : labelled(path ?? label, message);
  return `::${result.isWarning ? "warning" : "error"} ${properties}::${data(`${name}: ${text}`)}`;
}

/** The runner decodes %25, %0D and %0A in a message, and also %3A and %2C in a property. */
function data(text: string): string {
  return escapeControls(text.replace(/[%\r\n]/g, encodeURIComponent));
}

function property(text: string): string {
  return data(text).replace(/[:,]/g, encodeURIComponent);
}

/** The runner also obeys commands of the older form ##[name], wherever they stand in a plain line. */
function logLine(text: string): string {
  return escapeControls(text).replace(/(?<=##)\[/g, unicodeEscape);
}

// GitHub finds an annotation's file only by its path from the top of the repository.

/** The same report, with the paths that GitHub knows. */
function withWorkspacePaths(report: Report, workspace: string | undefined): Report {
  const paths = new Map<string, string>();
  const renamed = (example: Example): Example => {
    const { origin, place } = example;
    if (!origin || origin.name === STDIN || isUrl(origin.name)) return example;
    const label = paths.get(origin.name) ?? pathFor(origin.name, workspace);
    paths.set(origin.name, label);
    return { ...example, origin: { ...origin, label }, place: place?.replace(origin.label, () => label) };
  };
  return {
    ...report,
    results: report.results.map((result) => ({ ...result, examples: Array.from(result.examples, renamed) })),
  };
}

function pathFor(file: string, workspace: string | undefined): string {
  // The current folder has its links resolved, while the workspace may be named through one.
  const inside = workspace && (pathInside(workspace, file) ?? pathInside(resolved(workspace), resolved(file)));
  return (inside || file).replaceAll(sep, "/").replace(/(?<=^|\/)\.\/+/g, "");
}

function pathInside(folder: string, file: string): string | undefined {
  const path = relative(folder, file);
  return path.split(sep)[0] === ".." || isAbsolute(path) ? undefined : path;
}

function resolved(path: string): string {
  try {
    return realpathSync(path);
  } catch {
    // Under --whole, a file that is not there is a failure too.
    return path;
  }
}
