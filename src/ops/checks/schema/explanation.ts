// Turns a fault into what a report shows.

import { shorten } from "../../../base/wording";
import { compactJsonOf } from "../../../json/raw-text";
import type { Value } from "../../../json/value";
import { pathTo } from "../../../query/paths/location";
import type { Fault } from "./check";

export interface SchemaFailure {
  /** As `items[2].price`. It is empty for the record itself. */
  readonly path: string;
  /** The value at that path. */
  readonly value: Value;
  /** A whole sentence, which starts with the path. */
  readonly message: string;
}

const MOST_COMBINED = 3;
/** Texts that are combined at every level of a recursive schema would double each time. */
const LONGEST_COMBINED = 10_000;

/** Branches share the faults of their children, so each is worked out once. */
const telling = new WeakMap<Fault, Fault>();

export function explainFault(fault: Fault, record: Value): SchemaFailure {
  const { value, text, found } = mostTelling(fault);
  const path = pathTo(record, value);
  return { path, value, message: `${path || "the record"} ${text}; found ${found ?? shorten(compactJsonOf(value))}` };
}

/** Of the branches that a value does not fit, the one that it was meant for, if the others are plainly not. */
export function mostTelling(fault: Fault): Fault {
  if (!fault.branches) return fault;
  const known = telling.get(fault);
  if (known) return known;
  const branches = fault.branches.map(mostTelling);
  const near = branches.filter(({ value, mismatch }) => !mismatch || value !== fault.value);
  // A member with another constant, as in "kind": "circle", marks a branch for other objects.
  const meant = near.filter(({ mismatch }) => mismatch !== "constant");
  const result = combine([meant, near].find((rivals) => rivals.length > 0) ?? branches) ?? fault;
  telling.set(fault, result);
  return result;
}

/** One fault that says what each of these wants, if they are about the same value and that stays readable. */
function combine(faults: readonly Fault[]): Fault | undefined {
  const [first] = faults;
  if (faults.some(({ value }) => value !== first.value)) return undefined;
  const texts = [...new Set(faults.map(({ text }) => text))];
  if (texts.length === 1) return first;
  if (faults.every(({ mismatch }) => mismatch)) {
    const wanted = texts.map((text) => text.replace("must be ", "")).join(" or ");
    return { ...first, text: `must be ${shorten(wanted, 160)}` };
  }
  const text = texts.join(", or ");
  return texts.length <= MOST_COMBINED && text.length <= LONGEST_COMBINED
    ? { value: first.value, keyword: first.keyword, text }
    : undefined;
}
