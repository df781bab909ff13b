// What a terminal adds to the lines of -o log: the file's label, marks on matches, folds, and stack traces.

import { displayWidth, type Palette, withoutColourCodes } from "../../../base/terminal";
import { escapeControls } from "../../../base/wording";
import { valuesOf } from "../../../json/children";
import { JsonRecord } from "../../../json/record";
import { rawTextOf, textIn } from "../../../json/text";
import { endOf, Kind, kindOf, MISSING, stringOf, type Value } from "../../../json/value";
import type { Builder } from "../../../kernel/builder";
import { Trait } from "../../../kernel/layout";
import { Condition } from "../../../query/conditions/condition";
import { isFormula } from "../../../query/formula/reading";
import { Pattern } from "../../../query/formula/values/pattern";
import type { Scope } from "../../../query/scope";
import { hasOperator, referencedPath, splitCondition } from "../../../query/syntax/condition";
import { unquote } from "../../../query/syntax/quotes";
import { labelOf } from "../../input/sources/names";
import type { TerminalSpec, WriterSetup } from "../writer";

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

const FOLD_INDENT = 4;
/** A mark counts as part of one word, since spaces within it would be seen. */
// biome-ignore lint/suspicious/noControlCharactersInRegex: these are the codes of a mark
const WORDS = /( *)((?:\x1b\[7m.*?\x1b\[27m|[^ ])+)/g;

/**
 * Makes a long line break between words, and go on indented. It fills each row with spaces and lets the terminal wrap,
 * so the record is still one line to search or copy.
 */
function fold(line: string, width: number): string {
  if (line.length <= width / 2) return line;
  let column = 0;
  return line.replace(WORDS, (_, gap: string, word: string) => {
    const length = displayWidth(withoutColourCodes(word));
    const breaks = column > 0 && column + gap.length + length > width && FOLD_INDENT + length <= width;
    const before = breaks ? " ".repeat(width - column + FOLD_INDENT) : gap;
    column = (column + before.length + length) % width || width;
    return before + word;
  });
}

// Finds what the conditions matched in a record that is about to be shown.

/** The others say what a record is not, read a file, or run the user's code, which must not run twice. */
const MARKED_KINDS = ["where", "every", "prop", "match", "expr"];

interface Mark {
  readonly value: Value;
  /** Finds the parts that matched. Without it, all of the value did. */
  readonly pattern: Pattern | undefined;
}

interface Marker {
  readonly condition: Condition;
  /** The same test on one value, which tells those that passed from the rest of a path's values. */
  readonly ofValue?: Condition;
  readonly pattern?: Pattern;
}

class MarkFinder {
  private readonly markers: readonly Marker[];
  private readonly child = new JsonRecord();

  constructor(conditions: TerminalSpec["conditions"], createScope: (ignoreCase: boolean) => Scope) {
    this.markers = conditions
      .filter(({ kind }) => MARKED_KINDS.includes(kind))
      .flatMap((spec) => markerFor(spec, createScope(spec.ignoreCase)) ?? []);
  }

  marksIn(record: JsonRecord): Mark[] {
    return this.markers.flatMap(({ condition, ofValue, pattern }) =>
      (condition.holds(record) ? (condition.paths ?? []) : [])
        .flatMap(({ path }) => path.all(record))
        .filter((value) => value !== MISSING && (!ofValue || this.passes(ofValue, value)))
        .map((value) => ({ value, pattern })),
    );
  }

  private passes(condition: Condition, value: Value): boolean {
    this.child.start = value;
    this.child.end = endOf(value);
    return condition.holds(this.child);
  }
}

function markerFor(spec: TerminalSpec["conditions"][number], scope: Scope): Marker | undefined {
  const condition = new Condition(spec, scope, { quantifier: "some" });
  const isCond = (spec.kind === "where" || spec.kind === "every") && hasOperator(spec.text);
  if (!isCond) return { condition };
  const { path, operator, operand } = splitCondition(spec.text);
  if (operator.startsWith("!")) return undefined;
  if (isFormula(path) || isFormula(operand) || referencedPath(operand) !== undefined) return { condition };
  return {
    condition,
    ofValue: new Condition({ kind: "where", text: `.${operator}${operand}` }, scope, { quantifier: "some" }),
    pattern: operator === "~" ? new Pattern(unquote(operand) ?? operand, spec.ignoreCase ? "i" : "") : undefined,
  };
}

/** Cuts the text into stretches, of which every second is one that a pattern matches. */
function splitAtMatches(text: string, patterns: readonly Pattern[]): string[] {
  const matches = patterns
    .flatMap((pattern) => [...pattern.matches(text)])
    .sort((left, right) => left.index - right.index);
  const stretches: string[] = [];
  let done = 0;
  for (const match of matches) {
    const [start, end] = [Math.max(done, match.index), match.index + (match[0]?.length ?? 0)];
    if (end <= start) continue;
    stretches.push(text.slice(done, start), text.slice(start, end));
    done = end;
  }
  return [...stretches, text.slice(done)];
}
