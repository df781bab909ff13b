import type { Mergeable } from "../../../merging/mergeable";

/** What a table must know of all the cells in a column before it can write the first. */
export interface Measure {
  width: number;
  /** The width of the widest cell that must not be cut. */
  least: number;
  isNumeric: boolean;
}

export class Measures implements Mergeable<Measure[]> {
  private byColumn: Measure[] = [];

  of(id: number): Measure {
    while (this.byColumn.length <= id) this.byColumn.push({ width: 0, least: 0, isNumeric: true });
    return this.byColumn[id];
  }

  save(): Measure[] {
    const { byColumn } = this;
    this.clear();
    return byColumn;
  }

  clear(): void {
    this.byColumn = [];
  }

  merge(saved: Measure[]): void {
    for (const [id, { width, least, isNumeric }] of saved.entries()) {
      const measure = this.of(id);
      measure.width = Math.max(measure.width, width);
      measure.least = Math.max(measure.least, least);
      measure.isNumeric &&= isNumeric;
    }
  }
}
