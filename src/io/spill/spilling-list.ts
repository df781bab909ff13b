import { KIB } from "../../base/units";
import { Builder } from "../../kernel/builder";
import type { RecordList } from "../../results/store";
import { ByteList, type SharedBytes } from "../../tables/byte-list";
import { NumberList } from "../../tables/number-list";
import { readAt } from "../descriptors";
import type { MemoryBudget } from "./budget";
import { SpillFile } from "./spill-file";

const BLOCK_SIZE = 128 * KIB;
/** Beside its bytes, an entry in memory has a length and a place. */
const ENTRY_OVERHEAD = 16;

interface SharedList {
  readonly held: SharedBytes;
  readonly offsets: Float64Array;
  readonly fd: number | undefined;
}

/** Holds its first entries in memory. Those past its share of the memory go to a file, which every thread can read. */
export class SpillingList implements RecordList {
  private readonly held = new ByteList();
  private heldSize = 0;
  /** Where each entry in the file starts, and then where the last one ends. */
  private readonly offsets = new NumberList();
  private readonly unwritten = new Builder();
  private file: SpillFile | undefined;
  private fd: number | undefined;
  /** The bytes of the file that were read last. */
  private window = Buffer.alloc(0);
  private windowStart = 0;
  private windowEnd = 0;
  private previousEntry = -1;

  constructor(private readonly budget: MemoryBudget) {
    budget.register(this);
    this.offsets.push(0);
  }

  add(start: number, end: number): void {
    const { offsets, unwritten } = this;
    this.heldSize += end - start + ENTRY_OVERHEAD;
    if (this.heldSize <= this.budget.share) {
      this.held.add(start, end);
      return;
    }
    offsets.push(offsets.items[offsets.length - 1] + end - start);
    if (unwritten.copy(start, end).length >= BLOCK_SIZE) this.flush();
  }

  appendTo(target: Builder, entry: number): Builder {
    if (entry < this.held.length) return this.held.appendTo(target, entry);
    const spilled = entry - this.held.length;
    const [start, end] = [this.offsets.items[spilled], this.offsets.items[spilled + 1]];
    // Reading ahead only pays when the entries are asked for in their order.
    const ahead = entry === this.previousEntry + 1 ? BLOCK_SIZE : 0;
    if (start < this.windowStart || end > this.windowEnd) this.read(start, Math.max(end - start, ahead));
    this.previousEntry = entry;
    return target.import(this.window, start - this.windowStart, end - this.windowStart);
  }

  share(): SharedList {
    this.flush();
    return { held: this.held.share(), offsets: this.offsets.share(), fd: this.fd };
  }

  useShared({ held, offsets, fd }: SharedList): void {
    this.held.useShared(held);
    this.offsets.useShared(offsets);
    this.fd = fd;
  }

  clear(): void {
    this.file?.close();
    this.file = this.fd = undefined;
  }

  private read(start: number, length: number): void {
    this.flush();
    if (this.window.length < length) this.window = Buffer.allocUnsafeSlow(length);
    this.windowStart = start;
    this.windowEnd = start + (this.fd === undefined ? 0 : readAt(this.fd, this.window, 0, length, start));
  }

  private flush(): void {
    if (this.unwritten.length === 0) return;
    this.file ??= new SpillFile();
    this.fd = this.file.fd;
    this.file.append(this.unwritten.view());
    this.unwritten.clear();
  }
}
