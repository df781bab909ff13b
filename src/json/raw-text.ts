// A value as plain text: a string without its quotes and escapes, anything else as compact JSON.

import { Builder } from "../kernel/builder";
import { bytes, kernel } from "../kernel/heap";
import { decode } from "../kernel/utf8";
import { isContainer, Kind, kindOf, MISSING, sourceOf, stringOf, type Value } from "./value";

const scratch = new Builder();

export function appendRawText(builder: Builder, value: Value): void {
  if (kindOf(value) === Kind.String) {
    const plainEnd = kernel.endOfPlain(value);
    if (plainEnd === 0) builder.text(stringOf(value));
    else builder.copy(value + 1, plainEnd - 1);
  } else if (value !== MISSING) builder.value(value);
}

export function rawTextOf(value: Value): string {
  if (value === MISSING) return "";
  return kindOf(value) === Kind.String ? stringOf(value) : compactJsonOf(value);
}

export function compactJsonOf(value: Value): string {
  if (!isContainer(value)) return sourceOf(value);
  scratch.clear().value(value);
  return decode(bytes, scratch.start, scratch.end);
}
