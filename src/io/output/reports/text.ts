import { counted, escapeControls, isPrintableAscii, labelled, withCommas } from "../../../base/wording";
import type { Example, Report, RuleResult } from "../../../results/report";
import type { ReportSetup } from "../writer";

const INDENT = " ".repeat(8);
const CHUNK_SIZE = 256;

export function writeText(report: Report, { outlet, style }: ReportSetup): void {
  const { good, doubtful, bad, strong } = style.palette;
  const marks = { ok: `${good("ok")}  `, skip: doubtful("skip"), warn: doubtful("WARN"), fail: bad("FAIL") };
  for (const result of report.results) {
    const outcome = describeOutcome(result);
    outlet.line(`${marks[result.outcome]}  ${escapeControls(fullName(result))}${outcome && `: ${outcome}`}`);
    for (const lines of inChunks(exampleLines(result))) {
      const shown = isPrintableAscii(lines.join("")) ? lines : lines.map(escapeControls);
      outlet.line(INDENT + shown.join(`\n${INDENT}`));
    }
  }
  outlet.line(strong(summary(report)));
}

/** Testing and encoding a text cost little more for many lines than for one. */
function* inChunks(lines: Iterable<string>): Iterable<string[]> {
  const chunk: string[] = [];
  for (const line of lines) if (chunk.push(line) === CHUNK_SIZE) yield chunk.splice(0);
  if (chunk.length > 0) yield chunk;
}

// What all reports of `check` say. It holds users' text, which each format must escape in its own way.

export function fullName({ check, name }: RuleResult): string {
  return check === undefined ? name : `${check}: ${name}`;
}

export function exampleLine({ place, label, path, message }: Example): string {
  return (place === undefined ? "" : `${place}: `) + labelled(path ?? label, message);
}

export function* exampleLines({ failed, examples }: RuleResult): Iterable<string> {
  for (const example of examples) yield exampleLine(example);
  if (failed > examples.length) yield `and ${withCommas(failed - examples.length)} more`;
}

/** Empty for a rule that has simply passed. */
export function describeOutcome({ outcome, unit, failed, known, limit }: RuleResult): string {
  if (outcome === "skip") return "no value to test";
  const parts = [];
  if (failed > 0) parts.push(unit ? `${counted(failed, unit)} failed` : "failed");
  if (failed > 0 && unit && limit) parts.push(`${outcome === "ok" ? "within" : "over"} the limit of ${limit}`);
  if (known > 0) parts.push(counted(known, "known failure"));
  return parts.join(", ");
}

export function countOutcome({ results }: Report, wanted: RuleResult["outcome"]): number {
  return results.filter(({ outcome }) => outcome === wanted).length;
}

export function summary(report: Report): string {
  const { ok, records, results } = report;
  const [warned, skipped] = [countOutcome(report, "warn"), countOutcome(report, "skip")];
  const known = results.reduce((sum, result) => sum + result.known, 0);
  const outcome = ok
    ? `${counted(results.length - skipped, "rule")} passed`
    : `${countOutcome(report, "fail")} of ${counted(results.length, "rule")} failed`;
  const asides = [
    warned > 0 && counted(warned, "warning"),
    skipped > 0 && counted(skipped, "skipped rule"),
    known > 0 && counted(known, "known failure"),
  ].filter(Boolean);
  return `${outcome} on ${counted(records, "record")}${asides.length > 0 ? `, with ${asides.join(" and ")}` : ""}`;
}
