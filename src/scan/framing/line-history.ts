/** Remembers how top-level values stood on their lines, which decides whether an invalid one is only a bad line. */
export class LineHistory {
  /** The line on which the last value ended. */
  private lastLine = 0;
  /** Whether the record before the current line stood alone on a line. */
  private wasAlone = false;
  /** The same for the values on the current line, which a fault may still take back. Undefined if there are none. */
  private isAlone: boolean | undefined;

  /** Notes that a value begins. Returns whether it is the first on its line. */
  begin(line: number): boolean {
    if (line <= this.lastLine) return false;
    this.wasAlone = this.isAlone ?? this.wasAlone;
    this.isAlone = undefined;
    return true;
  }

  end(firstLine: number, lastLine: number): void {
    this.isAlone = this.isAlone === undefined && firstLine === lastLine;
    this.lastLine = lastLine;
  }

  /** Notes a run of records that each filled a line. */
  endRun(): void {
    this.wasAlone = true;
  }

  forgetLine(): void {
    this.isAlone = undefined;
    this.lastLine = 0;
  }

  get followsLoneRecord(): boolean {
    return this.isAlone === undefined && this.wasAlone;
  }
}
