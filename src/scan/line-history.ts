/** How the top-level values so far stood on their lines. That decides what a fault costs. */
export class LineHistory {
  /** The values that have ended. */
  count = 0;
  private countBeforeLine = 0;
  /** The line on which the last value ended. */
  private lastLine = 0;
  /** Whether the last value before this line stood alone on a line. */
  private wasAlone = false;
  /** The same for the values on this line, which a fault may still take back. Undefined if there are none. */
  private isAlone: boolean | undefined;

  /** For the value that is being read. */
  get followsLoneRecord(): boolean {
    return this.isAlone === undefined && this.wasAlone;
  }

  /** For a value that will begin on a later line. */
  get endsWithLoneRecord(): boolean {
    return this.isAlone ?? this.wasAlone;
  }

  /** Notes that a value begins. Returns whether it is the first on its line. */
  begin(line: number): boolean {
    if (line <= this.lastLine) return false;
    this.addLines(0, this.endsWithLoneRecord);
    return true;
  }

  end(firstLine: number, lastLine: number): void {
    this.count++;
    this.lastLine = lastLine;
    this.isAlone = this.isAlone === undefined && firstLine === lastLine;
    if (firstLine !== lastLine) this.countBeforeLine = this.count;
  }

  /** Notes values on lines that have ended. */
  addLines(values: number, endsWithLoneRecord: boolean): void {
    this.count += values;
    this.countBeforeLine = this.count;
    this.wasAlone = endsWithLoneRecord;
    this.isAlone = undefined;
  }

  /** Notes that a value is invalid, and if `wholeLine` that those before it on its line do not count either. */
  takeBack(wholeLine: boolean): void {
    if (wholeLine) this.count = this.countBeforeLine;
    this.isAlone = undefined;
    this.lastLine = 0;
  }
}
