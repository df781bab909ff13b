// Makes the writer for a format.

import type { Reporter } from "../../base/failure";
import type { Scope } from "../../query/scope";
import { lastStage, type Plan } from "../../run/plan";
import type { InputCensus } from "../../scan/contract";
import type { Sorter } from "../spill/sorter";
import { csvFormat, type FormulaGuard, tsvFormat } from "./delimited";
import type { OutputTarget } from "./format-choice";
import { type GridFormat, GridWriter } from "./grid-writer";
import type { JsonStyle } from "./json-style";
import { arrayWriter, deferredWriter, documentWriter, lineWriter, ndjsonWriter, rawWriter } from "./json-writers";
import { logView } from "./log-view";
import { markdownFormat } from "./markdown";
import type { RecordWriter } from "./record-writer";
import { TableFormat } from "./table";
import { compileTemplate } from "./template";

export interface WriterSetup extends OutputTarget {
  readonly plan: Plan;
  readonly census: InputCensus;
  readonly reporter: Reporter;
  readonly scope: Scope;
  readonly style: JsonStyle;
  /** Holds the rows of a format with columns. */
  readonly rowStore: () => Sorter;
}

export function createWriter(format: string, setup: WriterSetup): RecordWriter {
  const { plan, census, scope, outlet, style } = setup;
  const { terminator = "\n", template } = plan.output;
  const grid = (gridFormat: GridFormat) => new GridWriter(outlet, gridFormat, setup.rowStore(), plan.output);
  switch (format) {
    case "auto":
      return deferredWriter(() => (cameAsArray(setup) ? arrayWriter : ndjsonWriter)(outlet, style));
    case "json":
      if (setup.gives === "one record") return ndjsonWriter(outlet, style);
      return plan.output.format === undefined ? documentWriter(outlet, style, census) : arrayWriter(outlet, style);
    case "lines":
      if (template === undefined) return rawWriter(outlet, style, terminator);
      return lineWriter(outlet, terminator, compileTemplate(template, scope));
    case "log":
      return lineWriter(outlet, "\n", logView(scope, plan.input.time, setup.palette));
    case "csv":
      return grid(csvFormat(formulaGuard(setup)));
    case "tsv":
      return grid(tsvFormat(formulaGuard(setup)));
    case "md":
      return grid(markdownFormat);
    case "table":
      return grid(tableFormat(setup));
    default:
      return ndjsonWriter(outlet, style);
  }
}

function cameAsArray({ plan, census }: WriterSetup): boolean {
  const hasOneRecord = plan.stages.some(({ gives }) => gives === "one record");
  return census.hasJson && census.startsWithArray && plan.input.at === undefined && !hasOneRecord;
}

function formulaGuard({ plan, reporter }: WriterSetup): FormulaGuard {
  if (!plan.output.escapesFormulas) return (text) => text;
  let hasNoted = false;
  return (text) => {
    const hint = "to write such text as it is, add --no-escape-formulas";
    if (!hasNoted) reporter.note({ text: "text that a spreadsheet would run as a formula got a leading '", hint });
    hasNoted = true;
    return `'${text}`;
  };
}

function tableFormat({ plan, reporter, palette, terminal }: WriterSetup): GridFormat {
  return new TableFormat({
    palette,
    width: terminal?.columns,
    roundsFractions: terminal !== undefined && lastStage(plan).command.prefersTable === "of figures",
    onHiddenColumns: (text) => reporter.note({ text, hint: "choose columns with pick, or pipe the table to less -S" }),
  });
}
