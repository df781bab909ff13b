import type { JsonRecord } from "../../json/record";
import { isTruthy, MISSING, type Value } from "../../json/value";
import { showValue } from "../findings/finding";
import type { Path } from "../paths/path";
import type { Movement } from "../paths/selector";
import type { Formula } from "./contract";
import type { CompiledFormula } from "./formula";

/** A formula where a path may stand. In a record that has a field named as it is written, it is that field. */
export class FieldOrFormula implements Formula {
  readonly label: string;
  readonly isSingle: boolean;
  readonly movement: Movement | undefined;
  /** What the last test found, if the formula had no part in it. */
  private tested: Value | undefined;

  constructor(
    /** The text, read as a path. */
    readonly field: Path,
    private readonly formula: CompiledFormula,
  ) {
    const { label, isSingle, movement } = formula;
    this.label = label;
    this.isSingle = isSingle;
    this.movement = movement && { ...movement, here: (record) => this.instead(record) ?? movement.here(record) };
  }

  get paths(): readonly Path[] {
    return this.formula.paths;
  }

  get(record: JsonRecord): Value {
    return this.instead(record) ?? this.formula.get(record);
  }

  all(record: JsonRecord): Value[] {
    const value = this.instead(record);
    return value === undefined ? this.formula.all(record) : [value];
  }

  holds(record: JsonRecord, quantifier: "some" | "every"): boolean {
    this.tested = this.instead(record);
    return this.tested === undefined ? this.formula.holds(record, quantifier) : isTruthy(this.tested);
  }

  evidence(): string {
    return this.tested ? `found ${showValue(this.tested)}` : this.formula.evidence();
  }

  culprit(): Value {
    return this.tested ?? this.formula.culprit();
  }

  /** The field; or MISSING if the record has none of the formula's paths either. */
  private instead(record: JsonRecord): Value | undefined {
    const value = this.field.get(record);
    if (value !== MISSING) return value;
    const { paths } = this.formula;
    for (const path of paths) if (path.isBegunIn(record)) return undefined;
    return paths.length === 0 ? undefined : MISSING;
  }
}
