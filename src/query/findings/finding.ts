// What a command notices about its records that the user should hear of.

import type { Message } from "../../base/failure";
import { shorten } from "../../base/wording";
import { compactJsonOf } from "../../json/raw-text";
import type { JsonRecord } from "../../json/record";
import { MISSING, type Value } from "../../json/value";
import { Tally } from "../../merging/tally";

export interface Finding extends Message {
  /** Set for a likely typo, which must not pass a gate: what to write if it is meant as it is. */
  readonly literalSpelling?: string;
  /** It is advice about a use that is valid, and so no warning. */
  readonly isNote?: boolean;
}

/** A value as a message shows it. */
export function showValue(value: Value): string {
  return value === MISSING ? "nothing" : shorten(compactJsonOf(value));
}

/** Counts the values that a command could not use, and keeps the first as an example. */
export class Misfits {
  readonly tally = new Tally();
  private example = "";

  constructor(private readonly describe: (count: number, example: string) => Finding) {}

  add(record: JsonRecord, value: Value): void {
    if (this.tally.add()) this.example = `${showValue(value)} at ${record.place}`;
  }

  get finding(): Finding | undefined {
    return this.tally.count === 0 ? undefined : this.describe(this.tally.count, this.example);
  }
}
