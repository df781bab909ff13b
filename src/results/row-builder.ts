import { Failure } from "../base/failure";
import { Flow } from "../base/flow";
import type { Batch } from "../json/batch";
import { type Lineage, NEW, Tracer } from "../json/lineage";
import { JsonRecord } from "../json/record";
import type { Value } from "../json/value";
import { Ascii } from "../kernel/ascii";
import { Builder } from "../kernel/builder";
import { Limit } from "../kernel/layout";
import type { DocumentWriter } from "./document";
import type { Receiver, Result } from "./result";
import { writeRows } from "./rows";

/** Gives a result to the next command. The plan lets only records and groups be followed by one. */
export function passOn(result: Result, receiver: Receiver): void {
  const { push } = receiver;
  const pushBatch = (batch: Batch) => receiver.pushBatch(batch);
  if (result.kind === "records") result.each?.(push);
  else if (result.kind === "batches") result.each(pushBatch);
  else if (result.kind === "groups" && result.groups.rows) result.groups.rows(pushBatch);
  else if (result.kind === "document") result.write(new RowBuilder(push));
  else if (result.kind === "groups") {
    const rows = new RowBuilder(push);
    writeRows(result.groups, rows);
    rows.release();
  }
}

/** Makes each document that is written to it a record. */
export class RowBuilder implements DocumentWriter {
  private readonly json = new Builder();
  private readonly row = new JsonRecord();
  private readonly closers: number[] = [];
  /** During an edit, the records in the row, by their offsets. */
  private readonly held: [number, Lineage][] = [];

  constructor(private readonly emit: (record: JsonRecord) => Flow) {}

  open(bracket: "[" | "{"): void {
    this.next().text(bracket);
    this.closers.push(bracket === "[" ? Ascii.CloseBracket : Ascii.CloseBrace);
  }

  close(): Flow {
    this.json.byte(this.closers.pop() ?? Ascii.CloseBrace);
    if (this.closers.length > 0) return Flow.More;
    this.row.lineage = this.held.length > 0 ? this.trace() : undefined;
    const flow = this.emit(this.row.show(this.json));
    this.row.index++;
    this.json.clear();
    return flow;
  }

  name(name: string | Value): void {
    if (typeof name === "string") this.next().name(name);
    else this.next().value(name).byte(Ascii.Colon);
  }

  value(value: Value): void {
    this.next().value(value);
  }

  scalar(value: string | number | bigint | boolean | null): void {
    this.next().text(typeof value === "string" ? JSON.stringify(value) : String(value));
  }

  record({ start, end, lineage }: JsonRecord): void {
    const json = this.next();
    if (lineage) this.held.push([json.length, lineage]);
    if (json.compact(start, end).length <= Limit.RecordBytes) return;
    throw new Failure("a group's row is larger than the limit of 256 MiB for one record", {
      hint: "write the groups with -o json or -o ndjson, which have no limit, or use countBy if the counts are enough",
    });
  }

  release(): void {
    this.json.release();
  }

  private trace(): Lineage {
    const start = this.json.seal();
    return new Tracer(start, this.json.end, NEW).with(
      new Map(this.held.splice(0).map(([offset, held]) => [start + offset, held])),
    );
  }

  private next(): Builder {
    const { json } = this;
    return json.length === 0 || json.lastByte === Ascii.Colon ? json : json.separate();
  }
}
