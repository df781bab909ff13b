import { Failure } from "../../base/failure";
import { shorten } from "../../base/wording";
import { JsonRecord } from "../../json/record";
import { MISSING, type Value } from "../../json/value";
import { Ascii } from "../../kernel/ascii";
import { Builder } from "../../kernel/builder";
import { showValue } from "../findings/finding";
import { type Axis, Empty, Sweep } from "../paths/axis";
import { pathIn } from "../paths/location";
import type { Path } from "../paths/path";
import type { Movement } from "../paths/selector";
import type { Scope } from "../scope";
import { Compiler } from "./compiling/compiler";
import type { Formula } from "./contract";
import type { Source } from "./reading";
import { type Datum, type Evaluate, isTruthyDatum, Raw } from "./values/datum";
import { TooLarge } from "./values/limits";
import { appendDatum, valueOfDatum } from "./values/writing";

/** Gives a refusal the place of the record that caused it. */
export function placed(error: unknown, record: JsonRecord): unknown {
  return error instanceof TooLarge ? new Failure(error.message, { place: record.place }) : error;
}

export class CompiledFormula implements Formula {
  readonly label: string;
  readonly isSingle: boolean;
  readonly movement: Movement | undefined;
  readonly paths: readonly Path[];
  /** The paths that some record should have. */
  readonly expected: readonly Path[];
  private readonly evaluate: Evaluate;
  /** Neither is there if it has no path with several values. In a test, an empty array is a missing value. */
  private readonly sweeps: { readonly values: Sweep; readonly tests: Sweep } | undefined;
  private readonly axes: readonly Axis[];
  private readonly json = new Builder();
  /** Without paths it has one value, such as `now() - 2d`, which is computed once. */
  private constant: Value = MISSING;
  private tested = new JsonRecord();
  /** The elements at which the last test was decided. */
  private readonly witnesses: Value[] = [];

  /** The `held` axes are moved by the caller, as those of the target of `set` are. */
  constructor({ text, tree }: Source, scope: Scope, held: readonly Axis[] = []) {
    const compiler = new Compiler(text, scope);
    const axes = compiler.axesOf([tree], held);
    this.label = text;
    this.axes = axes;
    this.evaluate = compiler.compile(tree, { around: [...held, ...axes] });
    this.paths = compiler.paths;
    this.expected = [...compiler.expected];
    const values = new Sweep(axes, Empty.Skip, held);
    this.sweeps = axes.length > 0 ? { values, tests: new Sweep(axes, Empty.VisitAsMissing, held) } : undefined;
    this.isSingle = values.isSingle;
    this.movement = this.isSingle ? undefined : { axes, here: (record) => this.here(record) };
  }

  get(record: JsonRecord): Value {
    return this.sweeps ? this.all(record)[0] : this.valueAt(record);
  }

  all(record: JsonRecord): Value[] {
    if (!this.sweeps) return [this.valueAt(record)];
    const json = this.json.clear();
    // Until the end, a computed value is kept as the complement of its offset, because the builder may yet move.
    const places: number[] = [];
    try {
      this.sweeps.values.run(record, () => {
        const datum = this.evaluate(record);
        if (datum === undefined || datum instanceof Raw) return void places.push(datum?.value ?? MISSING);
        places.push(~json.length);
        return void appendDatum(json, datum).byte(Ascii.Space);
      });
    } catch (error) {
      throw placed(error, record);
    }
    return places.length === 0 ? [MISSING] : places.map((place) => (place < 0 ? json.start + ~place : place));
  }

  holds(record: JsonRecord, quantifier: "some" | "every"): boolean {
    this.tested = record;
    return this.sweeps ? this.holdsOver(this.sweeps.tests, record, quantifier) : isTruthyDatum(this.datumAt(record));
  }

  evidence(): string {
    const show = (value: Value) => (value === MISSING ? "missing" : showValue(value));
    const shown = this.paths.map((path) => {
      const values = this.testedValues(path);
      const name = (values.length === 1 && pathIn(this.tested, values[0])) || path.text;
      return `${name} is ${shorten(values.slice(0, 20).map(show).join(", "))}`;
    });
    return shown.join("; ") || "it has no path";
  }

  culprit(): Value {
    const values = this.paths.length === 0 ? [] : this.testedValues(this.paths[0]);
    const isInRecord = values.length === 1 && pathIn(this.tested, values[0]) !== undefined;
    return isInRecord ? values[0] : (this.witnesses.findLast((element) => element !== MISSING) ?? MISSING);
  }

  /** What a path held where the last test was decided. */
  private testedValues(path: Path): Value[] {
    const { axes, tested, witnesses } = this;
    const { movement } = path;
    if (!movement) return [path.get(tested)];
    if (!movement.axes.every((axis) => axes.includes(axis))) return path.all(tested);
    for (const [index, axis] of axes.entries()) axis.current = witnesses[index];
    return [movement.here(tested)];
  }

  private holdsOver(sweep: Sweep, record: JsonRecord, quantifier: "some" | "every"): boolean {
    const deciding = quantifier === "some";
    const isDecided = sweep.run(record, () => {
      for (let index = 0; index < this.axes.length; index++) this.witnesses[index] = this.axes[index].current;
      return isTruthyDatum(this.datumAt(record)) === deciding;
    });
    return isDecided === deciding;
  }

  private here(record: JsonRecord): Value {
    const isPastEmpty = this.axes.some(({ current }) => current === MISSING) && !record.isComputed;
    return isPastEmpty ? MISSING : this.valueAt(record);
  }

  private datumAt(record: JsonRecord): Datum {
    try {
      return this.evaluate(record);
    } catch (error) {
      throw placed(error, record);
    }
  }

  private valueAt(record: JsonRecord): Value {
    try {
      const value = this.constant || valueOfDatum(this.evaluate(record), this.json);
      if (this.paths.length === 0) this.constant = value;
      return value;
    } catch (error) {
      throw placed(error, record);
    }
  }
}
