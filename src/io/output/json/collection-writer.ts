// Records as JSON: in an array, or each on its own.

import { Flow } from "../../../base/flow";
import type { Batch } from "../../../json/batch";
import { RecordPacker } from "../../../json/packing";
import type { JsonRecord } from "../../../json/record";
import { isContainer } from "../../../json/value";
import { Builder } from "../../../kernel/builder";
import { handedDown } from "../../../merging/mergeable";
import { LeftToMainThread } from "../../../merging/transfer-buffers";
import type { RecordWriter, WriterSetup } from "../writer";
import { JsonPrinter } from "./printer";

interface Form {
  readonly isArray: boolean;
  readonly levels: number;
}

/** Says whether the records go into an array. `isOnlyRecord` is known only if the writer holds the first one back. */
type Choice = (isOnlyRecord: boolean) => boolean;

/** It takes its form at the first record, when the input has shown what it is. A worker is told that form. */
class CollectionWriter implements RecordWriter {
  readonly state = handedDown(
    () => this.form,
    (form) => this.resume(form),
  );
  private form: Form | undefined;
  private printer: JsonPrinter | undefined;
  private readonly printers = new Map<number, JsonPrinter>();
  private held: { packer: RecordPacker; record: Builder } | undefined;

  constructor(
    private readonly setup: WriterSetup,
    private readonly isArray: Choice,
    private readonly holdsFirstBack = false,
  ) {}

  write(record: JsonRecord): Flow {
    if (this.printer) return this.printer.record(record);
    if (this.setup.isWorker) throw new LeftToMainThread();
    if (this.held || !this.holdsFirstBack) return this.begin(record, false).record(record);
    this.held = { packer: new RecordPacker(), record: new Builder() };
    this.held.packer.pack(record, this.held.record);
    return Flow.More;
  }

  writeAll(batch: Batch): Flow {
    let first = 0;
    for (; first < batch.size && !this.printer; first++) {
      if (this.write(batch.record(first)) === Flow.Enough) return Flow.Enough;
    }
    return this.printer?.records(batch, first) ?? Flow.More;
  }

  end(): void {
    const printer = this.printer ?? this.begin(undefined, this.held !== undefined);
    if (this.form?.isArray) printer.close();
    this.printer = this.held = undefined;
  }

  private resume(form: Form | undefined): void {
    if (!form) return;
    this.printer = this.printerFor(form);
    if (form.isArray) this.printer.resumeArray();
  }

  private begin(next: JsonRecord | undefined, isOnlyRecord: boolean): JsonPrinter {
    const held = this.held?.packer.unpack(this.held.record.start, this.held.record.end);
    const first = held ?? next;
    const isArray = this.isArray(isOnlyRecord);
    // A line for each element suits only an array, and not one of mere values.
    const { levels } = this.setup.style;
    const suitsLines = isArray && (!first || isContainer(first.start));
    this.form = { isArray, levels: levels === 1 && !suitsLines ? 0 : levels };
    this.printer = this.printerFor(this.form);
    if (isArray) this.printer.open("[");
    if (held) this.printer.record(held);
    return this.printer;
  }

  /** Each segment and each file of a series begins anew, and a printer's memory lasts as long as the run. */
  private printerFor({ levels }: Form): JsonPrinter {
    const printer = this.printers.get(levels) ?? new JsonPrinter(this.setup.outlet, { ...this.setup.style, levels });
    this.printers.set(levels, printer);
    return printer.restart();
  }
}

export function ndjsonWriter({ outlet, style }: WriterSetup): RecordWriter {
  const printer = new JsonPrinter(outlet, style);
  return { write: (record) => printer.record(record), writeAll: (batch) => printer.records(batch) };
}

/** An array if the input was one. */
export function asReadWriter(setup: WriterSetup): RecordWriter {
  return new CollectionWriter(setup, () => setup.input.isArray);
}

/** An array. If only a file's name asked for JSON, one lone record stays one. */
export function jsonWriter(setup: WriterSetup): RecordWriter {
  if (setup.gives === "one record") return new CollectionWriter(setup, () => false);
  if (setup.sink.format !== undefined) return new CollectionWriter(setup, () => true);
  return new CollectionWriter(setup, (isOnlyRecord) => !(isOnlyRecord && setup.input.isLoneRecord), true);
}
