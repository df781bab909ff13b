// The reports of `check`. Names and messages hold users' text, so each format escapes them in its own way.

import { counted, escapeControls, unicodeEscape, withCommas } from "../../base/wording";
import type { Destination } from "../command";
import type { Example, RuleResult } from "./rule";

export interface Report {
  readonly ok: boolean;
  readonly records: number;
  readonly results: readonly RuleResult[];
}

const WRITERS = new Map([
  ["text", writeText],
  ["json", writeJson],
  ["junit", writeJunit],
  ["github", writeGithub],
]);

export const REPORT_FORMATS = [...WRITERS.keys()];

export function writeReport(report: Report, output: Destination): void {
  WRITERS.get(output.format)?.(report, output);
}

function exampleLines({ failed, examples }: RuleResult): string[] {
  const lines = examples.map(({ record, message }) => (record ? `${record.place}: ${message}` : message));
  return failed > examples.length ? [...lines, `and ${withCommas(failed - examples.length)} more`] : lines;
}

function failureCount({ failed, examples }: RuleResult): string {
  return examples[0]?.record ? `${counted(failed, "record")} failed` : "failed";
}

function summary({ ok, records, results }: Report): string {
  const broken = results.filter(({ failed }) => failed > 0);
  const warnings = broken.filter(({ isWarning }) => isWarning).length;
  const rules = counted(results.length, "rule");
  const outcome = ok ? `${rules} passed` : `${broken.length - warnings} of ${rules} failed`;
  return `${outcome} on ${counted(records, "record")}${warnings > 0 ? `, with ${counted(warnings, "warning")}` : ""}`;
}

function writeText(report: Report, output: Destination): void {
  const { good, doubtful, bad, strong } = output.palette;
  for (const result of report.results) {
    const name = escapeControls(result.name);
    if (result.failed === 0) output.line(`${good("ok")}    ${name}`);
    else output.line(`${result.isWarning ? doubtful("WARN") : bad("FAIL")}  ${name}: ${failureCount(result)}`);
    for (const line of exampleLines(result)) output.line(`        ${escapeControls(line)}`);
  }
  output.line(strong(summary(report)));
}

function writeJson({ ok, records, results }: Report, { document }: Destination): void {
  const writeFields = (fields: Record<string, string | number | boolean | null>) => {
    for (const [name, value] of Object.entries(fields)) {
      document.name(name);
      document.scalar(value);
    }
  };
  const writeList = <Item>(name: string, items: readonly Item[], writeItem: (item: Item) => void) => {
    document.name(name);
    document.open("[");
    for (const item of items) {
      document.open("{");
      writeItem(item);
      document.close();
    }
    document.close();
  };
  document.open("{");
  writeFields({ ok, records });
  writeList("rules", results, ({ name, failed, isWarning, examples }) => {
    writeFields({ name, ok: failed === 0, failed, ...(isWarning && { severity: "warn" }) });
    writeList("examples", examples, (example) => {
      const { record, message } = example;
      writeFields({
        file: record?.origin?.label ?? null,
        line: lineOf(example),
        index: record?.index ?? null,
        message,
      });
    });
  });
  document.close();
}

function lineOf({ record }: Example): number | null {
  return record?.origin && !record.origin.placesAreOffsets ? record.line : null;
}

/** XML 1.0 cannot hold most control characters, U+FFFE or U+FFFF at all, not even as references. */
function xml(text: string): string {
  return escapeControls(text)
    .replace(/[\ufffe\uffff]/g, unicodeEscape)
    .replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

function writeJunit({ results }: Report, output: Destination): void {
  const failures = results.filter(({ failed, isWarning }) => failed > 0 && !isWarning).length;
  const totals = `name="jsontool check" tests="${results.length}" failures="${failures}" errors="0"`;
  output.line('<?xml version="1.0" encoding="UTF-8"?>');
  output.line(`<testsuites ${totals}>`);
  output.line(`  <testsuite ${totals} skipped="0">`);
  for (const result of results) {
    const opening = `    <testcase classname="jsontool.check" name="${xml(result.name)}"`;
    if (result.failed === 0) {
      output.line(`${opening}/>`);
      continue;
    }
    const body = exampleLines(result).map(xml).join("\n");
    output.line(`${opening}>`);
    if (result.isWarning) output.line(`      <system-out>warning: ${failureCount(result)}\n${body}</system-out>`);
    else output.line(`      <failure type="rule" message="${failureCount(result)}">${body}</failure>`);
    output.line("    </testcase>");
  }
  output.line("  </testsuite>");
  output.line("</testsuites>");
}

/** The runner decodes %25, %0D and %0A in a message, and also %3A and %2C in a property. */
function commandData(text: string): string {
  return text.replace(/[%\r\n]/g, encodeURIComponent).replace(/.+/gs, escapeControls);
}

function commandProperty(text: string): string {
  return commandData(text).replace(/[:,]/g, encodeURIComponent);
}

function writeGithub(report: Report, output: Destination): void {
  for (const { name, isWarning, failed, examples } of report.results) {
    const annotate = (properties: string[], message: string) => {
      const all = [...properties, `title=${commandProperty(name)}`].join(",");
      output.line(`::${isWarning ? "warning" : "error"} ${all}::${commandData(`${name}: ${message}`)}`);
    };
    for (const example of examples) {
      const origin = example.record?.origin;
      const file = origin?.name === "-" ? undefined : origin?.label;
      const line = lineOf(example);
      const place =
        file === undefined ? [] : [`file=${commandProperty(file)}`, ...(line === null ? [] : [`line=${line}`])];
      annotate(place, example.message);
    }
    if (failed > examples.length) annotate([], `${counted(failed - examples.length, "more record")} failed`);
  }
  output.line(summary(report));
}
