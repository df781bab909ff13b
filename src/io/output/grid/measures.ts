import type { Mergeable } from "../../../merging/mergeable";

/** What a table must know of all the cells in a column before it can write the first. */
export interface Measure {
  width: number;
  isNumeric: boolean;
}

export class Measures implements Mergeable<Measure[]> {
  private byColumn: Measure[] = [];

  of(id: number): Measure {
    while (this.byColumn.length <= id) this.byColumn.push({ width: 0, isNumeric: true });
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
    for (const [id, { width, isNumeric }] of saved.entries()) {
      const measure = this.of(id);
      measure.width = Math.max(measure.width, width);
      measure.isNumeric &&= isNumeric;
    }
  }
}
