// The reports of `check`. Names and messages hold users' text, so each format escapes them in its own way.

import { counted, escapeControls, unicodeEscape, withCommas } from "../../base/wording";
import type { Example, Report, RuleResult } from "../../results/report";
import { JsonPrinter } from "./json/printer";
import type { WriterSetup } from "./writer";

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

export function writeText(report: Report, { outlet, style }: WriterSetup): void {
  const { good, doubtful, bad, strong } = style.palette;
  for (const result of report.results) {
    const name = escapeControls(result.name);
    if (result.failed === 0) outlet.line(`${good("ok")}    ${name}`);
    else outlet.line(`${result.isWarning ? doubtful("WARN") : bad("FAIL")}  ${name}: ${failureCount(result)}`);
    for (const line of exampleLines(result)) outlet.line(`        ${escapeControls(line)}`);
  }
  outlet.line(strong(summary(report)));
}

export function writeJson({ ok, records, results }: Report, { outlet, style }: WriterSetup): void {
  const document = new JsonPrinter(outlet, style);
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

export function writeJunit({ results }: Report, { outlet }: WriterSetup): void {
  const failures = results.filter(({ failed, isWarning }) => failed > 0 && !isWarning).length;
  const totals = `name="jsontool check" tests="${results.length}" failures="${failures}" errors="0"`;
  outlet.line('<?xml version="1.0" encoding="UTF-8"?>');
  outlet.line(`<testsuites ${totals}>`);
  outlet.line(`  <testsuite ${totals} skipped="0">`);
  for (const result of results) {
    const opening = `    <testcase classname="jsontool.check" name="${xml(result.name)}"`;
    if (result.failed === 0) {
      outlet.line(`${opening}/>`);
      continue;
    }
    const body = exampleLines(result).map(xml).join("\n");
    outlet.line(`${opening}>`);
    if (result.isWarning) outlet.line(`      <system-out>warning: ${failureCount(result)}\n${body}</system-out>`);
    else outlet.line(`      <failure type="rule" message="${failureCount(result)}">${body}</failure>`);
    outlet.line("    </testcase>");
  }
  outlet.line("  </testsuite>");
  outlet.line("</testsuites>");
}

/** The runner decodes %25, %0D and %0A in a message, and also %3A and %2C in a property. */
function commandData(text: string): string {
  return text.replace(/[%\r\n]/g, encodeURIComponent).replace(/.+/gs, escapeControls);
}

function commandProperty(text: string): string {
  return commandData(text).replace(/[:,]/g, encodeURIComponent);
}

export function writeGithub(report: Report, { outlet }: WriterSetup): void {
  for (const { name, isWarning, failed, examples } of report.results) {
    const annotate = (properties: string[], message: string) => {
      const all = [...properties, `title=${commandProperty(name)}`].join(",");
      outlet.line(`::${isWarning ? "warning" : "error"} ${all}::${commandData(`${name}: ${message}`)}`);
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
  outlet.line(summary(report));
}
