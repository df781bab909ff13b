import { causeOf, errorCode, Failure } from "../../base/failure";
import { Flow } from "../../base/flow";
import { KIB } from "../../base/units";
import { Builder } from "../../kernel/builder";
import { bytes } from "../../kernel/heap";
import { writeAll } from "../descriptors";

const BUFFER_SIZE = 128 * KIB;

/** Takes bytes that last only for the call. Returns false if nobody reads them any more. */
export type Sink = (data: Buffer) => boolean;

export function descriptorSink(fd: number, name: string): Sink {
  return (data) => {
    try {
      writeAll(fd, data);
      return true;
    } catch (error) {
      if (errorCode(error) === "EPIPE" || errorCode(error) === "ECONNRESET") return false;
      throw new Failure(`cannot write ${name}: ${causeOf(error)}`);
    }
  };
}

/** Gathers output for a sink. Writers append to `buffer`, and call `settle` after each record. */
export class Outlet {
  readonly buffer = new Builder();
  isClosed = false;

  constructor(private readonly sink: Sink) {}

  settle(): Flow {
    if (this.buffer.length >= BUFFER_SIZE) this.flush();
    return this.isClosed ? Flow.Enough : Flow.More;
  }

  line(text: string): Flow {
    this.buffer.text(text).text("\n");
    return this.settle();
  }

  flush(): void {
    const { start, end } = this.buffer;
    this.buffer.clear();
    if (end > start && !this.isClosed) this.isClosed = !this.sink(bytes.subarray(start, end));
  }
}
