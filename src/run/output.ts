// Chooses how a result is written, from the options, the command, the file's name and whether a terminal shows it.

import { extname } from "node:path";
import { type Reporter, UsageError } from "../base/failure";
import type { Flow } from "../base/flow";
import type { Palette } from "../base/palette";
import { formatByName } from "../io/input/names";
import { csvFormat, tsvFormat } from "../io/output/delimited";
import { type GridFormat, GridWriter } from "../io/output/grid-writer";
import { JsonPrinter } from "../io/output/json-printer";
import { COMPACT, type JsonStyle, type Layout, PRETTY } from "../io/output/json-style";
import {
  arrayWriter,
  deferredWriter,
  documentWriter,
  lineWriter,
  ndjsonWriter,
  rawWriter,
} from "../io/output/json-writers";
import { markdownFormat } from "../io/output/markdown";
import type { Outlet } from "../io/output/outlet";
import type { RecordWriter } from "../io/output/record-writer";
import { TableFormat } from "../io/output/table";
import type { MemoryBudget, Sorter } from "../io/spill/sorter";
import type { Destination, DocumentWriter } from "../ops/command";
import { RowWriter } from "../ops/support/row-writer";
import { Scope } from "../query/scope";
import type { InputCensus } from "../scan/framing/contract";
import type { NameIndex } from "../scan/name-index";
import type { JsonRecord } from "../scan/record";
import { logView } from "./log-view";
import { lastCommand, type Plan, type Terminal } from "./plan";
import { compileTemplate } from "./template";

const FORMAT_BY_EXTENSION = new Map(
  Object.entries({
    ".json": "json",
    ".ndjson": "ndjson",
    ".jsonl": "ndjson",
    ".csv": "csv",
    ".tsv": "tsv",
    ".md": "md",
  }),
);

/** What all outputs of a run share. */
export interface OutputSetup {
  readonly plan: Plan;
  readonly census: InputCensus;
  readonly names: NameIndex;
  readonly budget: MemoryBudget;
  readonly reporter: Reporter;
}

export interface OutputTarget {
  readonly outlet: Outlet;
  readonly palette: Palette;
  readonly terminal?: Terminal;
  readonly path?: string;
  /** The layout of an input that is being replaced. */
  readonly layout?: Layout;
  /** It gets plain records, whatever the last command gives. */
  readonly isSideFile?: boolean;
}

export class Output implements Destination {
  /** One of the names of -o, "lines" for -r, -0 and --template, or "auto" for records as they came. */
  readonly format: string;
  readonly layout: Destination["layout"];
  readonly sortsKeys: boolean;
  readonly palette: Palette;
  readonly document: DocumentWriter;
  /** For the paths of a template. */
  readonly scope: Scope;
  private readonly style: JsonStyle;
  private readonly isBare: boolean;
  private writer: RecordWriter;
  private heldRows: Sorter | undefined;
  private readonly givesRecords: boolean;

  constructor(
    private readonly setup: OutputSetup,
    private readonly target: OutputTarget,
  ) {
    const { plan, names } = setup;
    const { command, args } = plan.stages[plan.stages.length - 1];
    const isStreamingPartition = args.has("pass") || args.has("fail");
    const gives = target.isSideFile || isStreamingPartition ? undefined : command.gives;
    this.format = this.chooseFormat(gives === "groups");
    this.sortsKeys = plan.output.sortsKeys;
    this.palette = target.palette;
    this.scope = new Scope(names, args.has("ignore-case"));
    this.style = this.chooseStyle();

    const hasSections = this.format === "table" && !command.prefersTable;
    this.layout = this.format === "json" ? "nested" : hasSections ? "sections" : "rows";
    const isWholeDocument = this.format === "json" && (gives === "groups" || gives === "verdict");
    // Rows go straight to the printer where they can, because a group's row may be larger than a record may be.
    const printsRows = gives === "groups" && this.format === "ndjson" && !this.sortsKeys;
    this.document =
      isWholeDocument || printsRows ? new JsonPrinter(target.outlet, this.style) : new RowWriter(this.write);
    this.givesRecords = !isWholeDocument && gives !== "verdict" && gives !== "number";
    this.isBare = gives === "one record";
    this.writer = this.chooseWriter();
  }

  readonly write = (record: JsonRecord): Flow => {
    this.scope.observe(record);
    return this.writer.write(record);
  };

  line(text: string): void {
    this.target.outlet.line(text);
  }

  heading(text: string): void {
    this.writer.heading?.(text);
  }

  expectColumns(names: readonly string[], sharesOf?: string): void {
    this.writer.expectColumns?.(names, sharesOf);
  }

  end(): void {
    if (this.givesRecords) this.writer.end?.();
    this.target.outlet.flush();
  }

  /** After `end`, makes ready for the same result to be written again. */
  restart(): void {
    this.writer = this.chooseWriter();
  }

  private chooseFormat(givesGroups: boolean): string {
    const { plan } = this.setup;
    const { formats, prefersTable } = lastCommand(plan);
    const { format, terminator, pretty } = plan.output;
    const byExtension = FORMAT_BY_EXTENSION.get(extname(this.target.path ?? "").toLowerCase());
    if (formats && !this.target.isSideFile) return format ?? formats.find((name) => name === byExtension) ?? formats[0];
    if (terminator !== undefined) return "lines";
    const forTerminal = this.target.terminal && prefersTable && !pretty ? "table" : undefined;
    return (formats ? undefined : format) ?? byExtension ?? forTerminal ?? (givesGroups ? "json" : "auto");
  }

  private chooseStyle(): JsonStyle {
    const { input, output } = this.setup.plan;
    const { terminal, palette, layout = COMPACT } = this.target;
    if (output.pretty && formatByName(this.target.path ?? "") === "ndjson") {
      throw new UsageError(
        `--pretty would spread the records of ${this.target.path} over several lines`,
        "write a .json file, or leave out --pretty",
      );
    }
    const isOneLineEach = this.format === "ndjson" || this.format === "lines";
    const natural = isOneLineEach ? { ...COMPACT, newline: layout.newline } : terminal ? PRETTY : layout;
    const dropsTabs = input.names.some((name) => (input.format ?? formatByName(name)) === "jsonc");
    return { ...(output.pretty ? PRETTY : natural), palette, sortsKeys: output.sortsKeys, dropsTabs };
  }

  private chooseWriter(): RecordWriter {
    const { plan, census } = this.setup;
    const { outlet, palette } = this.target;
    const { style } = this;
    const { terminator = "\n", template, format } = plan.output;
    switch (this.format) {
      case "auto": {
        const hasOneRecord = plan.stages.some(({ command }) => command.gives === "one record");
        const cameAsArray = () => census.hasJson && census.startsWithArray && plan.input.at === undefined;
        return deferredWriter(() => (cameAsArray() && !hasOneRecord ? arrayWriter : ndjsonWriter)(outlet, style));
      }
      case "json":
        if (this.isBare) return ndjsonWriter(outlet, style);
        return format === undefined ? documentWriter(outlet, style, census) : arrayWriter(outlet, style);
      case "lines":
        return template === undefined
          ? rawWriter(outlet, style, terminator)
          : lineWriter(outlet, terminator, compileTemplate(template, this.scope));
      case "log":
        return lineWriter(outlet, "\n", logView(this.scope, plan.input.time, palette));
      default: {
        const grid = this.gridFormat();
        return grid ? new GridWriter(outlet, grid, this.rows(), plan.output) : ndjsonWriter(outlet, style);
      }
    }
  }

  private rows(): Sorter {
    this.heldRows ??= this.setup.budget.createSorter();
    return this.heldRows;
  }

  private gridFormat(): GridFormat | undefined {
    const { plan, reporter } = this.setup;
    const { palette, terminal } = this.target;
    let hasNoted = false;
    const guard = (text: string) => {
      if (!plan.output.escapesFormulas) return text;
      if (!hasNoted) {
        const hint = "to write such text as it is, add --no-escape-formulas";
        reporter.note({ text: "text that a spreadsheet would run as a formula got a leading '", hint });
      }
      hasNoted = true;
      return `'${text}`;
    };
    if (this.format === "csv") return csvFormat(guard);
    if (this.format === "tsv") return tsvFormat(guard);
    if (this.format === "md") return markdownFormat;
    if (this.format !== "table") return undefined;
    return new TableFormat({
      palette,
      width: terminal?.columns,
      roundsFractions: terminal !== undefined && lastCommand(plan).isLive === true,
      onHiddenColumns: (text) =>
        reporter.note({ text, hint: "choose columns with pick, or pipe the table to less -S" }),
    });
  }
}
