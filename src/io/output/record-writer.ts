import type { Flow } from "../../base/flow";
import type { JsonRecord } from "../../json/record";

export interface RecordWriter {
  write(record: JsonRecord): Flow;
  /** Not called when the run ends in an error, so that the output does not look whole. */
  end?(): void;
  heading?(text: string): void;
  expectColumns?(names: readonly string[], sharesOf: string | undefined): void;
}
