import { Flow } from "../../base/flow";
import type { JsonRecord, Origin } from "../../json/record";
import type { InputWitness } from "../input/input";
import type { RecordWriter } from "../output/writer";
import { Journal } from "./journal";

/** Keeps a journal for each of several files. The chain must give a record's results before it takes the next. */
export class Journals implements InputWitness, RecordWriter {
  /** By the number of the source. One that has no record has none. */
  readonly bySource = new Map<number, Journal>();
  private current: Journal | undefined;
  private origin: Origin | undefined;
  private latestSeries: Parameters<InputWitness["series"]> = [0, undefined];

  series(...series: Parameters<InputWitness["series"]>): void {
    this.latestSeries = series;
  }

  read(record: JsonRecord): void {
    if (!this.current || record.origin !== this.origin) {
      this.origin = record.origin;
      this.current = new Journal(record.index);
      this.bySource.set(record.origin.number, this.current);
    }
    this.current.series(...this.latestSeries);
    this.current.read(record);
  }

  passOver(record: JsonRecord): void {
    this.current?.passOver(record);
  }

  write(record: JsonRecord): Flow {
    return this.current?.write(record) ?? Flow.More;
  }

  close(): void {
    for (const journal of this.bySource.values()) journal.close();
  }
}
