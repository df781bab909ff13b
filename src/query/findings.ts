// What a command notices about its records that the user should hear of.

import type { Message } from "../base/failure";
import { shellWord, shorten } from "../base/wording";
import { compactJsonOf } from "../scan/raw-text";
import type { JsonRecord } from "../scan/record";
import { MISSING, type Value } from "../scan/value";
import type { Path } from "./paths/path";
import { repairPath } from "./paths/repair";
import type { Outline } from "./paths/shape";
import type { PathSyntax } from "./paths/syntax";

export interface Finding extends Message {
  /** Set for a likely slip, which must not pass a gate: how to say that it is meant. */
  readonly insist?: string;
}

/** Looks out for something that should turn up in at least one record. */
export interface Watch {
  /** The outline of the first records is only made while some watch needs it. */
  readonly needsOutline: boolean;
  /** Returns true once it has turned up. */
  isSettledBy(record: JsonRecord): boolean;
  /** What to say if it never did. */
  finding(outline: Outline): Finding | undefined;
}

/** A value as a message shows it. */
export function showValue(value: Value): string {
  return value === MISSING ? "nothing" : shorten(compactJsonOf(value));
}

const META_HINTS = new Map([
  ["key", "%key is a member's name, under --at over an object"],
  ["prefix", "%prefix is the text before the JSON on a line, under --lenient"],
]);

export function watchPath(path: Path, ignoreCase: boolean): Watch {
  return {
    needsOutline: !path.syntax.meta,
    isSettledBy: (record) => path.isIn(record),
    finding(outline) {
      const { meta } = path.syntax;
      const text = `no record has ${path.text}`;
      if (meta) return { text, hint: META_HINTS.get(meta) };
      const repair = repairPath(path.syntax, [outline.root], ignoreCase);
      return { text, hint: repair?.hint, insist: repair?.isSlip ? shellWord(withLiteralName(path.syntax)) : undefined };
    },
  };
}

/** The same path with its first name taken literally, which exempts it from the warning. */
function withLiteralName({ text, segments }: PathSyntax): string {
  const segment = segments.find(({ kind }) => kind === "name") ?? segments[0];
  const name = JSON.stringify(("name" in segment && segment.name) || text.slice(segment.start, segment.end));
  return `${text.slice(0, segment.start).replace(/\.$/, "")}[${name}]${text.slice(segment.end)}`;
}

/** Counts the values that a command could not use, and keeps the first as an example. */
export class Tally {
  private count = 0;
  private example = "";

  constructor(private readonly describe: (count: number, example: string) => Message) {}

  add(record: JsonRecord, value: Value): void {
    if (this.count++ === 0) this.example = `${showValue(value)} at ${record.place}`;
  }

  get finding(): Finding | undefined {
    return this.count === 0 ? undefined : this.describe(this.count, this.example);
  }
}
