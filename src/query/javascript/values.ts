// Converts between values in the heap and JavaScript's, for --fn and --schema.

import type { JsonRecord } from "../../json/record";
import { forEachElement, type Node, treeOf } from "../../json/tree";
import { isTrue, Kind, kindOf, type Numeric, numberOf, stringOf } from "../../json/value";
import { Ascii } from "../../kernel/ascii";
import type { Builder } from "../../kernel/builder";
import { bytes } from "../../kernel/heap";
import { decode } from "../../kernel/utf8";

/** `onBigInteger` decides what an integer beyond 2^53 becomes. Without it, it is rounded as JSON.parse does. */
export function toJavaScript(record: JsonRecord, onBigInteger?: (integer: bigint) => Numeric): unknown {
  const text = decode(bytes, record.start, record.end);
  if (!onBigInteger || !/(?:^|[\s:,[-])\d{16}/.test(text)) {
    try {
      return JSON.parse(text);
    } catch {
      // The record is valid, so it holds NaN or Infinity.
    }
  }
  return convert(treeOf(record.start), onBigInteger ?? Number);
}

function convert(node: Node, onBigInteger: (integer: bigint) => Numeric): unknown {
  const { value, children } = node;
  switch (kindOf(value)) {
    case Kind.Object:
      // Unlike assignment, this makes __proto__ an ordinary name.
      return Object.fromEntries(children.map((child) => [stringOf(child.name), convert(child, onBigInteger)]));
    case Kind.Array: {
      const elements: unknown[] = [];
      forEachElement(node, (element) => elements.push(convert(element, onBigInteger)));
      return elements;
    }
    case Kind.String:
      return stringOf(value);
    case Kind.Number: {
      const number = numberOf(value);
      return typeof number === "bigint" ? onBigInteger(number) : number;
    }
    default:
      return kindOf(value) === Kind.Boolean ? isTrue(value) : null;
  }
}

export function hasJsonForm(value: unknown): boolean {
  return value !== undefined && typeof value !== "function" && typeof value !== "symbol";
}

/** As JSON.stringify, but BigInts, NaN and Infinity stay numbers, and a Set or Map keeps its contents. */
export function appendJavaScript(builder: Builder, value: unknown): void {
  if (typeof value === "string") builder.string(value);
  else if (typeof value !== "object" || value === null) builder.text(hasJsonForm(value) ? String(value) : "null");
  else if ("toJSON" in value && typeof value.toJSON === "function") appendJavaScript(builder, value.toJSON());
  else if (Array.isArray(value) || value instanceof Set) {
    builder.byte(Ascii.OpenBracket);
    for (const element of value) appendJavaScript(builder.separate(), element);
    builder.byte(Ascii.CloseBracket);
  } else {
    builder.byte(Ascii.OpenBrace);
    for (const [name, member] of value instanceof Map ? value : Object.entries(value)) {
      if (hasJsonForm(member)) appendJavaScript(builder.separate().name(String(name)), member);
    }
    builder.byte(Ascii.CloseBrace);
  }
}
