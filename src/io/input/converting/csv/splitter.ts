import { UsageError } from "../../../../base/failure";
import { Ascii } from "../../../../kernel/ascii";
import { Builder } from "../../../../kernel/builder";
import { CsvJob, type CsvStop } from "../../../../kernel/csv-layout";
import { bytes, kernel, wordAt, words } from "../../../../kernel/heap";
import { decode } from "../../../../kernel/utf8";

/** How the rows of one file are written. */
export interface CsvDialect {
  readonly separator: string;
  /** A set of CsvOption. */
  readonly options: number;
  readonly decimalMark?: string;
  readonly nulls?: readonly string[];
}

export interface CsvColumns {
  /** For each column, the JSON that goes before its cell. It is empty for a column that is left out. */
  readonly prefixes: readonly Buffer[];
  /** How many there are before the unnamed ones at the end. */
  readonly named: number;
}

/** Runs the kernel over some CSV in the heap, and overwrites the byte after that. */
export class Splitter {
  /** The offset in the text of the next row, and the number of line breaks before it. */
  at = 0;
  lines = 0;
  private readonly job = new Builder();
  private readonly names = new Builder();

  constructor(
    private readonly text: { readonly start: number; readonly end: number },
    readonly json: Builder,
    { separator, options, decimalMark = "\0", nulls = [] }: CsvDialect,
    { prefixes, named }: CsvColumns,
  ) {
    const ends = prefixes.map((prefix) => this.names.import(prefix).length);
    const namesLength = this.names.length;
    for (const text of nulls) this.names.string(text);
    this.job.reserve(CsvJob.Names + 4 * (ends.length + 1));
    this.set(CsvJob.Separator, separator.charCodeAt(0));
    this.set(CsvJob.Options, options);
    this.set(CsvJob.Width, prefixes.length);
    this.set(CsvJob.Named, named);
    this.set(CsvJob.DecimalMark, decimalMark.charCodeAt(0));
    this.set(CsvJob.Nulls, this.names.start + namesLength);
    this.set(CsvJob.NullsEnd, this.names.end);
    for (const [index, end] of [0, ...ends].entries()) this.set(CsvJob.Names + 4 * index, this.names.start + end);
  }

  /** Appends the JSON of the rows from `at`, about `room` bytes at most, and says why it went no further. */
  convert(room: number): CsvStop {
    const { job, text, json } = this;
    json.reserve(room + this.names.length);
    this.at = kernel.convertRows(job.start, text.start + this.at, text.end, json.end, json.end + room) - text.start;
    this.lines += this.get(CsvJob.Lines);
    json.end = this.get(CsvJob.Written);
    return this.get(CsvJob.Stop);
  }

  /** The cells that it has read of the row at which it stopped. */
  get cellCount(): number {
    return this.get(CsvJob.RowCells);
  }

  /** The JSON that it has written of that row. */
  get rowJson(): Buffer {
    return bytes.subarray(this.json.end, this.get(CsvJob.RowWritten));
  }

  /** The options by which it stopped for a remark. */
  get remarks(): number {
    return this.get(CsvJob.Remark);
  }

  /** The JSON of the cell that the remark is about. */
  get lastCell(): string {
    return decode(bytes, this.get(CsvJob.LastCell), this.get(CsvJob.RowWritten));
  }

  /** The first line of the row at `at`. */
  get line(): Buffer {
    const start = this.text.start + this.at;
    return bytes.subarray(start, kernel.findLineEnd(start, this.text.end));
  }

  /** That line holds only blanks and separators, or the Ctrl-Z with which DOS ends a file. */
  get isBlank(): boolean {
    const separator = this.get(CsvJob.Separator);
    return this.line.every((byte) => byte <= Ascii.Space || byte === separator);
  }

  /** Moves past a row of the wrong length. */
  skipRow(): void {
    this.at = this.get(CsvJob.RowEnd) - this.text.start;
    this.lines += this.get(CsvJob.RowLines);
  }

  /** Moves past one line, if it has arrived whole. */
  skipLine(): boolean {
    const { start, end } = this.text;
    const lineEnd = start + this.at + this.line.length;
    if (lineEnd === end) return false;
    this.at = lineEnd - start + (bytes.toString("latin1", lineEnd, Math.min(end, lineEnd + 2)) === "\r\n" ? 2 : 1);
    this.lines++;
    return true;
  }

  dropOption(option: number): void {
    this.set(CsvJob.Options, this.get(CsvJob.Options) & ~option);
  }

  release(): void {
    for (const builder of [this.job, this.names]) builder.release();
  }

  private get(field: CsvJob): number {
    return wordAt(this.job.start + field);
  }

  private set(field: number, value: number): void {
    words[(this.job.start + field) >> 2] = value;
  }
}

/** The value of --delimiter or --out-delimiter. What numbers, quotes and escapes are made of cannot separate cells. */
export function requireDelimiter(text: string, flag: string): string {
  if (text === "\\t" || text.toLowerCase() === "tab") return "\t";
  if (/^[^\0\r\n"\\.+\-a-zA-Z\d\x7f-\uffff]$/.test(text)) return text;
  throw new UsageError(
    `${flag} needs one ASCII character that can separate cells, not "${text}"`,
    `for example: ${flag} ';' or ${flag} tab`,
  );
}
