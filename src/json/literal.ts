// Brings JSON from outside the input into the heap: arguments, and JSON inside strings.

import { Ascii } from "../kernel/ascii";
import { Builder } from "../kernel/builder";
import { allocate, bytes, kernel, WORKSPACE, wordAt } from "../kernel/heap";
import { Limit, Row, ScanOption, Workspace } from "../kernel/layout";
import { decode } from "../kernel/utf8";
import { MISSING, type Value } from "./value";

const unusedRow = allocate(Row.Slots);

export function skipSpace(start: number, end: number): number {
  let at = start;
  for (; at < end; at++) {
    const byte = bytes[at];
    if (byte !== Ascii.Space && byte !== Ascii.Tab && byte !== Ascii.LineFeed && byte !== Ascii.CarriageReturn) break;
  }
  return at;
}

/** The one valid value that fills a range, apart from white space. MISSING if it holds anything else. */
export function soleValueIn(start: number, end: number): Value {
  const value = skipSpace(start, end);
  const valueEnd = kernel.scanOne(value, end, ScanOption.None, 0, unusedRow, Row.Slots, Limit.Depth);
  return valueEnd !== 0 && skipSpace(valueEnd, end) === end ? value : MISSING;
}

/** Whether a range holds one or more valid objects, and else only white space. */
export function objectsFill(start: number, end: number): boolean {
  let at = start;
  while (at < end && bytes[at] === Ascii.OpenBrace) {
    const objectEnd = kernel.scanOne(at, end, ScanOption.None, 0, unusedRow, Row.Slots, Limit.Depth);
    if (objectEnd === 0) return false;
    at = skipSpace(objectEnd, end);
  }
  return at === end && at > start;
}

/** `text` as a value in `builder`, or MISSING if it is not JSON. */
export function parseJson(text: string, builder = new Builder()): Value {
  builder.clear().text(text).seal();
  return soleValueIn(builder.start, builder.end);
}

/** `text` as a JSON string in `builder`. */
export function stringValue(text: string, builder = new Builder()): Value {
  return builder.clear().string(text).seal();
}

/** Appends any bytes as a JSON string. */
export function appendString(target: Builder, start: number, end: number): Builder {
  target.reserve(end - start + 2);
  const heap = bytes;
  let next = target.end;
  heap[next++] = Ascii.Quote;
  for (let at = start; at < end; at++) {
    const byte = heap[at];
    const isPlain = byte >= Ascii.Space && byte < Ascii.FirstNonAscii && byte !== Ascii.Quote;
    if (!isPlain || byte === Ascii.Backslash) return target.string(decode(heap, start, end));
    heap[next++] = byte;
  }
  heap[next++] = Ascii.Quote;
  target.end = next;
  return target;
}

/** An argument that is JSON if it can be, and text otherwise. */
export function jsonOrText(text: string): Value {
  const builder = new Builder();
  return parseJson(text, builder) || stringValue(text, builder);
}

/** The `line:column` at which `text` stops being JSON. */
export function faultPosition(text: string): string {
  const builder = new Builder().text(text);
  const { start, end } = builder;
  const valueEnd = kernel.scanOne(
    skipSpace(start, end),
    end,
    ScanOption.RefuseNonFinite,
    0,
    unusedRow,
    Row.Slots,
    Limit.Depth,
  );
  const at = valueEnd === 0 ? wordAt(WORKSPACE + Workspace.FaultAt) : skipSpace(valueEnd, end);
  const lines = bytes.toString("utf8", start, at).split(/\r\n?|\n/);
  builder.release();
  return `${lines.length}:${[...lines[lines.length - 1]].length + 1}`;
}
