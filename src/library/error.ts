/** What a query has noticed, although it went on. */
export interface Warning {
  /** It begins with the place, if there is one. Options are spelt as on the command line. */
  readonly message: string;
  /** What to do about it. */
  readonly hints: readonly string[];
  readonly file?: string;
  readonly line?: number;
  readonly column?: number;
  /** It is about something valid, which the option `strict` would accept. */
  readonly isNote: boolean;
}

/** A query was wrong, or its input was. On the command line, that is the exit status 2. */
export class JsonToolError extends Error {
  override readonly name = "JsonToolError";
  /** What to do about it. Options are spelt as on the command line. */
  readonly hints: readonly string[];
  readonly file: string | undefined;
  readonly line: number | undefined;
  readonly column: number | undefined;

  constructor(
    message: string,
    {
      hints = [],
      file,
      line,
      column,
      ...options
    }: Partial<Pick<Warning, "hints" | "file" | "line" | "column">> & { cause?: unknown } = {},
  ) {
    super(message, options);
    this.hints = hints;
    this.file = file;
    this.line = line;
    this.column = column;
  }
}
