import { Flow } from "../../../base/flow";
import type { Emit } from "../../../results/result";
import type { FileSeries } from "../../../results/series";
import type { Output } from "../output";
import type { FilePattern } from "./file-pattern";

/** Lets one output write one file after another. */
export class OutputSeries implements FileSeries {
  readonly write: Emit;
  private path = "";

  constructor(
    private readonly pattern: FilePattern,
    private readonly output: Output,
    private readonly endFile: (path: string) => void,
  ) {
    this.write = output.push;
  }

  begin(values: readonly string[]): void {
    this.path = this.pattern.pathFor(values);
  }

  end(): Flow {
    this.output.end();
    this.endFile(this.path);
    return Flow.More;
  }
}
