// Comparisons with another field of the record: `start<%{end}`.

import { JsonRecord } from "../../json/record";
import { MISSING, type Value } from "../../json/value";
import type { NamedPath } from "../findings/error-body";
import type { Path } from "../paths/path";
import type { Scope } from "../scope";
import { type Condition, describeWitness, namedPath, type Quantifier } from "./condition";
import { partOfPath, takesSeveral } from "./elements";
import type { FieldTest } from "./field-tests";

/** Paths through the same `[]` move together: the rest of each is read from one element at a time. */
interface Pairing {
  readonly elements: Path;
  readonly left: Path;
  readonly right: Path;
}

function pairingOf(left: Path, right: Path, scope: Scope): Pairing | undefined {
  const spell = ({ steps }: Path) => steps.map(({ segment }) => JSON.stringify({ ...segment, start: 0, end: 0 }));
  const [leftSteps, rightSteps] = [spell(left), spell(right)];
  const firstApart = leftSteps.findIndex((step, index) => step !== rightSteps[index]);
  const common = left.syntax.segments.slice(0, firstApart === -1 ? undefined : firstApart);
  const shared = common.findLastIndex(takesSeveral) + 1;
  if (shared === 0) return undefined;
  return {
    elements: partOfPath(left, 0, shared, scope),
    left: partOfPath(left, shared, Infinity, scope),
    right: partOfPath(right, shared, Infinity, scope),
  };
}

export class FieldComparison implements Condition {
  readonly paths: readonly NamedPath[];
  private readonly pairing: Pairing | undefined;
  private readonly element = new JsonRecord();
  /** The outcome for one value that settles the whole. */
  private readonly deciding: boolean;
  private witness: Value = MISSING;

  constructor(
    readonly name: string,
    private readonly left: Path,
    private readonly right: Path,
    private readonly test: FieldTest,
    quantifier: Quantifier,
    scope: Scope,
  ) {
    this.paths = [left, right].map(namedPath);
    this.pairing = pairingOf(left, right, scope);
    this.deciding = quantifier === "some";
  }

  holds(record: JsonRecord): boolean {
    const { pairing, element, deciding } = this;
    const elements = pairing?.elements.all(record);
    // A row from an earlier command has no elements, but may have columns that are named as the paths are.
    if (!pairing || !elements || elements[0] === MISSING)
      return this.isDecidedIn(record, this.left, this.right) === deciding;
    element.origin = record.origin;
    element.line = record.line;
    element.index = record.index;
    for (const start of elements) {
      element.start = start;
      if (this.isDecidedIn(element, pairing.left, pairing.right)) return deciding;
    }
    return !deciding;
  }

  evidence(): string {
    return describeWitness(this.witness, this.left);
  }

  private isDecidedIn(record: JsonRecord, left: Path, right: Path): boolean {
    const valuesOf = (path: Path) => (path.isSingle ? [path.get(record)] : path.all(record));
    const test = this.test(valuesOf(right), right.isSingle);
    for (const value of valuesOf(left)) {
      this.witness = value;
      if (test(value, record) === this.deciding) return true;
    }
    return false;
  }
}
