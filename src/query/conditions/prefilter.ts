// Settles a condition on a path with several values from the record's bytes, so that few records are walked.

import { childrenOf } from "../../json/children";
import { nameText } from "../../json/name-text";
import type { JsonRecord } from "../../json/record";
import { isContainer, MISSING, type Value } from "../../json/value";
import { Ascii } from "../../kernel/ascii";
import { bytes } from "../../kernel/heap";
import { Sighting } from "../../kernel/needles-layout";
import { Path } from "../paths/path";
import type { Selector } from "../paths/selector";
import type { Needles } from "../scalars/needles";
import { type Condition, describeWitness, type ValueTest } from "./condition";

/** A value that passes `test` holds one of `needles`. */
export interface Search {
  readonly test: ValueTest;
  readonly needles?: Needles;
}

/** Whether the path has several values, all of them in the record's own bytes, and nothing watches its walk. */
export function isSearchable(selector: Selector): selector is Path {
  if (!(selector instanceof Path)) return false;
  const { isSingle, syntax, steps } = selector;
  const isComputed = syntax.meta !== undefined || syntax.text.includes("(") || steps.some(({ isLength }) => isLength);
  return !isSingle && !isComputed && steps.every(({ segment }) => segment.kind !== "filter");
}

export class Prefiltered implements Condition {
  readonly name: string;
  readonly paths: Condition["paths"];
  /** The last record, if it was not walked because it has no needle. */
  private skipped: JsonRecord | undefined;
  private witness: Value = MISSING;

  constructor(
    private readonly walked: Condition,
    private readonly path: Path,
    private readonly needles: Needles,
    /** What the condition gives for a record without a needle. */
    private readonly ifAbsent: boolean,
    /** Given if any scalar of the record that passes this test makes the condition hold. */
    private readonly suffices?: ValueTest,
  ) {
    this.name = walked.name;
    this.paths = walked.paths;
  }

  holds(record: JsonRecord): boolean {
    const sighting = this.needles.inRecord(record);
    this.witness = MISSING;
    this.skipped = sighting === Sighting.Absent ? record : undefined;
    if (this.skipped) return this.ifAbsent;
    if (this.suffices && sighting !== Sighting.Unsure) {
      const scalar = scalarAround(sighting, record.start);
      if (scalar !== MISSING && this.suffices(scalar, record)) this.witness = scalar;
    }
    return this.witness !== MISSING || this.walked.holds(record);
  }

  evidence(): string {
    if (this.witness !== MISSING) return describeWitness(this.witness, this.path);
    return this.afterWalking().evidence();
  }

  culprit(): Value {
    return this.witness || (this.afterWalking().culprit?.() ?? MISSING);
  }

  private afterWalking(): Condition {
    if (this.skipped) this.walked.holds(this.skipped);
    this.skipped = undefined;
    return this.walked;
  }
}

/** The last scalar inside `top` that starts by `address`. MISSING if there is none, or a duplicate name hides it. */
function scalarAround(address: number, top: Value): Value {
  let value = top;
  while (isContainer(value)) {
    const children = childrenOf(value);
    let pair = children.length - 2;
    while (pair >= 0 && children[pair + 1] > address) pair -= 2;
    if (pair < 0) return MISSING;
    const name = children[pair];
    for (let later = pair + 2; name !== MISSING && later < children.length; later += 2) {
      if (isSameName(name, children[later])) return MISSING;
    }
    value = children[pair + 1];
  }
  return value === top ? MISSING : value;
}

function isSameName(left: Value, right: Value): boolean {
  const leftByte = bytes[left + 1];
  const rightByte = bytes[right + 1];
  const mayBeSame = leftByte === rightByte || leftByte === Ascii.Backslash || rightByte === Ascii.Backslash;
  return mayBeSame && nameText(left) === nameText(right);
}
