// What a terminal adds to the lines of -o log: the file's label, marks on matches, folds, and stack traces.

import { displayWidth } from "../../../base/display-width";
import type { Palette } from "../../../base/palette";
import { escapeControls } from "../../../base/wording";
import { valuesOf } from "../../../json/children";
import { rawTextOf, textIn } from "../../../json/raw-text";
import { JsonRecord } from "../../../json/record";
import { endOf, Kind, kindOf, MISSING, stringOf, type Value } from "../../../json/value";
import type { Builder } from "../../../kernel/builder";
import { Trait } from "../../../kernel/layout";
import { labelOf } from "../../input/names";
import type { WriterSetup } from "../writer";
import { fold } from "./folding";
import { type Mark, MarkFinder, splitAtMatches } from "./marks";

const INDENT = "    ";
/** Monolog, Log4j and others write a trace as a list of frames. */
const LIST_OF_FRAMES = /(stack|trace|frames)$/i;

export class TerminalLog {
  private readonly width: number;
  private readonly palette: Palette;
  private readonly labels: ReadonlyMap<string, string>;
  private readonly finder: MarkFinder;
  private marks: Mark[] = [];
  private below: string[] = [];
  private record = new JsonRecord();
  /** Where the line starts, and where it goes on after the label. */
  private lineStart = 0;
  private textStart = 0;

  constructor({ sink: { onTerminal }, style: { palette }, createScope, width = Infinity }: WriterSetup) {
    this.width = width;
    this.palette = palette;
    this.labels = labelsFor(onTerminal?.sourceNames ?? [], palette);
    this.finder = new MarkFinder(palette.isPlain ? [] : (onTerminal?.conditions ?? []), createScope);
  }

  begin(record: JsonRecord, line: Builder): void {
    this.marks = this.finder.marksIn(record);
    this.below = [];
    this.lineStart = line.length;
    this.record = record;
    this.textStart = line.text(this.labels.get(record.origin.name) ?? "").length;
  }

  end(line: Builder): void {
    const { start, traits } = this.record;
    // Plain text has no fields to mark one by one, and is shown as it was.
    if (traits & Trait.Text || kindOf(start) !== Kind.Object) {
      this.mark(line, this.textStart, start);
      return;
    }
    const folded = fold(textIn(line, this.lineStart), this.width);
    line.truncate(this.lineStart).text(folded);
    for (const text of this.below) line.text(`\n${text.trimEnd()}`);
  }

  /** Marks the text of a value, which the line holds from `offset`. */
  mark(line: Builder, offset: number, value: Value): void {
    if (this.marksWithin(value).length === 0) return;
    const text = textIn(line, offset);
    const marked = this.withMatches(text, value);
    // A pattern can miss the text as it is shown, with quotes or escapes.
    line.truncate(offset).text(marked === text ? this.palette.marked(text) : marked);
  }

  /** For text that has colours of its own, in which a pattern must not look. */
  markWhole(text: string, value: Value): string {
    return this.marksWithin(value).length === 0 ? text : this.palette.marked(text);
  }

  /** Its later lines go below. `source` is the value in the record that it was read from. */
  appendMessage(line: Builder, message: Value, source: Value): void {
    const [first = rawTextOf(message), ...rest] = linesOf(message);
    const offset = line.length;
    if (rest.length > 0) line.text(this.withMatches(escapeControls(first), source));
    else this.mark(line.text(escapeControls(first)), offset, source);
    this.addLines(rest, source);
  }

  /** Keeps a field for below if it is a trace, or other text of several lines. */
  takesField(name: string, value: Value): boolean {
    const isList = kindOf(value) === Kind.Array && LIST_OF_FRAMES.test(name);
    const lines = isList ? valuesOf(value).map(rawTextOf) : linesOf(value);
    if (lines.length < 2) return false;
    this.below.push(`  ${this.palette.number(`${escapeControls(name)}:`)}`);
    this.addLines(lines, value);
    return true;
  }

  private addLines(lines: readonly string[], value: Value): void {
    for (const text of lines)
      this.below.push(INDENT + this.withMatches(escapeControls(text.replaceAll("\t", INDENT)), value));
  }

  private marksWithin(value: Value): Mark[] {
    return value === MISSING ? [] : this.marks.filter((mark) => mark.value >= value && mark.value < endOf(value));
  }

  private withMatches(text: string, value: Value): string {
    const patterns = this.marksWithin(value).flatMap(({ pattern }) => pattern ?? []);
    return splitAtMatches(text, patterns)
      .map((stretch, index) => (index % 2 === 1 ? this.palette.marked(stretch) : stretch))
      .join("");
  }
}

function linesOf(value: Value): string[] {
  return kindOf(value) === Kind.String ? stringOf(value).trimEnd().split(/\r?\n/) : [];
}

/** The names without the folder that they share, in one width and in different colours. One file needs no label. */
function labelsFor(names: readonly string[], { word, name, string, doubtful }: Palette): Map<string, string> {
  if (names.length < 2) return new Map();
  const whole = names.map(labelOf);
  let folder = whole[0].slice(0, whole[0].lastIndexOf("/") + 1);
  while (!whole.every((each) => each.startsWith(folder))) folder = folder.replace(/[^/]*\/$/, "");
  const labels = whole.map((each) => escapeControls(each.slice(folder.length)));
  const width = labels.reduce((widest, label) => Math.max(widest, displayWidth(label)), 0);
  const paints = [word, name, string, doubtful];
  return new Map(
    labels.map((label, index) => [
      names[index],
      paints[index % paints.length](label) + " ".repeat(width - displayWidth(label) + 1),
    ]),
  );
}
