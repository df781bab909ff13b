import { describePlace, describeRow, type JsonRecord, type Origin } from "../../json/record";
import type { Arrival, Mergeable } from "../../merging/mergeable";
import type { Explanation } from "../../query/conditions/condition";
import { lineIn } from "../../query/paths/location";
import type { Example } from "../../results/report";

/** A list for each field, since there may be millions, and objects would be slow to send and to collect. */
interface Columns {
  readonly messages: string[];
  readonly labels: (string | undefined)[];
  /** Undefined for a row that a command made. */
  readonly origins: (Origin | undefined)[];
  readonly lines: number[];
  readonly valueLines: number[];
  readonly indexes: number[];
}

function noColumns(): Columns {
  return { messages: [], labels: [], origins: [], lines: [], valueLines: [], indexes: [] };
}

/** The first failures of one rule. */
export class ExampleList implements Mergeable<Columns>, Iterable<Example> {
  private columns = noColumns();

  constructor(private readonly limit: number) {}

  get length(): number {
    return this.columns.messages.length;
  }

  get isFull(): boolean {
    return this.length >= this.limit;
  }

  add(record: JsonRecord, { message, value }: Explanation, label: string | undefined): void {
    const { columns } = this;
    columns.messages.push(message);
    columns.labels.push(label);
    columns.origins.push(record.isComputed ? undefined : record.origin);
    columns.lines.push(record.line);
    columns.valueLines.push(lineIn(record, value));
    columns.indexes.push(record.index);
  }

  save(): Columns {
    const { columns } = this;
    this.columns = noColumns();
    return columns;
  }

  merge(saved: Columns, { linesBefore, recordsBefore }: Arrival): void {
    const { columns } = this;
    for (let at = 0; at < saved.messages.length && !this.isFull; at++) {
      columns.messages.push(saved.messages[at]);
      columns.labels.push(saved.labels[at]);
      columns.origins.push(saved.origins[at]);
      columns.lines.push(saved.lines[at] + linesBefore);
      columns.valueLines.push(saved.valueLines[at] + linesBefore);
      columns.indexes.push(saved.indexes[at] + recordsBefore);
    }
  }

  *[Symbol.iterator](): Iterator<Example> {
    const { messages, labels, origins, lines, valueLines, indexes } = this.columns;
    for (let at = 0; at < messages.length; at++) {
      const origin = origins[at];
      const hasLines = origin !== undefined && !origin.placesAreOffsets;
      yield {
        message: messages[at],
        place: origin ? describePlace(origin, valueLines[at]) : describeRow(indexes[at]),
        origin,
        line: hasLines ? lines[at] : undefined,
        valueLine: hasLines ? valueLines[at] : undefined,
        index: indexes[at],
        label: labels[at],
      };
    }
  }
}
