// What a command notices about its records that the user should hear of.

import { allHints, type Hint, type Message } from "../../base/failure";
import { shorten } from "../../base/wording";
import type { Located } from "../../json/batch";
import { compactJsonOf } from "../../json/text";
import { MISSING, type Value } from "../../json/value";
import { OrderedTally } from "../../merging/tally";

export interface Finding extends Message {
  /** Set for a likely typo, which must not pass a gate: what to write if it is meant as it is. */
  readonly literalSpelling?: string;
  /** Set for what leaves a verdict without meaning, however the names are spelled. Other commands only warn. */
  readonly withholdsVerdict?: boolean;
  /** It matters only if the input was this one record, and the verdict is true. */
  readonly isErrorBody?: boolean;
  /** It is advice about a use that is valid, and so no warning. */
  readonly isNote?: boolean;
  /** It is a note about a change, which --in-place therefore does not make. */
  readonly stopsEdit?: boolean;
  /** It is a note about a value that would be lost, so --out does not replace an input either. */
  readonly stopsEveryEdit?: boolean;
  /** It is a note on keys that would match but for their type, which stops every edit, also under --no-notes. */
  readonly isTypeMismatch?: boolean;
  /** It says that no record has a path, which is usual when several files are edited. */
  readonly isAbsence?: boolean;
}

/** Its hint, and for a likely typo what to write if it is none. */
export function hintWithLiteralSpelling({ hint, literalSpelling }: Finding): Hint {
  return allHints(hint, literalSpelling && `if you mean it as it is, write ${literalSpelling}`);
}

/** A value as a message shows it. */
export function showValue(value: Value): string {
  return value === MISSING ? "nothing" : shorten(compactJsonOf(value));
}

export function showExample(at: Located, value: Value): string {
  return `${showValue(value)} at ${at.place}`;
}

/** Counts the values that a command could not use, and keeps the first as an example. */
export class Occurrences {
  readonly tally = new OrderedTally();
  private example = "";

  constructor(private readonly describe: (count: number, example: string) => Finding) {}

  add(at: Located, value: Value): void {
    if (this.tally.add()) this.example = showExample(at, value);
  }

  /** A message that gives no count needs no more than this. */
  get hasExample(): boolean {
    return this.tally.count > 0;
  }

  get finding(): Finding | undefined {
    return this.tally.count === 0 ? undefined : this.describe(this.tally.count, this.example);
  }
}
