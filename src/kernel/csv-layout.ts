// What the kernel is told about a CSV file, and what it answers. The kernel compiles this file too.

/** Every field is 32 bits wide, and the values here are offsets in bytes. */
export enum CsvJob {
  Separator = 0,
  Options = 4,
  /** The number of cells that a row must have. */
  Width = 8,
  /** From this column on, the columns have no name, and an empty cell gives no member. */
  Named = 12,

  Stop = 16,
  /** The end of the JSON of the rows that were converted, and the line breaks in them. */
  Written = 20,
  Lines = 24,
  /** How far it came in the row at which it stopped: in the CSV, in the JSON, in cells and in line breaks. */
  RowEnd = 28,
  RowWritten = 32,
  RowCells = 36,
  RowLines = 40,
  /** The JSON of the cell at which it stopped for a remark. */
  LastCell = 44,
  /** The byte of --decimal, or 0. */
  DecimalMark = 48,
  /** The texts of --na lie from here to there, as JSON strings. */
  Nulls = 52,
  NullsEnd = 56,
  /** The CsvOption by which it stopped for a remark. */
  Remark = 60,

  /** For each column, the address of the JSON that goes before its cell, which is empty to leave it out. Last comes the end of the last one. */
  Names = 64,
}

export enum CsvOption {
  None = 0,
  /** The text is TSV: `\t`, `\n`, `\r` and `\\` are escapes, and quotes are text unless the cell needs them. */
  Escapes = 1,
  SkipsSpaces = 2,
  Infers = 4,
  StopsAtDecimalComma = 8,
  /** No more bytes will come. */
  IsLast = 16,
  /** A row may have too few cells. */
  Ragged = 32,
  /** A spreadsheet wrote this TSV, and so has put quotes around each cell with a comma. */
  QuotesCommas = 64,
  StopsAtQuotedComma = 128,
  StopsAtEscapeInPath = 256,
  /** There is --na or --decimal. */
  Retypes = 512,
  /** What the kernel stops at, once, so that the user can be told. */
  Remarks = StopsAtDecimalComma | StopsAtQuotedComma | StopsAtEscapeInPath,
}

export enum CsvStop {
  None,
  /** The next row has not arrived whole. */
  Starved,
  /** There is no room for the next row's JSON. */
  Full,
  WrongLength,
  TextAfterQuote,
  /** At a cell that is worth a remark. */
  Remark,
}
