import { Flow } from "../../base/flow";
import type { Parcel } from "../../merging/parcels";
import type { MemoryBudget } from "./budget";
import type { Extent } from "./spill-file";
import { SpillFile } from "./spill-file";

interface Block<Label> {
  readonly label: Label;
  content: Parcel | Extent;
}

/** Holds blocks of bytes and gives them back in their order. Past its share of the memory, they go to disk. */
export class Spool<Label> {
  private blocks: Block<Label>[] = [];
  private bytesInMemory = 0;
  private file: SpillFile | undefined;

  constructor(private readonly budget: MemoryBudget) {
    budget.register(this);
  }

  /** Takes the parcel over. */
  add(parcel: Parcel, label: Label): void {
    if (parcel.length === 0) return;
    if (this.bytesInMemory + parcel.buffer.byteLength <= this.budget.share) {
      this.bytesInMemory += parcel.buffer.byteLength;
      this.blocks.push({ label, content: parcel });
      return;
    }
    this.file ??= new SpillFile();
    this.blocks.push({ label, content: this.file.appendBlock(parcel) });
    this.budget.parcels.recycle(parcel.buffer);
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
