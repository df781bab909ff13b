import type { Flow } from "../base/flow";
import type { JsonRecord } from "../json/record";
import type { Numeric, Value } from "../json/value";

/** Takes JSON a piece at a time, so that its size has no limit. */
export interface DocumentWriter {
  open(bracket: "[" | "{"): void;
  close(): Flow;
  name(name: string | Value): void;
  value(value: Value): void;
  scalar(value: string | Numeric | boolean | null): void;
  record(record: JsonRecord): void;
}
