// Tells which old item each part of the edited JSON is. Every item gets a numbered comment, and the editor of JSONC keeps
// comments with their items through any chain. The chain itself has read white space in their places.

import { membersOf, nameOf, skipBlanks, valuesOf } from "../../../json/children";
import type { Value } from "../../../json/value";
import { endOf, Kind, kindOf } from "../../../json/value";
import { Ascii } from "../../../kernel/ascii";
import { Builder } from "../../../kernel/builder";
import { bytes } from "../../../kernel/heap";
import { ROOM_FOR_MARK } from "../../input/converting/yaml";

/** No string of JSON holds this character as it is. */
const OPENING = "/*\x01";
const MARK = new RegExp(`/\\*${OPENING[2]}(\\w+)\\*/`, "g");
const DIGITS = ROOM_FOR_MARK.length - `\n${OPENING}*/\n`.length;

export function withMarks(json: Buffer): Buffer {
  const mark = (_: string, offset: number) => `\n${OPENING}${offset.toString(36).padStart(DIGITS, "0")}*/\n`;
  return Buffer.from(json.toString("latin1").replaceAll(ROOM_FOR_MARK, mark), "latin1");
}

/** A sequence of documents in the heap, and the marks that it had. */
export class MarkedJson {
  readonly documents: Value[] = [];
  /** By the address of the element, or of the member's name. */
  private readonly marks = new Map<number, string>();

  constructor(json: Buffer) {
    const text = json.toString("latin1");
    const plain = Buffer.from(
      text.replace(MARK, (mark) => " ".repeat(mark.length)),
      "latin1",
    );
    const { start, end } = new Builder().import(plain).byte(Ascii.LineFeed);
    for (const { 1: mark, index } of text.matchAll(MARK)) this.marks.set(skipBlanks(start + index), mark);
    for (let at = start; at < end; at = bytes[at] <= Ascii.Space ? at + 1 : endOf(at)) {
      if (bytes[at] > Ascii.Space) this.documents.push(at);
    }
  }

  /** Those of all the items inside a value, in order, with spaces between them. */
  marksIn(value: Value): string {
    const children =
      kindOf(value) === Kind.Object
        ? [...membersOf(value).values()]
        : kindOf(value) === Kind.Array
          ? valuesOf(value)
          : [];
    return children.map((child) => `${this.markOf(child) ?? ""} ${this.marksIn(child)}`).join(" ");
  }

  /** Undefined for an item that is new. */
  markOf(value: Value): string | undefined {
    return this.marks.get(value) ?? this.marks.get(nameOf(value));
  }
}
