// Lays out JSON values as YAML.

import type { Scalar } from "yaml";
import { Ascii } from "../../kernel/ascii";
import { Builder } from "../../kernel/builder";
import { isEmptyContainer, membersOf, valuesOf } from "../children";
import { textIn } from "../text";
import { inNameOrder } from "../tree";
import { isContainer, Kind, kindOf, sourceOf, stringOf, type Value } from "../value";
import { blockString, endsInBlankLine, inlineString, numberText } from "./scalars";

export interface YamlStyle {
  readonly indent?: number;
  readonly indentsLists?: boolean;
  readonly sortsKeys?: boolean;
  /** All of it is written on one line, with brackets and braces. */
  readonly isFlow?: boolean;
  /** How to write the value, if it is a string that can be written so. */
  readonly stringType?: Scalar.Type;
  /** Blank lines may follow it, which a block that ends in one would take in. */
  readonly isInserted?: boolean;
}

/** What holds the value: a mapping with this one key, a list with this one item, or the document. */
export type Holder = { readonly key: string } | "list" | "document";

const DASH = "- ";
/** YAML asks for a `?` before a longer key. */
const LONGEST_PLAIN_KEY = 1024;
const MOST_KEYS_REMEMBERED = 1000;

export class YamlPrinter {
  private readonly indent: number;
  /** By name. Records mostly repeat a few. */
  private readonly keys = new Map<string, string>();

  constructor(
    private readonly out: Builder,
    private readonly style: YamlStyle,
  ) {
    this.indent = style.indent ?? 2;
  }

  /** The current line has reached the column. In a flow, it leaves out the holder's brackets. */
  print(value: Value, holder: Holder, column = 0): void {
    const { isFlow, stringType } = this.style;
    if (isFlow) this.out.text(this.flowItem(typeof holder === "object" ? holder.key : undefined, value, stringType));
    else if (holder === "list") this.element(value, column, stringType);
    else if (holder !== "document") this.member(holder.key, value, column, stringType);
    else if (hasChildren(value)) this.children(value, column);
    else this.leaf(value, column + this.indent, stringType);
  }

  /** The first child goes on the current line, which has reached the column. */
  private children(container: Value, column: number): void {
    let count = 0;
    if (kindOf(container) === Kind.Array) {
      for (const value of valuesOf(container)) {
        if (count++ > 0) this.breakLine(column);
        this.element(value, column);
      }
    } else {
      for (const [name, value] of this.membersOf(container)) {
        if (count++ > 0) this.breakLine(column);
        this.member(name, value, column);
      }
    }
  }

  private element(value: Value, column: number, stringType?: Scalar.Type): void {
    this.out.text(DASH);
    if (hasChildren(value)) this.children(value, column + DASH.length);
    else this.leaf(value, column + DASH.length, stringType);
  }

  private member(name: string, value: Value, column: number, stringType?: Scalar.Type): void {
    const { out, indent } = this;
    const key = this.keys.get(name) ?? this.learnKey(name);
    if (key.length > LONGEST_PLAIN_KEY) {
      out.text(`? ${key}`);
      this.breakLine(column);
    } else out.text(key);
    out.byte(Ascii.Colon);
    if (hasChildren(value)) {
      const isOutdented = this.style.indentsLists === false && kindOf(value) === Kind.Array && indent >= DASH.length;
      const inner = column + indent - (isOutdented ? DASH.length : 0);
      this.breakLine(inner);
      this.children(value, inner);
    } else {
      out.byte(Ascii.Space);
      this.leaf(value, column + indent, stringType);
    }
  }

  private learnKey(name: string): string {
    const key = inlineString(name, false);
    if (this.keys.size < MOST_KEYS_REMEMBERED && key.length <= LONGEST_PLAIN_KEY) this.keys.set(name, key);
    return key;
  }

  /** A scalar or an empty container. Any further lines begin at the column. */
  private leaf(value: Value, column: number, stringType?: Scalar.Type): void {
    if (kindOf(value) !== Kind.String) this.out.text(this.flow(value));
    else {
      const text = stringOf(value);
      const block = this.style.isInserted && endsInBlankLine(text) ? undefined : blockString(text, column, stringType);
      this.out.text(block ?? inlineString(text, false, stringType));
    }
  }

  private flow(value: Value, stringType?: Scalar.Type): string {
    switch (kindOf(value)) {
      case Kind.String:
        return inlineString(stringOf(value), true, stringType);
      case Kind.Number:
        return numberText(sourceOf(value));
      case Kind.Array:
        return `[${Array.from(valuesOf(value), (element) => this.flow(element)).join(", ")}]`;
      case Kind.Object:
        return `{${Array.from(this.membersOf(value), ([name, member]) => this.flowItem(name, member)).join(", ")}}`;
      default:
        return sourceOf(value);
    }
  }

  private flowItem(name: string | undefined, value: Value, stringType?: Scalar.Type): string {
    const written = this.flow(value, stringType);
    if (name === undefined) return written;
    const key = inlineString(name, true);
    return `${key.length > LONGEST_PLAIN_KEY ? "? " : ""}${key}: ${written}`;
  }

  private membersOf(object: Value): Iterable<[string, Value]> {
    const members = membersOf(object);
    return this.style.sortsKeys ? inNameOrder(members) : members;
  }

  private breakLine(column: number): void {
    this.out.byte(Ascii.LineFeed).repeat(Ascii.Space, column);
  }
}

function hasChildren(value: Value): boolean {
  return isContainer(value) && !isEmptyContainer(value);
}

/** What a YamlPrinter writes, as a string. */
export function yamlOf(value: Value, holder: Holder, style: YamlStyle, column: number): string {
  const out = new Builder();
  new YamlPrinter(out, style).print(value, holder, column);
  const text = textIn(out);
  out.release();
  return text;
}
