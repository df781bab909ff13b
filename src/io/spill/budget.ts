import type { BufferPool } from "../../merging/transfer-buffers";

/** Divides --memory evenly among the holders of a run, and empties them when it ends. */
export class MemoryBudget {
  private readonly holders: { clear(): void }[] = [];
  private total: number | undefined;

  constructor(
    private readonly findTotal: () => number,
    readonly bufferPool: BufferPool,
  ) {}

  get share(): number {
    this.total ??= this.findTotal();
    return this.total / this.holders.length;
  }

  register(holder: { clear(): void }): void {
    this.holders.push(holder);
  }

  release(): void {
    for (const holder of this.holders) holder.clear();
  }
}
