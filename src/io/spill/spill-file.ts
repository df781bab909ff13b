import { closeSync } from "node:fs";
import { causeOf, Failure } from "../../base/failure";
import { Flow } from "../../base/flow";
import { loadOs } from "../../base/libraries";
import { KIB } from "../../base/units";
import { Builder } from "../../kernel/builder";
import type { TransferBuffer } from "../../merging/transfer-buffers";
import { openAnonymous, readAt, writeAll } from "../descriptors";
import type { MemoryBudget } from "./budget";

const WRITE_SIZE = 512 * KIB;
const READ_SIZE = 64 * KIB;
/** The lengths of the key and of the payload. */
const HEADER = 8;

/** A stretch of a spill file. */
export interface Extent {
  readonly start: number;
  readonly end: number;
}

function orExplain<Result>(action: () => Result): Result {
  try {
    return action();
  } catch (error) {
    throw new Failure(`cannot use a temporary file in ${loadOs().tmpdir()}: ${causeOf(error)}`, {
      hint: "set TMPDIR to a folder with more room, or raise --memory",
    });
  }
}

/** A nameless temporary file of entries, each a key and a payload. */
export class SpillFile {
  readonly fd = orExplain(() => openAnonymous(loadOs().tmpdir()));
  private readonly pending = new Builder();
  private size = 0;
  private runStart = 0;
  private block = Buffer.alloc(0);

  append(key: Builder, payload: Builder): void {
    this.pending.uint32(key.length).uint32(payload.length);
    if (key.length + payload.length < WRITE_SIZE) {
      this.pending.copy(key.start, key.end).copy(payload.start, payload.end);
      if (this.pending.length >= WRITE_SIZE) this.flush();
      return;
    }
    this.flush();
    this.write(key.view());
    this.write(payload.view());
  }

  /** The entries appended since the last run ended. */
  endRun(): Extent {
    this.flush();
    const run = { start: this.runStart, end: this.size };
    this.runStart = this.size;
    return run;
  }

  read(run: Extent): RunReader {
    return new RunReader(this.fd, run);
  }

  /** Writes bytes that are no entries. */
  appendBlock(data: Uint8Array): Extent {
    this.write(data);
    return this.endRun();
  }

  /** The bytes last until the next block is read. */
  readBlock({ start, end }: Extent): Uint8Array {
    if (this.block.length < end - start) this.block = Buffer.allocUnsafeSlow(end - start);
    orExplain(() => readAt(this.fd, this.block, 0, end - start, start));
    return this.block.subarray(0, end - start);
  }

  close(): void {
    closeSync(this.fd);
    this.pending.release();
  }

  private flush(): void {
    this.write(this.pending.view());
    this.pending.clear();
  }

  private write(data: Uint8Array): void {
    orExplain(() => writeAll(this.fd, data, this.size));
    this.size += data.length;
  }
}

/** Steps through a run. The current key lies in `buffer` from `keyStart` to `keyEnd`, and its payload up to `end`. */
export class RunReader {
  buffer = Buffer.allocUnsafeSlow(READ_SIZE);
  keyStart = 0;
  keyEnd = 0;
  end = 0;
  private filled = 0;
  private position: number;

  constructor(
    private readonly fd: number,
    readonly run: Extent,
  ) {
    this.position = run.start;
  }

  next(): boolean {
    if (this.end === this.filled && this.position === this.run.end) return false;
    this.require(HEADER);
    const keyLength = this.buffer.readUInt32BE(this.end);
    const length = HEADER + keyLength + this.buffer.readUInt32BE(this.end + 4);
    this.require(length);
    this.keyStart = this.end + HEADER;
    this.keyEnd = this.keyStart + keyLength;
    this.end += length;
    return true;
  }

  /** Makes sure that the buffer holds `length` bytes from `end`. */
  private require(length: number): void {
    if (this.filled - this.end >= length) return;
    const target = length > this.buffer.length ? Buffer.allocUnsafeSlow(length) : this.buffer;
    const kept = this.buffer.copy(target, 0, this.end, this.filled);
    const wanted = Math.min(target.length - kept, this.run.end - this.position);
    const count = orExplain(() => readAt(this.fd, target, kept, wanted, this.position));
    this.buffer = target;
    this.position += count;
    this.filled = kept + count;
    this.end = 0;
  }
}

interface Block<Label> {
  readonly label: Label;
  content: TransferBuffer | Extent;
}

/** Holds blocks of bytes and gives them back in their order. Past its share of the memory, they go to disk. */
export class Spool<Label> {
  private blocks: Block<Label>[] = [];
  private bytesInMemory = 0;
  private file: SpillFile | undefined;

  constructor(private readonly budget: MemoryBudget) {
    budget.register(this);
  }

  /** Takes the transfer buffer over. */
  add(transferred: TransferBuffer, label: Label): void {
    if (transferred.length === 0) return;
    if (this.bytesInMemory + transferred.buffer.byteLength <= this.budget.share) {
      this.bytesInMemory += transferred.buffer.byteLength;
      this.blocks.push({ label, content: transferred });
      return;
    }
    this.file ??= new SpillFile();
    this.blocks.push({ label, content: this.file.appendBlock(transferred) });
    this.budget.bufferPool.recycle(transferred.buffer);
  }

  /** Leaves the spool empty. A block lasts until the next is visited. */
  drain(visit: (block: Uint8Array, label: Label) => Flow): void {
    for (const { content, label } of this.blocks) {
      const block = content instanceof Uint8Array ? content : this.file?.readBlock(content);
      if (block && visit(block, label) === Flow.Enough) break;
    }
    this.clear();
  }

  clear(): void {
    this.blocks = [];
    this.bytesInMemory = 0;
    this.file?.close();
    this.file = undefined;
  }
}
