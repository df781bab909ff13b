// Turns a fault into what a report shows.

import { shorten } from "../../../base/wording";
import { compactJsonOf } from "../../../json/raw-text";
import type { Value } from "../../../json/value";
import type { Fault } from "./check";
import { pathTo } from "./location";

export interface SchemaFailure {
  /** As `items[2].price`. It is empty for the record itself. */
  readonly path: string;
  /** The value at that path. */
  readonly value: Value;
  /** A whole sentence, which starts with the path. */
  readonly message: string;
}

export function explainFault(fault: Fault, record: Value): SchemaFailure {
  const { value, text, found } = mostTelling(fault);
  const path = pathTo(record, value);
  return { path, value, message: `${path || "the record"} ${text}; found ${found ?? shorten(compactJsonOf(value))}` };
}

/** Of the branches that a value does not fit, the one that it was meant for, if the others are plainly not. */
function mostTelling(fault: Fault): Fault {
  if (!fault.branches) return fault;
  const branches = fault.branches.map(mostTelling);
  const near = branches.filter(({ value, mismatch }) => !mismatch || value !== fault.value);
  // A member with another constant, as in "kind": "circle", marks a branch for other objects.
  const meant = near.length > 1 ? near.filter(({ mismatch }) => mismatch !== "value") : near;
  if (meant.length === 1) return meant[0];

  const rivals = meant.length > 0 ? meant : near.length > 0 ? near : branches;
  const [{ value }] = rivals;
  if (rivals.some((rival) => rival.value !== value)) return fault;
  const texts = [...new Set(rivals.map(({ text }) => text))];
  const mismatch = rivals.every((rival) => rival.mismatch) ? rivals[0].mismatch : undefined;
  const text = mismatch
    ? `must be ${texts.map((each) => each.replace("must be ", "")).join(" or ")}`
    : texts.join(", or ");
  return { value, mismatch, text: shorten(text, 200) };
}
