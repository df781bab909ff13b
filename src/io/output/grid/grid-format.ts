import type { Value } from "../../../json/value";
import type { Builder } from "../../../kernel/builder";
import type { Mergeable } from "../../../merging/mergeable";

export interface Column {
  readonly name: string;
  /** The position of its cell in a row that is held. */
  readonly id: number;
}

/** The cells of one row in the heap, by their column's id. An empty cell starts where it ends. */
export interface RowCells {
  readonly starts: readonly number[];
  readonly ends: readonly number[];
}

/** One of the formats with columns. Rows are held as lines of finished cells with a separator between them. */
export interface GridFormat {
  readonly separator: string;
  /** A cell in double quotes may hold the separator or a line break. */
  readonly hasQuotedCells?: boolean;
  /** A held row that has all of two or more columns, in their order, is written as it is. */
  readonly isWrittenAsHeld?: boolean;
  readonly state?: Mergeable;
  appendCell(row: Builder, value: Value, end: number, column: Column): void;
  /** The address of a Delimiting, if the kernel can write most of its cells. */
  readonly delimiting?: number;
  /** Called once all cells have been seen, unless the rows are written as they are held. */
  arrange(columns: readonly Column[]): Arrangement;
}

export interface Arrangement {
  readonly header: readonly string[];
  /** Appends a row without its line break. */
  appendRow(target: Builder, cells: RowCells): void;
  heading?(text: string): string;
}
