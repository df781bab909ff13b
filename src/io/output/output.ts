import type { Reporter } from "../../base/failure";
import type { Flow } from "../../base/flow";
import type { Palette } from "../../base/palette";
import type { JsonRecord } from "../../json/record";
import { RowWriter } from "../../json/row-writer";
import type { NameIndex } from "../../kernel/name-index";
import type { Destination, DocumentWriter } from "../../ops/command";
import { StageScope } from "../../query/stage-scope";
import { lastStage, type Plan } from "../../run/plan";
import type { InputCensus } from "../../scan/contract";
import type { MemoryBudget, Sorter } from "../spill/sorter";
import { chooseFormat, chooseStyle, type OutputTarget } from "./format-choice";
import { JsonPrinter } from "./json-printer";
import type { RecordWriter } from "./record-writer";
import { createWriter, type WriterSetup } from "./writers";

/** What all outputs of a run share. */
export interface OutputSetup {
  readonly plan: Plan;
  readonly census: InputCensus;
  readonly names: NameIndex;
  readonly budget: MemoryBudget;
  readonly reporter: Reporter;
}

/** Where the last command writes, or a file that a command has asked for. */
export class Output implements Destination {
  readonly format: string;
  readonly layout: Destination["layout"];
  readonly sortsKeys: boolean;
  readonly palette: Palette;
  readonly document: DocumentWriter;
  /** For the paths of a template. */
  readonly scope: StageScope;
  private readonly setup: WriterSetup;
  private readonly takesRecords: boolean;
  private writer: RecordWriter;
  private rows: Sorter | undefined;

  constructor({ plan, census, names, budget, reporter }: OutputSetup, target: OutputTarget) {
    const { command, args } = lastStage(plan);
    const { gives, outlet } = target;
    const format = chooseFormat(plan, target);
    const style = chooseStyle(plan, target, format);
    [this.format, this.sortsKeys, this.palette] = [format, style.sortsKeys, style.palette];
    this.scope = new StageScope(names, args.has("ignore-case"));
    this.layout = format === "json" ? "nested" : format === "table" && !command.prefersTable ? "sections" : "rows";

    const isOneDocument = format === "json" && (gives === "groups" || gives === "verdict");
    // Rows go straight to the printer where they can, because a group's row may be larger than a record may be.
    const printsRows = gives === "groups" && format === "ndjson" && !style.sortsKeys;
    this.document = isOneDocument || printsRows ? new JsonPrinter(outlet, style) : new RowWriter(this.write);
    this.takesRecords = !isOneDocument && gives !== "verdict" && gives !== "number" && gives !== "nothing";

    const rowStore = () => {
      this.rows ??= budget.createSorter();
      return this.rows;
    };
    this.setup = { ...target, plan, census, reporter, scope: this.scope, style, rowStore };
    this.writer = createWriter(format, this.setup);
  }

  readonly write = (record: JsonRecord): Flow => {
    this.scope.observe(record);
    return this.writer.write(record);
  };

  line(text: string): void {
    this.setup.outlet.line(text);
  }

  heading(text: string): void {
    this.writer.heading?.(text);
  }

  expectColumns(names: readonly string[], sharesOf?: string): void {
    this.writer.expectColumns?.(names, sharesOf);
  }

  end(): void {
    if (this.takesRecords) this.writer.end?.();
    this.setup.outlet.flush();
  }

  /** After `end`, makes ready for the same result to be written again. */
  restart(): void {
    this.writer = createWriter(this.format, this.setup);
  }
}
