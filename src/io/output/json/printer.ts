import { Flow } from "../../../base/flow";
import { codesOf, type Palette } from "../../../base/terminal";
import { KIB } from "../../../base/units";
import { escapeControls } from "../../../base/wording";
import type { Batch } from "../../../json/batch";
import { walkChildren } from "../../../json/children";
import { ownRows } from "../../../json/lists";
import { appendInOrder } from "../../../json/ordered-copy";
import type { JsonRecord } from "../../../json/record";
import { compareCodePoints, forEachElement, type Node, treeOf } from "../../../json/tree";
import { endOf, isContainer, Kind, kindOf, MISSING, sourceOf, stringOf, type Value } from "../../../json/value";
import { Ascii } from "../../../kernel/ascii";
import { Builder } from "../../../kernel/builder";
import { bytes, kernel, lastCount } from "../../../kernel/heap";
import { Trait } from "../../../kernel/layout";
import type { DocumentWriter, Emit } from "../../../results/result";
import type { Outlet } from "../outlet";

const LEVELS_IN_MARGIN = 64;
/** How many times its own size a record may take when it is indented, for the kernel to do that. */
const ROOM_FOR_INDENTING = 4;
const ROOM_FOR_COPYING = 64 * KIB;

/** Writes JSON a piece at a time. Each top-level value ends its line. */
export class JsonPrinter implements DocumentWriter {
  private readonly out: Builder;
  private readonly sorted = new Builder();
  /** What stands before or after each record. */
  private readonly around = new Builder();
  private readonly closers: number[] = [];
  private readonly isVerbatim: boolean;
  private readonly painters: Painters;
  /** Set if the kernel can do the indenting: a line break, and then the indentation of many levels. */
  private readonly margin: Builder | undefined;
  /** The open container has no child yet. */
  private isEmpty = true;
  private isAfterName = false;

  constructor(
    private readonly outlet: Outlet,
    private readonly style: JsonStyle,
    private readonly terminator = style.newline,
  ) {
    this.out = outlet.buffer;
    this.painters = paintersOf(style);
    this.isVerbatim = !style.isForTerminal && !style.sortsKeys && style.levels !== Infinity;
    const isIndented = !style.isForTerminal && style.levels === Infinity;
    this.margin = isIndented ? new Builder().text(style.newline + style.indent.repeat(LEVELS_IN_MARGIN)) : undefined;
  }

  /** Forgets what is open. */
  restart(): this {
    this.closers.length = 0;
    this.isAfterName = false;
    return this;
  }

  open(bracket: "[" | "{"): void {
    this.beginChild().text(bracket);
    this.closers.push(bracket === "[" ? Ascii.CloseBracket : Ascii.CloseBrace);
    this.isEmpty = true;
  }

  /** Goes on in an array that another printer has opened and given an element. */
  resumeArray(): void {
    this.closers.push(Ascii.CloseBracket);
    this.isEmpty = false;
  }

  close(): Flow {
    const depth = this.closers.length;
    if (!this.isEmpty && depth <= this.style.levels) this.breakLine(depth - 1);
    this.out.byte(this.closers[depth - 1]);
    this.closers.pop();
    return this.endValue();
  }

  name(name: string | Value): void {
    const { palette, levels } = this.style;
    const out = this.beginChild();
    if (typeof name === "string") out.text(palette.name(this.quoted(name)));
    else this.painters.name(out, name, endOf(name));
    out.byte(Ascii.Colon);
    if (this.closers.length <= levels) out.byte(Ascii.Space);
    this.isAfterName = true;
  }

  scalar(value: string | number | bigint | boolean | null): void {
    const { palette } = this.style;
    const paintBare = typeof value === "boolean" || value === null ? palette.word : palette.number;
    this.beginChild().text(typeof value === "string" ? palette.string(this.quoted(value)) : paintBare(String(value)));
    this.endValue();
  }

  value(value: Value): void {
    if (this.style.sortsKeys) this.writeSorted(treeOf(value));
    else this.writeValue(value);
  }

  record({ start, end, traits }: JsonRecord): Flow {
    if (!this.isVerbatim) {
      if (!this.writeInKernel(start, end)) this.value(start);
      return this.outlet.settle();
    }
    const hasComments = this.style.dropsTabs && bytes.subarray(start, end).includes(Ascii.Tab);
    if (traits & Trait.Multiline || hasComments) this.beginChild().compact(start, end);
    else this.beginChild().copy(start, end);
    return this.endValue();
  }

  /** As `record`, for those of a batch from `first` on. Given a way to write them raw, it leaves out the quotes of strings. */
  records(batch: Batch, first = 0, writeRaw?: Emit): Flow {
    const isCopied = batch.isInRows && this.isVerbatim && !this.style.dropsTabs;
    if (isCopied) ownRows.put(batch.rows, batch.size);
    let flow = Flow.More;
    for (let position = first; position < batch.size && flow === Flow.More; ) {
      const isFirstChild = this.isEmpty && this.closers.length > 0;
      const copied = isCopied && !isFirstChild ? this.copyRecords(position, batch.size, writeRaw !== undefined) : 0;
      if (copied > 0) flow = this.outlet.settle();
      else flow = writeRaw ? writeRaw(batch.record(position)) : this.record(batch.record(position));
      position += copied || 1;
    }
    return flow;
  }

  /** Returns how many it has written. */
  private copyRecords(first: number, size: number, isRaw: boolean): number {
    const { out, closers, style } = this;
    const depth = closers.length;
    const lineBreak = depth <= style.levels ? style.newline + style.indent.repeat(depth) : "";
    const { start, end } = this.around.clear().text(depth === 0 ? this.terminator : `,${lineBreak}`);
    out.reserve(ROOM_FOR_COPYING);
    const list = ownRows.address + 4 * first;
    const trail = depth === 0 ? start : end;
    out.end = kernel.writeRecords(list, size - first, start, trail, end, isRaw, out.end, out.end + ROOM_FOR_COPYING);
    return lastCount();
  }

  private quoted(text: string): string {
    return this.style.isForTerminal ? escapeControls(JSON.stringify(text)) : JSON.stringify(text);
  }

  /** Returns false, having written nothing, for a record that is for a terminal or that the kernel leaves to a walk. */
  private writeInKernel(start: Value, end: number): boolean {
    const { out, margin, style, sorted } = this;
    if (style.isForTerminal || !isContainer(start)) return false;
    if (style.sortsKeys && !appendInOrder(sorted.clear(), start, appendAsItIs)) return false;
    if (!margin && style.levels > this.closers.length) return false;
    const json = style.sortsKeys ? sorted : { start, end };
    const [before, { isAfterName }] = [out.length, this];
    this.beginChild();
    if (!margin) out.copy(json.start, json.end);
    else {
      const room = ROOM_FOR_INDENTING * (end - start) + margin.length;
      out.reserve(room);
      const { newline, indent } = style;
      const breakLength = newline.length + indent.length * this.closers.length;
      const written = kernel.indent(
        json.start,
        json.end,
        out.end,
        out.end + room,
        margin.start,
        margin.end,
        breakLength,
        indent.length,
      );
      if (written === 0) {
        out.truncate(before);
        this.isAfterName = isAfterName;
        return false;
      }
      out.end = written;
    }
    this.endValue();
    return true;
  }

  /** Returns the value's end, or 0. */
  private writeValue(value: Value): number {
    if (!isContainer(value)) return this.writeScalar(value);
    this.open(kindOf(value) === Kind.Array ? "[" : "{");
    const end = walkChildren(value, (name, child) => {
      if (name !== MISSING) this.name(name);
      return this.writeValue(child);
    });
    this.close();
    return end;
  }

  private writeSorted(node: Node): void {
    if (!isContainer(node.value)) {
      this.writeScalar(node.value);
      return;
    }
    const isArray = kindOf(node.value) === Kind.Array;
    this.open(isArray ? "[" : "{");
    if (isArray) forEachElement(node, (element) => this.writeSorted(element));
    for (const member of isArray ? [] : byName(node.children)) {
      this.name(member.name);
      this.writeSorted(member);
    }
    this.close();
  }

  private writeScalar(value: Value): number {
    const { painters } = this;
    const end = endOf(value);
    const kind = kindOf(value);
    const paint = kind === Kind.String ? painters.string : kind === Kind.Number ? painters.number : painters.word;
    paint(this.beginChild(), value, end);
    this.endValue();
    return end;
  }

  private beginChild(): Builder {
    const depth = this.closers.length;
    if (depth > 0 && !this.isAfterName) {
      if (!this.isEmpty) this.out.byte(Ascii.Comma);
      if (depth <= this.style.levels) this.breakLine(depth);
    }
    this.isAfterName = false;
    return this.out;
  }

  private endValue(): Flow {
    this.isEmpty = false;
    if (this.closers.length === 0) this.out.text(this.terminator);
    return this.outlet.settle();
  }

  private breakLine(depth: number): void {
    this.out.text(this.style.newline);
    for (let level = 0; level < depth; level++) this.out.text(this.style.indent);
  }
}

function appendAsItIs(target: Builder, scalar: Value): void {
  target.value(scalar);
}

/** Duplicates stay, in their own order, so the same one still counts. */
function byName(members: readonly Node[]): Node[] {
  const named = members.map((member) => ({ member, name: stringOf(member.name) }));
  return named.sort((left, right) => compareCodePoints(left.name, right.name)).map(({ member }) => member);
}

/** Appends the token from `start` to `end` in its colour. */
type Painter = (target: Builder, start: Value, end: number) => void;

type Painters = Record<"name" | "string" | "number" | "word", Painter>;

const copy: Painter = (target, start, end) => target.copy(start, end);

function paintersOf({ palette, isForTerminal }: JsonStyle): Painters {
  const painterOf = (role: keyof Painters): Painter => {
    if (!isForTerminal) return copy;
    const codes = codesOf(palette[role]);
    const [before, after] = [new Builder().text(codes.before), new Builder().text(codes.after)];
    return (target, start, end) => {
      target.append(before);
      if (kernel.findUnprintable(start, end) === end) target.copy(start, end);
      else target.text(escapeControls(sourceOf(start)));
      target.append(after);
    };
  };
  return { name: painterOf("name"), string: painterOf("string"), number: painterOf("number"), word: painterOf("word") };
}

/** The white space between the tokens of JSON. */
export interface Spacing {
  readonly indent: string;
  /** The levels of nesting whose children get a line each. */
  readonly levels: number;
  readonly newline: string;
}

export interface JsonStyle extends Spacing {
  readonly palette: Palette;
  /** Tokens are painted, and characters that could command a terminal are escaped. */
  readonly isForTerminal: boolean;
  readonly sortsKeys: boolean;
  /** Tabs in a record stand for comments that were blanked out. */
  readonly dropsTabs: boolean;
}

export const COMPACT: Spacing = { indent: "", levels: 0, newline: "\n" };
export const PRETTY: Spacing = { indent: "  ", levels: Infinity, newline: "\n" };

/** The spacing of the JSON that starts with `text`. */
export function spacingOf(text: string): Spacing {
  const newline = text.includes("\r\n") ? "\r\n" : "\n";
  const [, opener, indent, firstLine] = /^\s*([[{])[ \t]*[\r\n]+([ \t]*)(\S.*)/.exec(text) ?? [];
  if (opener === undefined || /^[\]}]/.test(firstLine)) return { ...COMPACT, newline };
  const hasRecordPerLine = opener === "[" && /^[[{]\s*[^\s\]}]/.test(firstLine);
  return { indent, levels: hasRecordPerLine ? 1 : Infinity, newline };
}
