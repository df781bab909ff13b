import { causeOf, errorCode, Failure } from "../../base/failure";
import { Flow } from "../../base/flow";
import { KIB } from "../../base/units";
import { escapeControls } from "../../base/wording";
import { Builder } from "../../kernel/builder";
import type { Arrival, Mergeable } from "../../merging/mergeable";
import type { TransferBuffer } from "../../merging/transfer-buffers";
import { type BufferPool, requireRoom } from "../../merging/transfer-buffers";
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

/** For lines of a file's own text on a terminal. Tabs and line ends stay. */
export function escapingControls(sink: Sink): Sink {
  const decoder = new TextDecoder("utf-8", { ignoreBOM: true });
  return (data) => {
    const text = decoder.decode(data, { stream: true });
    return sink(Buffer.from(text.replace(/[^\t\r\n]+|\r(?!\n)/g, escapeControls)));
  };
}

/** Gathers output for a sink. Writers append to `buffer`, and call `settle` after each record. */
export class Outlet implements Mergeable<TransferBuffer> {
  readonly buffer = new Builder();
  isClosed = false;

  /** In a worker there is no sink, and the output stays until it is saved. */
  constructor(private readonly sink?: Sink) {}

  settle(): Flow {
    if (this.buffer.length >= BUFFER_SIZE) this.flush();
    return this.isClosed ? Flow.Enough : Flow.More;
  }

  line(text: string): Flow {
    this.buffer.text(text).text("\n");
    return this.settle();
  }

  /** Writes bytes from outside the heap. */
  write(data: Uint8Array): Flow {
    this.flush();
    this.send(Buffer.from(data.buffer, data.byteOffset, data.length));
    return this.settle();
  }

  flush(): void {
    if (!this.sink) {
      requireRoom(this.buffer);
      return;
    }
    const data = this.buffer.view();
    this.buffer.clear();
    this.send(data);
  }

  save(bufferPool: BufferPool): TransferBuffer {
    return bufferPool.takeFrom(this.buffer);
  }

  merge(transferred: TransferBuffer, { bufferPool }: Arrival): Flow {
    const flow = this.write(transferred);
    bufferPool.recycle(transferred.buffer);
    return flow;
  }

  private send(data: Buffer): void {
    if (data.length > 0 && !this.isClosed) this.isClosed = !this.sink?.(data);
  }
}
