import type { Value } from "../../../json/value";
import { Builder } from "../../../kernel/builder";
import { wordAt, words } from "../../../kernel/heap";
import { GridCell } from "../../../kernel/layout";

/** The values of one row by their column's id, where the kernel can read them. A cell that the row lacks is MISSING. */
export class CellList {
  private readonly cells = new Builder();

  get address(): number {
    return this.cells.start;
  }

  get length(): number {
    return this.cells.length / GridCell.Size;
  }

  /** Its cells are not cleared. */
  resize(length: number): this {
    this.cells.clear().reserve(length * GridCell.Size);
    this.cells.truncate(length * GridCell.Size);
    return this;
  }

  clear(length: number): void {
    this.cells.clear().zeros(length * GridCell.Size);
  }

  set(id: number, start: Value, end: number): void {
    words[(this.address + id * GridCell.Size + GridCell.Start) >> 2] = start;
    words[(this.address + id * GridCell.Size + GridCell.End) >> 2] = end;
  }

  startOf(id: number): Value {
    return wordAt(this.address + id * GridCell.Size + GridCell.Start);
  }

  endOf(id: number): number {
    return wordAt(this.address + id * GridCell.Size + GridCell.End);
  }
}
