import { closeSync } from "node:fs";
import { causeOf, Failure } from "../../base/failure";
import { Flow } from "../../base/flow";
import { loadOs } from "../../base/libraries";
import type { Builder } from "../../kernel/builder";
import { bytes } from "../../kernel/heap";
import type { TransferBuffer } from "../../merging/transfer-buffers";
import { openAnonymous, readAt, writeAll } from "../descriptors";
import type { MemoryBudget } from "./budget";

/** A stretch of a spill file. */
export interface SpilledRange {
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

/** A nameless temporary file. */
export class SpillFile {
  readonly fd = orExplain(() => openAnonymous(loadOs().tmpdir()));
  size = 0;
  private block = Buffer.alloc(0);

  append(data: Uint8Array): SpilledRange {
    const start = this.size;
    orExplain(() => writeAll(this.fd, data, start));
    this.size += data.length;
    return { start, end: this.size };
  }

  appendTo(target: Builder, { start, end }: SpilledRange): Builder {
    target.reserve(end - start);
    target.end += orExplain(() => readAt(this.fd, bytes, target.end, end - start, start));
    return target;
  }

  /** The bytes last until the next block is read. */
  readBlock({ start, end }: SpilledRange): Uint8Array {
    if (this.block.length < end - start) this.block = Buffer.allocUnsafeSlow(end - start);
    orExplain(() => readAt(this.fd, this.block, 0, end - start, start));
    return this.block.subarray(0, end - start);
  }

  close(): void {
    closeSync(this.fd);
  }
}

interface Block<Label> {
  readonly label: Label;
  content: TransferBuffer | SpilledRange;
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
    this.blocks.push({ label, content: this.file.append(transferred) });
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
