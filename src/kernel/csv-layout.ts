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
  /** The JSON of the cell with a decimal comma. */
  LastCell = 44,

  /** For each column, the address of the JSON that goes before its cell, which is empty to leave it out. Last comes the end of the last one. */
  Names = 48,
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
}

export enum CsvStop {
  None,
  /** The next row has not arrived whole. */
  Starved,
  /** There is no room for the next row's JSON. */
  Full,
  WrongLength,
  TextAfterQuote,
  DecimalComma,
}
