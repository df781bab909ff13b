import type { Flow } from "../../../base/flow";
import { escapeControls } from "../../../base/wording";
import { walkChildren } from "../../../json/children";
import type { JsonRecord } from "../../../json/record";
import { compareCodePoints, forEachElement, type Node, treeOf } from "../../../json/tree";
import { endOf, isContainer, Kind, kindOf, MISSING, sourceOf, stringOf, type Value } from "../../../json/value";
import { Ascii } from "../../../kernel/ascii";
import type { Builder } from "../../../kernel/builder";
import { bytes } from "../../../kernel/heap";
import { Trait } from "../../../kernel/layout";
import type { DocumentWriter } from "../../../results/rows";
import type { Outlet } from "../outlet";
import type { JsonStyle } from "./style";

/** Writes JSON a piece at a time. Each top-level value ends its line. */
export class JsonPrinter implements DocumentWriter {
  private readonly out: Builder;
  private readonly closers: number[] = [];
  private readonly isVerbatim: boolean;
  /** The open container has no child yet. */
  private isEmpty = true;
  private isAfterName = false;

  constructor(
    private readonly outlet: Outlet,
    private readonly style: JsonStyle,
    private readonly terminator = style.newline,
  ) {
    this.out = outlet.buffer;
    this.isVerbatim = style.palette.isPlain && !style.sortsKeys && style.levels !== Infinity;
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
    if (typeof name === "string") out.text(palette.name(JSON.stringify(name)));
    else if (palette.isPlain) out.copy(name, endOf(name));
    else out.text(palette.name(escapeControls(sourceOf(name))));
    out.byte(Ascii.Colon);
    if (this.closers.length <= levels) out.byte(Ascii.Space);
    this.isAfterName = true;
  }

  scalar(value: string | number | bigint | boolean | null): void {
    const { palette } = this.style;
    const paintBare = typeof value === "boolean" || value === null ? palette.word : palette.number;
    this.beginChild().text(
      typeof value === "string" ? palette.string(JSON.stringify(value)) : paintBare(String(value)),
    );
    this.endValue();
  }

  value(value: Value): void {
    if (this.style.sortsKeys) this.writeSorted(treeOf(value));
    else this.writeValue(value);
  }

  record({ start, end, traits }: JsonRecord): Flow {
    if (!this.isVerbatim) {
      this.value(start);
      return this.outlet.settle();
    }
    const hasComments = this.style.dropsTabs && bytes.subarray(start, end).includes(Ascii.Tab);
    if (traits & Trait.Multiline || hasComments) this.beginChild().compact(start, end);
    else this.beginChild().copy(start, end);
    return this.endValue();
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
    const { palette } = this.style;
    const end = endOf(value);
    if (palette.isPlain) this.beginChild().copy(value, end);
    else {
      const kind = kindOf(value);
      const paint = kind === Kind.String ? palette.string : kind === Kind.Number ? palette.number : palette.word;
      this.beginChild().text(paint(escapeControls(sourceOf(value))));
    }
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

/** Duplicates stay, in their own order, so the same one still counts. */
function byName(members: readonly Node[]): Node[] {
  const named = members.map((member) => ({ member, name: stringOf(member.name) }));
  return named.sort((left, right) => compareCodePoints(left.name, right.name)).map(({ member }) => member);
}
