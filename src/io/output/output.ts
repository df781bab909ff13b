import { extname } from "node:path";
import type { Message } from "../../base/failure";
import { Flow } from "../../base/flow";
import { colours, NO_COLOURS } from "../../base/terminal";
import { counted } from "../../base/wording";
import type { Batch } from "../../json/batch";
import { rawTextOf } from "../../json/text";
import type { Value } from "../../json/value";
import { type Mergeable, together } from "../../merging/mergeable";
import type { StageScope } from "../../query/stage-scope";
import type { Group, Groups } from "../../results/groups";
import {
  type Columns,
  type Demand,
  type DocumentWriter,
  type Emit,
  EVERYTHING,
  NATURE,
  type Receiver,
  type Result,
} from "../../results/result";
import { passOn, RowBuilder, writeRows } from "../../results/rows";
import { type Format, formatNamed } from "../formats";
import { withoutGzip } from "./gzip";
import { JsonPrinter, type JsonStyle } from "./json/printer";
import type { Outlet } from "./outlet";
import { writtenFormat } from "./rendering";
import type { InputShape, RecordWriter, Rendering, WriterSetup } from "./writer";

/** What the outputs of one thread share. */
interface OutputServices extends Pick<WriterSetup, "input" | "reporter" | "budget" | "isWorker" | "environment"> {
  readonly createScope: (ignoreCase: boolean) => StageScope;
}

/** Renders a result into one outlet. */
export class Output implements Receiver {
  readonly mayStop = false;
  /** For the paths of a template or of --columns. */
  readonly scope: StageScope;
  readonly state: Mergeable;
  private readonly format: Format;
  private readonly setup: WriterSetup;
  private readonly writer: RecordWriter | undefined;
  private readonly rows: RowBuilder;
  /** It has a writer in place of the format's own, which must get the whole result. */
  private readonly isDiverted: boolean;

  constructor(
    readonly rendering: Rendering,
    readonly outlet: Outlet,
    services: OutputServices,
    /** Takes the records in place of the format's own writer. */
    writer?: RecordWriter,
  ) {
    this.scope = services.createScope(rendering.sink.ignoreCase);
    this.format = formatNamed(rendering.format);
    this.setup = { ...rendering, ...services, outlet, style: styleOf(rendering), scope: this.scope };
    this.writer = writer ?? (takesRecords(rendering, this.format) ? this.format.records?.(this.setup) : undefined);
    this.isDiverted = writer !== undefined;
    this.rows = new RowBuilder(this.push);
    this.state = together([this.scope.noticed, ...(this.writer?.state ? [this.writer.state] : []), outlet]);
  }

  get demand(): Demand {
    const takesRecordsWhole = !this.scope.readsRows;
    const showsGaps = this.format.groups === "sections" && this.isOnTerminal;
    const showsOnlyFields = this.format.isJson || (this.format.hasColumns && !this.rendering.sink.columns);
    const ignoresPlaces = showsOnlyFields && !this.isDiverted;
    const common = {
      ...EVERYTHING,
      takesRecordsWhole,
      wantsBytes: true,
      ignoresPlaces,
      readsPaths: this.scope.readsPaths,
      showsOmissions: this.writer?.gap !== undefined,
    };
    if (this.format.groups !== "nested") return { ...common, showsGaps };
    return { ...common, groups: this.rendering.sink.sortsKeys ? "nested by name" : "nested" };
  }

  readonly push: Emit = (record) => {
    this.scope.observe(record);
    return this.write(record);
  };

  readonly pushBatch = (batch: Batch): Flow => {
    const { scope } = this;
    if (scope.needsOrder) return batch.each(this.push);
    scope.observeAll(batch);
    return this.writer?.writeAll?.(batch) ?? scope.cursor.forEach(batch, this.write);
  };

  flush(): Flow {
    return Flow.More;
  }

  gap(): void {
    this.writer?.gap?.();
  }

  private readonly write: Emit = (record) => this.writer?.write(record) ?? Flow.More;

  expectColumns(columns: Columns | undefined): void {
    this.setup.columns = columns;
  }

  /** It has been given no record on this thread. */
  get isEmpty(): boolean {
    return this.scope.position < 0;
  }

  /** It writes its records as one JSON array. */
  get isArray(): boolean {
    const { rendering, setup } = this;
    return (
      this.writer !== undefined && rendering.gives !== "one record" && writtenFormat(rendering, setup.input) === "json"
    );
  }

  get isOnTerminal(): boolean {
    return this.rendering.width !== undefined;
  }

  /** Is shown the summary that its rows come from, before any of them are left out. */
  expectRowsOf(summary: Result): void {
    if (this.isOnTerminal && summary.kind === "groups" && !summary.groups.hasItems)
      this.setup.total = totalOf(summary.groups);
  }

  render(result: Result): void {
    if (this.rendering.sink.isQuiet) return;
    if (result.kind === "records") passOn(result, this);
    else if (result.kind === "document") result.write(this.documentWriter());
    else if (result.kind === "groups") this.renderGroups(result.groups);
    else if (result.kind === "report") this.format.report?.(result.report, this.setup);
    else this.outlet.line(String(result.kind === "number" ? result.value : !result.isFalse));
  }

  end(): void {
    this.writer?.end?.();
    this.outlet.flush();
    const note = foreignExtensionNote(this.rendering, this.setup.input);
    if (note) this.setup.reporter.advise(note);
  }

  /** JSON in its own order is written a piece at a time. For anything else the pieces become a record. */
  private documentWriter(): DocumentWriter {
    return this.format.isJson && !this.setup.style.sortsKeys && !this.isDiverted ? this.printer() : this.rows;
  }

  private printer(): DocumentWriter {
    return this.format.document?.(this.setup) ?? new JsonPrinter(this.outlet, this.setup.style);
  }

  private renderGroups(groups: Groups): void {
    const { style } = this.setup;
    const shape = this.format.groups;
    if (shape === "nested") writeNested(groups, this.printer());
    else if (shape === "sections" && groups.hasItems)
      writeSections(groups, (text) => this.writer?.heading?.(text), this.push);
    else if (groups.rows && this.writer) passOn({ kind: "groups", groups }, this);
    else if (shape === "unlimited rows" && !style.sortsKeys) writeRows(groups, this.printer());
    else writeRows(groups, this.rows);
  }
}

function totalOf(groups: Groups): number {
  let total = 0;
  const begin = ({ count }: Group) => {
    total += Number(count);
  };
  groups.visit({ begin, item: () => Flow.More, end: () => Flow.More });
  return total;
}

export function styleOf({ sink, spacing, isColoured, width, dropsTabs }: Rendering): JsonStyle {
  const palette = isColoured ? colours() : NO_COLOURS;
  return {
    ...spacing,
    palette,
    isForTerminal: isColoured || width !== undefined,
    sortsKeys: sink.sortsKeys,
    dropsTabs,
  };
}

function takesRecords({ gives }: Rendering, format: Format): boolean {
  const { finalNoun, isNested } = NATURE[gives];
  return !finalNoun && gives !== "nothing" && !(isNested && format.groups === "nested");
}

/** Kinds of file that people expect a data tool to write, and that this one does not. */
const FOREIGN = /^\.(xlsx?|ods|parquet|avro|orc|arrow|feather|sqlite|db|xml|toml|html?|pdf|zip)$/;
const FOREIGN_COMPRESSION = /^\.(zstd?|bz2|xz)$/;

/** Says what a file holds, if its name promises something else. */
function foreignExtensionNote(rendering: Rendering, input: InputShape): Message | undefined {
  const { sink, format } = rendering;
  const extension = extname(withoutGzip(sink.path ?? "")).toLowerCase();
  const isFreeText = format === "template" || format === "raw";
  const isCompression = FOREIGN_COMPRESSION.test(extension);
  if (!isCompression && (isFreeText || !FOREIGN.test(extension))) return undefined;
  const written = isFreeText ? "text" : writtenFormat(rendering, input).toUpperCase();
  return {
    text: `${sink.path} is written as ${written}, since ${extension} is not a format that jsontool writes`,
    hint: isCompression
      ? "a file whose name ends in .gz is compressed"
      : "most programs can import a file whose name ends in .csv",
  };
}

// The shapes of groups other than rows.

/** lodash's shape: objects nested by key, or for a list the groups' arrays. */
function writeNested(groups: Groups, document: DocumentWriter): void {
  const lastKey = groups.labels.length - 1;
  let open: readonly number[] | undefined;

  const closeAll = () => {
    for (let inner = open ? lastKey : 0; inner > 0; inner--) document.close();
    open = undefined;
  };
  const enter = ({ lineage }: Group, name: (key: number) => Value) => {
    let key = 0;
    if (open) {
      while (lineage[key] === open[key]) key++;
      for (let inner = lastKey; inner > key; inner--) document.close();
    }
    for (; key <= lastKey; key++) {
      document.name(name(key));
      if (key < lastKey) document.open("{");
    }
    open = lineage;
  };

  let isOpen = false;
  let flow = Flow.More;
  document.open(groups.isList ? "[" : "{");
  groups.visit({
    begin(group) {
      const hasNoInnerKeys = group.isGap === true && lastKey > 0;
      isOpen = groups.hasItems || hasNoInnerKeys;
      if (hasNoInnerKeys) {
        closeAll();
        document.name(group.name(0));
        return document.open("{");
      }
      if (!groups.isList) enter(group, (key) => group.name(key));
      if (groups.hasItems) document.open("[");
      else document.scalar(group.count);
    },
    item(record) {
      document.record(record);
      return Flow.More;
    },
    end() {
      if (isOpen) flow = document.close();
      return flow;
    },
  });
  closeAll();
  document.close();
}

/** Each group's records under a heading. */
function writeSections(groups: Groups, heading: (text: string) => void, emit: Emit): void {
  groups.visit({
    begin(group) {
      const keys = groups.labels.map((label, key) => `${label}: ${rawTextOf(group.name(key))}`);
      heading(`${keys.join(", ")} (${counted(Number(group.count), "record")})`);
    },
    item: emit,
    end: () => Flow.More,
  });
}
