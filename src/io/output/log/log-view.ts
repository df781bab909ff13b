// -o log: one readable line for each record.

import type { Palette } from "../../../base/terminal";
import { codesOf, withoutColourCodes } from "../../../base/terminal";
import { MIB } from "../../../base/units";
import { escapeControls } from "../../../base/wording";
import { childrenOf } from "../../../json/children";
import { Flattener } from "../../../json/flatten";
import type { JsonRecord } from "../../../json/record";
import { appendIfPlain, appendPrintableText, byteSet, holdsAnyOf, rawTextOf } from "../../../json/text";
import type { Value } from "../../../json/value";
import { endOf, isContainer, Kind, kindOf, MISSING, sourceOf } from "../../../json/value";
import { Ascii } from "../../../kernel/ascii";
import { Builder } from "../../../kernel/builder";
import { Trait } from "../../../kernel/layout";
import { LevelReader, MessageReader, TimeReader } from "../../../query/logs/fields";
import { LEVELS, UNKNOWN_LEVEL } from "../../../query/logs/levels";
import { asOneValue } from "../../../query/paths/gathering";
import type { Scope } from "../../../query/scope";
import { splitNamed } from "../../../query/syntax/splitting";
import type { Instant } from "../../../query/time/instant";
import { formatMillis } from "../../../query/time/instant";
import { writtenTimeOf } from "../../../query/time/reading";
import { formatInstant } from "../../../query/time/writing";
import type { Zone } from "../../../query/time/zone";
import { KeyTable } from "../../../tables/key-table";
import { lineWriter } from "../line-writers";
import type { RecordWriter, SinkSpec, WriterSetup } from "../writer";
import { TerminalLog } from "./terminal-log";

const LEVEL_WIDTH = 5;
/** A field's text is quoted if it has one of these, since it could pass for more than one field. */
const NEEDS_QUOTES = /^$|[\s"=]/;
const ASCII_THAT_NEEDS_QUOTES = ' "=';
const MOST_LABEL_BYTES = MIB;
const LEVELS_REMEMBERED = 1000;

/** Where a field's `name=` lies in the labels. */
interface Label {
  readonly name: string;
  readonly start: number;
  readonly end: number;
}

export function logWriter(setup: WriterSetup): RecordWriter {
  const { outlet, scope, sink, style, width } = setup;
  const terminal = width === undefined ? undefined : new TerminalLog(setup);
  const view = new LogView(scope, sink, style.palette, terminal);
  const lines = lineWriter(outlet, "\n", (record, line) => {
    terminal?.begin(record, line);
    view.render(record, line);
    terminal?.end(line);
  });
  return { ...lines, gap: () => void outlet.line(style.palette.faint("--")) };
}

class LogView {
  private readonly times: TimeReader;
  /** Without --tz, a written time stays as it came. */
  private readonly zone: Zone | undefined;
  /** Under --columns, the only fields that follow the message. */
  private readonly columns: readonly { label: string; read: (record: JsonRecord) => Value }[] | undefined;
  private readonly messages: MessageReader;
  private readonly levels: LevelReader;
  private readonly levelSpellings = new KeyTable();
  private readonly levelLabels: string[] = [];
  private readonly fields: Flattener<Label>;
  private readonly labels = new Builder();
  private readonly faint: ReturnType<typeof codesOf>;
  private readonly strong: ReturnType<typeof codesOf>;
  private readonly quotable = byteSet(ASCII_THAT_NEEDS_QUOTES);

  constructor(
    scope: Scope,
    { timePath, levelPath, columns, zone }: SinkSpec,
    private readonly palette: Palette,
    private readonly terminal: TerminalLog | undefined,
  ) {
    this.times = new TimeReader(timePath, scope);
    this.zone = zone === undefined ? undefined : scope.zone;
    this.columns = columns?.map((text) => {
      const { name = text, text: source } = splitNamed(text);
      return { label: palette.number(`${escapeControls(name)}=`), read: asOneValue(scope.selector(source)) };
    });
    this.messages = new MessageReader(scope);
    this.levels = new LevelReader(scope, levelPath);
    this.fields = new Flattener((name) => this.labelFor(name));
    this.faint = codesOf(palette.faint);
    this.strong = codesOf(palette.strong);
  }

  render(record: JsonRecord, line: Builder): void {
    if (record.traits & Trait.Text) {
      const [, text] = childrenOf(record.start);
      line.text(rawTextOf(text).split("\t").map(escapeControls).join("\t"));
      return;
    }
    if (kindOf(record.start) !== Kind.Object) {
      appendPrintableText(line, record.start);
      return;
    }
    const lineStart = line.length;
    const level = this.levels.levelOf(record);
    const instant = this.times.timeOf(record);
    const time = scalar(this.times.sourceIn(record, instant));
    const levelValue = scalar(this.levels.source);
    const message = scalar(this.messages.messageOf(record));
    const messageSource = message && this.messages.source;
    const prefix = record.prefix && withoutColourCodes(rawTextOf(record.prefix)).replaceAll("\0", "").trim();
    if (prefix) line.text(this.palette.faint(escapeControls(prefix))).byte(Ascii.Space);
    const { terminal } = this;
    if (time !== MISSING) {
      const offset = line.text(this.faint.before).length;
      this.appendTime(line, time, instant);
      terminal?.mark(line, offset, time);
      line.text(this.faint.after).byte(Ascii.Space);
    }
    if (levelValue !== MISSING || level !== UNKNOWN_LEVEL) {
      const label = this.levelLabel(levelValue, level);
      line.text(terminal?.markWhole(label, levelValue) ?? label).byte(Ascii.Space);
    }
    if (message !== MISSING) {
      const before = line.length;
      const textStart = line.text(this.strong.before).length;
      if (terminal) terminal.appendMessage(line, message, messageSource);
      else appendPrintableText(line, message);
      (line.length === textStart ? line.truncate(before) : line.text(this.strong.after)).byte(Ascii.Space);
    }
    if (!this.columns) this.appendFields(line, record, time, levelValue, messageSource);
    for (const { label, read } of this.columns ?? []) {
      const value = read(record);
      const isShown = value === MISSING || value === time || value === levelValue || value === messageSource;
      if (!isShown) this.appendField(line.text(label), value, endOf(value)).byte(Ascii.Space);
    }
    while (line.length > lineStart && line.lastByte === Ascii.Space) line.end--;
  }

  /** All but the three values that have been shown. */
  private appendFields(line: Builder, record: JsonRecord, time: Value, levelValue: Value, messageSource: Value): void {
    if (this.labels.length > MOST_LABEL_BYTES) {
      this.labels.clear();
      this.fields.forget();
    }
    const { terminal, labels } = this;
    const { columns, starts, ends } = this.fields;
    for (let cell = 0, count = this.fields.flatten(record.start); cell < count; cell++) {
      const value = starts[cell];
      if (value === time || value === levelValue || value === messageSource) continue;
      const { name, start, end } = columns[cell];
      if (terminal?.takesField(name, value)) continue;
      const offset = line.copy(labels.start + start, labels.start + end).length;
      this.appendField(line, value, ends[cell]);
      terminal?.mark(line, offset, value);
      line.byte(Ascii.Space);
    }
  }

  private labelFor(name: string): Label {
    const start = this.labels.length;
    return { name, start, end: this.labels.text(this.palette.number(`${escapeControls(name)}=`)).length };
  }

  private levelLabel(value: Value, level: number): string {
    if (value === MISSING || this.levelSpellings.size >= LEVELS_REMEMBERED) return this.paintLevel(level);
    const spelling = this.levelSpellings.add(value, endOf(value)) * (LEVELS.length + 1) + level + 1;
    this.levelLabels[spelling] ??= this.paintLevel(level);
    return this.levelLabels[spelling];
  }

  private paintLevel(level: number): string {
    const { faint, good, doubtful, bad, strong } = this.palette;
    const paint = [faint, faint, good, doubtful, bad, bad][level] ?? strong;
    return paint(escapeControls(this.levels.label(level).toUpperCase()).padEnd(LEVEL_WIDTH));
  }

  /** An epoch number becomes a written time. */
  private appendTime(line: Builder, value: Value, instant: Instant | undefined): Builder {
    if (this.zone && instant) return line.text(formatInstant(instant, this.zone, 3));
    const epoch = writtenTimeOf(value) ? undefined : instant;
    if (epoch) return line.text(formatMillis(epoch.seconds * 1000 + Math.floor(epoch.nanos / 1e6), true));
    appendPrintableText(line, value);
    return line;
  }

  private appendField(line: Builder, value: Value, end: number): Builder {
    if (appendIfPlain(line, value, end, this.quotable)) return line;
    const before = line.length;
    const isAscii = appendPrintableText(line, value, end);
    if (kindOf(value) !== Kind.String) return line;
    const isQuotable = line.length === before || holdsAnyOf(line.start + before, line.end, this.quotable);
    if (isAscii) return isQuotable ? line.truncate(before).copy(value, end) : line;
    return NEEDS_QUOTES.test(rawTextOf(value)) ? line.truncate(before).text(escapeControls(sourceOf(value))) : line;
  }
}

/** An object in the place of the time, level or message is shown among the other fields. */
function scalar(value: Value): Value {
  return isContainer(value) ? MISSING : value;
}
