import { Flow } from "../../base/flow";
import type { JsonRecord } from "../../json/record";
import { compareCodePoints } from "../../json/tree";
import type { Value } from "../../json/value";
import { Builder } from "../../kernel/builder";
import { bytes } from "../../kernel/heap";
import { decode } from "../../kernel/utf8";
import type { Sorter } from "../spill/sorter";
import { flatten } from "./flatten";
import type { Outlet } from "./outlet";
import type { RecordWriter } from "./record-writer";

export interface Column {
  readonly name: string;
  /** The position of its cell in a row. */
  readonly id: number;
  /** It holds the key of a group. */
  readonly isKey: boolean;
}

/** One of the formats with columns. */
export interface GridFormat {
  /** A value as it will be written. */
  cell(value: Value, column: Column): string;
  /** Called once all cells have been seen. */
  begin(columns: readonly Column[], sharesOf: Column | undefined): GridLines;
}

export interface GridLines {
  readonly header: readonly string[];
  /** `cells` has one for each column, in order. */
  row(cells: string[]): string;
  heading?(text: string): string;
}

/** Holds the rows until the last has shown which columns there are. */
export class GridWriter implements RecordWriter {
  private readonly columns = new Map<string, Column>();
  private readonly entry = new Builder();
  private readonly noKey = new Builder(0);
  private leading: readonly string[] = [];
  private sharesOf: string | undefined;

  constructor(
    private readonly outlet: Outlet,
    private readonly format: GridFormat,
    private readonly rows: Sorter,
    private readonly options: { readonly hasHeader: boolean; readonly sortsKeys: boolean },
  ) {}

  expectColumns(names: readonly string[], sharesOf: string | undefined): void {
    this.leading = names;
    this.sharesOf = sharesOf;
  }

  write(record: JsonRecord): Flow {
    const cells: string[] = [];
    for (const [name, value] of flatten(record.start)) {
      let column = this.columns.get(name);
      if (!column) {
        column = { name, id: this.columns.size, isKey: this.leading.includes(name) };
        this.columns.set(name, column);
      }
      cells[column.id] = this.format.cell(value, column);
    }
    this.hold(cells);
    return Flow.More;
  }

  heading(text: string): void {
    this.hold(text);
  }

  end(): void {
    if (this.columns.size === 0) return;
    const columns = this.orderedColumns();
    const lines = this.format.begin(columns, this.sharesOf === undefined ? undefined : this.columns.get(this.sharesOf));
    if (this.options.hasHeader) for (const line of lines.header) this.outlet.line(line);
    this.rows.drain(({ start, end }) => {
      const entry: (string | null)[] | string = JSON.parse(decode(bytes, start, end));
      if (typeof entry === "string") return this.outlet.line(lines.heading?.(entry) ?? entry);
      return this.outlet.line(lines.row(columns.map(({ id }) => entry[id] ?? "")));
    });
  }

  private hold(entry: readonly string[] | string): void {
    this.rows.add(this.noKey, this.entry.clear().text(JSON.stringify(entry)));
  }

  private orderedColumns(): Column[] {
    const columns = [...this.columns.values()];
    if (this.options.sortsKeys) return columns.sort((left, right) => compareCodePoints(left.name, right.name));
    const rank = ({ name }: Column) => {
      const exact = this.leading.indexOf(name);
      const position = exact === -1 ? this.leading.findIndex((key) => name.startsWith(`${key}.`)) : exact;
      return position === -1 ? this.leading.length : position;
    };
    return columns.sort((left, right) => rank(left) - rank(right));
  }
}
