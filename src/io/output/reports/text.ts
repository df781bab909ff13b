import { escapeControls } from "../../../base/wording";
import type { Report } from "../../../results/report";
import type { ReportSetup } from "../writer";
import { describeOutcome, exampleLines, fullName, summary } from "./wording";

export function writeText(report: Report, { outlet, style }: ReportSetup): void {
  const { good, doubtful, bad, strong } = style.palette;
  const marks = { ok: `${good("ok")}  `, skip: doubtful("skip"), warn: doubtful("WARN"), fail: bad("FAIL") };
  for (const result of report.results) {
    const outcome = describeOutcome(result);
    outlet.line(`${marks[result.outcome]}  ${escapeControls(fullName(result))}${outcome && `: ${outcome}`}`);
    for (const line of exampleLines(result)) outlet.line(`        ${escapeControls(line)}`);
  }
  outlet.line(strong(summary(report)));
}
