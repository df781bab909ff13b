import type { Flow } from "../../../base/flow";
import { ValueStep } from "../../../base/value-steps";
import type { JsonRecord } from "../../../json/record";
import type { Numeric, Value } from "../../../json/value";
import type { DocumentWriter } from "../../../results/result";
import type { Outlet } from "../outlet";
import type { WriterSetup } from "../writer";
import { JsonPrinter } from "./printer";

/** Writes a document as the lines of `ValueStep`. */
export class StepWriter implements DocumentWriter {
  private readonly printer: JsonPrinter;
  private readonly outlet: Outlet;

  constructor({ outlet, style }: Pick<WriterSetup, "outlet" | "style">) {
    this.printer = new JsonPrinter(outlet, style);
    this.outlet = outlet;
  }

  open(bracket: "[" | "{"): void {
    this.outlet.line(bracket === "[" ? ValueStep.OpenArray : ValueStep.OpenObject);
  }

  close(): Flow {
    return this.outlet.line(ValueStep.Close);
  }

  name(name: string | Value): void {
    this.outlet.buffer.text(ValueStep.Name);
    if (typeof name === "string") this.scalar(name);
    else this.value(name);
  }

  value(value: Value): void {
    this.printer.value(value);
  }

  scalar(value: string | Numeric | boolean | null): void {
    this.printer.scalar(value);
  }

  record(record: JsonRecord): void {
    this.printer.record(record);
  }
}
