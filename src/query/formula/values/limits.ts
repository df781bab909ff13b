// How much a formula may build. It may come from a rules file, and so must not be able to exhaust the machine.

import { Failure } from "../../../base/failure";
import { withCommas } from "../../../base/wording";
import { Limit } from "../../../kernel/layout";

export const MAX_TEXT = 50_000_000;
export const MAX_DIGITS = 10_000;

/** The formula adds the record's place to this. */
export class TooLarge extends Failure {
  constructor(what: string, limit: string) {
    super(`a formula would build ${what} larger than the limit of ${limit}`);
  }
}

export function limitText(length: number): void {
  if (length > MAX_TEXT) throw new TooLarge("a text", `${withCommas(MAX_TEXT)} characters`);
}

export function limitDigits(digits: number): void {
  if (digits > MAX_DIGITS) throw new TooLarge("an integer", `${withCommas(MAX_DIGITS)} digits`);
}

export function limitValue(length: number): void {
  if (length > Limit.RecordBytes) throw new TooLarge("a value", "256 MiB");
}

/** A batch that computes more text than this is done a record at a time. */
const MOST_BATCH_TEXT = 32_000_000;

export function limitBatch(length: number, records: number): void {
  if (records === 1) limitValue(length);
  else if (length > MOST_BATCH_TEXT) throw new Failure("a batch is too large to be computed at once");
}
