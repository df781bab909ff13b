// Groups as rows, which is how the next command and most formats get them.

import { Failure } from "../base/failure";
import { Flow } from "../base/flow";
import { type Lineage, NEW, Tracer } from "../json/lineage";
import { JsonRecord } from "../json/record";
import { MISSING, type Value } from "../json/value";
import { Ascii } from "../kernel/ascii";
import { Builder } from "../kernel/builder";
import { Limit } from "../kernel/layout";
import type { Group, Groups } from "./groups";
import type { Columns, DocumentWriter, Receiver, Result } from "./result";

/** The names of the fields that hold keys. One that is taken gets a trailing `_`. */
export function keyColumns(labels: readonly string[], taken: readonly string[]): string[] {
  const columns: string[] = [];
  for (let label of labels) {
    while (taken.includes(label) || columns.includes(label)) label += "_";
    columns.push(label);
  }
  return columns;
}

/** Opens a row and writes its keys, but for those that are missing. */
function beginRow(row: DocumentWriter, columns: readonly string[], group: Pick<Group, "value">): void {
  row.open("{");
  for (let key = 0; key < columns.length; key++) {
    const value = group.value(key);
    if (value === MISSING) continue;
    row.name(columns[key]);
    row.value(value);
  }
}

export function columnsOf({ labels, hasItems }: Pick<Groups, "labels" | "hasItems">): Columns {
  const own = hasItems ? ["count", "items"] : ["count"];
  const order = [...keyColumns(labels, own), ...own];
  return hasItems ? { order } : { order, computed: own, sharesOf: "count" };
}

export function writeRows(groups: Groups, row: DocumentWriter): void {
  const keys = columnsOf(groups).order.slice(0, groups.labels.length);
  groups.visit({
    begin(group) {
      beginRow(row, keys, group);
      row.name("count");
      row.scalar(group.count);
      if (!groups.hasItems) return;
      row.name("items");
      row.open("[");
    },
    item(record) {
      row.record(record);
      return Flow.More;
    },
    end() {
      if (groups.hasItems) row.close();
      return row.close();
    },
  });
}

/** Gives a result to the next command. The plan lets only records and groups be followed by one. */
export function passOn(result: Result, receiver: Receiver): void {
  const { push, pushBatch } = receiver;
  if (result.kind === "records") result.passTo?.(receiver);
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
