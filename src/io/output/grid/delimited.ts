// CSV and TSV.

import { appendIfPlain, appendRawText, byteSet, holdsAnyOf, textIn } from "../../../json/text";
import type { Value } from "../../../json/value";
import { Kind, kindOf } from "../../../json/value";
import { Ascii } from "../../../kernel/ascii";
import { Builder } from "../../../kernel/builder";
import { bytes, kernel } from "../../../kernel/heap";
import { FirstTime } from "../../../merging/tally";
import type { WriterSetup } from "../writer";
import type { Column, GridFormat } from "./grid-format";

const FORMULA = /^(?![+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?$)[=+\-@\t\r]/;
const FORMULA_STARTS = "=+-@\t\r";
const TSV_ESCAPES: Readonly<Record<string, string>> = { "\t": "\\t", "\n": "\\n", "\r": "\\r", "\\": "\\\\" };

interface Dialect extends Pick<GridFormat, "separator" | "hasQuotedCells"> {
  /** Up to four characters that a cell cannot hold as they are. */
  readonly special: string;
  /** Appends a text that has some of them. */
  appendEscaped(row: Builder, text: Builder): void;
  /** Stands for a row of one empty cell. */
  readonly emptyRow: string;
}

export function csvFormat(setup: WriterSetup): GridFormat {
  const separator = setup.sink.delimiter ?? ",";
  return delimited(setup, {
    separator,
    hasQuotedCells: true,
    special: `${separator}"\r\n`,
    // Readers skip a blank line.
    emptyRow: '""',
    appendEscaped(row, text) {
      row.byte(Ascii.Quote).reserve(2 * text.length);
      row.end = kernel.copyDoublingQuotes(text.start, text.end, row.end);
      row.byte(Ascii.Quote);
    },
  });
}

export function tsvFormat(setup: WriterSetup): GridFormat {
  return delimited(setup, {
    separator: "\t",
    special: "\t\n\r\\",
    emptyRow: "",
    appendEscaped: (row, text) => row.text(textIn(text).replace(/[\t\n\r\\]/g, (character) => TSV_ESCAPES[character])),
  });
}

function delimited({ sink, reporter }: WriterSetup, dialect: Dialect): GridFormat {
  const special = byteSet(dialect.special);
  const separator = dialect.separator.charCodeAt(0);
  const formulas = new FirstTime();
  const scratch = new Builder();
  const startsFormula = new Uint8Array(256);
  if (sink.escapesFormulas) for (const byte of Buffer.from(FORMULA_STARTS)) startsFormula[byte] = 1;

  const guardFormula = (row: Builder, before: number) => {
    const text = textIn(row, before);
    if (!FORMULA.test(text)) return;
    const hint = "to write such text as it is, add --no-escape-formulas";
    if (formulas.add())
      reporter.advise({ text: "text that a spreadsheet would run as a formula got a leading '", hint });
    row.truncate(before).text(`'${text}`);
  };
  const appendCell = (row: Builder, value: Value, end: number) => {
    const kind = kindOf(value);
    if (kind === Kind.Null) return;
    const mayBeFormula = kind === Kind.String && startsFormula[bytes[value + 1]] === 1;
    if (mayBeFormula || !appendIfPlain(row, value, end, special)) appendWithCare(row, value, end);
  };
  const appendWithCare = (row: Builder, value: Value, end: number) => {
    const [kind, before] = [kindOf(value), row.length];
    appendRawText(row, value, end);
    if (kind < Kind.String || row.length === before) return;
    if (kind === Kind.String && startsFormula[bytes[row.start + before]]) guardFormula(row, before);
    if (!holdsAnyOf(row.start + before, row.end, special)) return;
    scratch.clear().copy(row.start + before, row.end);
    dialect.appendEscaped(row.truncate(before), scratch);
  };
  const headerCell = ({ name }: Column) => {
    const [cell, string] = [new Builder(), new Builder().string(name)];
    appendCell(cell, string.start, string.end);
    const text = textIn(cell);
    for (const builder of [cell, string]) builder.release();
    return text;
  };

  return {
    separator: dialect.separator,
    hasQuotedCells: dialect.hasQuotedCells,
    isWrittenAsHeld: true,
    state: formulas,
    appendCell,
    delimiting: new Builder()
      .word(separator)
      .word(special)
      .word(Number(dialect.hasQuotedCells ?? false)).start,
    arrange: (columns) => ({
      header: [columns.map(headerCell).join(dialect.separator) || dialect.emptyRow],
      appendRow(target, { starts, ends }) {
        const before = target.length;
        for (const { id } of columns) target.copy(starts[id], ends[id]).byte(separator);
        target.end--;
        if (target.length === before) target.text(dialect.emptyRow);
      },
    }),
  };
}
