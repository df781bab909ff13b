import { escapeControls, unicodeEscape } from "../../../base/wording";
import type { Report, RuleResult } from "../../../results/report";
import type { ReportSetup } from "../writer";
import { countOutcome, describeOutcome, exampleLines, fullName } from "./text";

/** XML 1.0 cannot hold most control characters, U+FFFE or U+FFFF at all, not even as references. */
function xml(text: string): string {
  return escapeControls(text)
    .replace(/[\ufffe\uffff]/g, unicodeEscape)
    .replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

export function writeJunit(report: Report, { outlet }: ReportSetup): void {
  const failures = countOutcome(report, "fail");
  const totals = `name="jsontool check" tests="${report.results.length}" failures="${failures}" errors="0"`;
  outlet.line('<?xml version="1.0" encoding="UTF-8"?>');
  outlet.line(`<testsuites ${totals}>`);
  outlet.line(`  <testsuite ${totals} skipped="${countOutcome(report, "skip")}">`);
  // GitLab shows only the first of the tests that share a name.
  const uses = new Map<string, number>();
  for (const result of report.results) {
    const name = fullName(result);
    const use = (uses.get(name) ?? 0) + 1;
    uses.set(name, use);
    const opening = `    <testcase classname="jsontool.check" name="${xml(name)}${use > 1 ? ` (${use})` : ""}"`;
    const content = contentOf(result);
    outlet.line(content === undefined ? `${opening}/>` : `${opening}>\n      ${content}\n    </testcase>`);
  }
  outlet.line("  </testsuite>");
  outlet.line("</testsuites>");
}

function contentOf(result: RuleResult): string | undefined {
  const outcome = xml(describeOutcome(result));
  const lines = Array.from(exampleLines(result), xml);
  if (result.outcome === "skip") return `<skipped message="${outcome}"/>`;
  if (result.outcome === "fail") return `<failure type="rule" message="${outcome}">${lines.join("\n")}</failure>`;
  const heading = result.outcome === "warn" ? `warning: ${outcome}` : outcome;
  return heading === "" ? undefined : `<system-out>${[heading, ...lines].join("\n")}</system-out>`;
}
