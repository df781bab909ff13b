// A formula as a selector, which commands can use wherever they use a path.

import { type Batch, Selection, SingleBatch } from "../../json/batch";
import type { JsonRecord } from "../../json/record";
import { MISSING, type Value } from "../../json/value";
import { speculate } from "../../merging/tally";
import { evaluateOne, evaluateSelected, readingEach } from "../batches/evaluation";
import { Expansion, type ValueList, valueList } from "../batches/expansion";
import { BatchCursor, Lookahead } from "../batches/lookahead";
import { type Evaluate, Vector } from "../batches/vector";
import { type Axis, Empty, Sweep } from "../paths/axis";
import { Gathering } from "../paths/gathering";
import type { Path } from "../paths/path";
import type { Movement } from "../paths/selector";
import type { Scope } from "../scope";
import { Compiler } from "./compiling/compiler";
import { fieldOr } from "./compiling/tests";
import type { Formula } from "./contract";
import type { ParsedFormula } from "./reading";

export class CompiledFormula implements Formula {
  readonly label: string;
  readonly isSingle: boolean;
  readonly movement: Movement | undefined;
  readonly paths: readonly Path[];
  /** The paths that some record should have. */
  readonly expected: readonly Path[];
  readonly neededPaths: readonly Path[];
  readonly followsAxesIn: Formula["followsAxesIn"];
  private readonly hasWindows: boolean;
  private readonly evaluate: Evaluate;
  private readonly lookahead: Lookahead;
  private readonly axes: readonly Axis[];
  private readonly values: ValueList;
  private readonly single = new SingleBatch();
  private readonly gathering = new Gathering();

  /** Without paths and windows it has one value, such as `now() - 2d`, which is computed once. */
  private constant: Value = MISSING;

  /** The `held` axes are moved by the caller, as those of the target of `set` are. */
  constructor({ text, tree }: ParsedFormula, scope: Scope, held: readonly Axis[] = []) {
    const compiler = new Compiler(text, scope);
    const axes = compiler.axesOf([tree], held);
    this.label = text;
    this.axes = axes;
    this.evaluate = compiler.compileRoot(tree, [...held, ...axes]);
    this.paths = compiler.paths;
    this.expected = [...compiler.expected];
    this.neededPaths = compiler.neededPaths;
    this.hasWindows = compiler.windowCalls.length > 0;
    // A caller that moves axes asks many times for one record.
    this.lookahead = new Lookahead(
      this.evaluate,
      held.length > 0 || axes.length > 0 ? new BatchCursor() : scope.cursor,
    );
    this.values = valueList(new Expansion(axes, Empty.Skip, held), this.evaluate);
    this.isSingle = new Sweep(axes, Empty.Skip, held).isSingle;
    this.movement = this.isSingle ? undefined : { axes, here: (record) => this.here(record) };
    // An inner array that is empty gives a formula no value, where an expansion has a missing one.
    this.followsAxesIn = this.movement && axes.length === 1 ? () => true : undefined;
  }

  get(record: JsonRecord): Value {
    if (this.axes.length > 0) return this.all(record)[0];
    const value = this.constant || this.lookahead.get(record);
    if (this.paths.length === 0 && !this.hasWindows) this.constant = value;
    return value;
  }

  all(record: JsonRecord): Value[] {
    if (this.axes.length === 0) return [this.get(record)];
    const gather = (batch: Batch) =>
      this.values(batch, (size, _, values) => {
        for (let position = 0; position < size; position++) this.gathering.add(values.jsonAt(position), record);
      });
    this.gathering.take();
    evaluateOne(gather, this.single.of(record));
    const values = this.gathering.take();
    return values.length === 0 ? [MISSING] : values;
  }

  reader(): Evaluate {
    if (!this.movement) return this.evaluate;
    const readEach = readingEach(this.movement.here);
    const [atElements, result] = [new Selection(), new Vector()];
    return (batch) => {
      atElements.begin(batch);
      for (let position = 0; position < batch.size; position++) {
        if (!this.isPastEmpty(batch.record(position))) atElements.add(position);
      }
      result.reset(batch.size).values.fill(MISSING);
      return speculate(() => evaluateSelected(atElements, this.evaluate, result), false) ?? readEach(batch);
    };
  }

  private here(record: JsonRecord): Value {
    return this.isPastEmpty(record) ? MISSING : this.lookahead.get(record);
  }

  private isPastEmpty(record: JsonRecord): boolean {
    for (const { current, columns } of this.axes) {
      if (current === MISSING && !columns.some((read) => read(record))) return true;
    }
    return false;
  }
}

/** A formula where a path may stand. In a record that has a field named as it is written, it is that field. */
export class FieldOrFormula implements Formula {
  readonly label: string;
  readonly isSingle: boolean;
  readonly movement: Movement | undefined;
  readonly paths: readonly Path[];
  readonly followsAxesIn: Formula["followsAxesIn"];
  private readField: Evaluate | undefined;

  constructor(
    /** The text, read as a path. */
    readonly field: Path,
    private readonly formula: CompiledFormula,
  ) {
    const { label, isSingle, movement, paths } = formula;
    this.label = label;
    this.isSingle = isSingle;
    this.paths = paths;
    this.followsAxesIn = formula.followsAxesIn && ((batch) => !this.isShadowedIn(batch));
    this.movement = movement && { ...movement, here: (record) => this.instead(record) ?? movement.here(record) };
  }

  get(record: JsonRecord): Value {
    return this.instead(record) ?? this.formula.get(record);
  }

  all(record: JsonRecord): Value[] {
    const value = this.instead(record);
    return value === undefined ? this.formula.all(record) : [value];
  }

  reader(): Evaluate {
    const compute = this.formula.reader();
    if (!this.movement) return fieldOr(this.field, compute, this.formula.neededPaths);
    const readEach = readingEach(this.movement.here);
    return (batch) => (this.isShadowedIn(batch) ? readEach(batch) : compute(batch));
  }

  private isShadowedIn(batch: Batch): boolean {
    this.readField ??= this.field.reader();
    return this.readField(batch)
      .values.subarray(0, batch.size)
      .some((value) => value !== MISSING);
  }

  /** The field; or MISSING if the record has none of the formula's paths either. */
  private instead(record: JsonRecord): Value | undefined {
    const value = this.field.get(record);
    if (value !== MISSING) return value;
    const { neededPaths } = this.formula;
    for (const path of neededPaths) if (path.isBegunIn(record)) return undefined;
    return neededPaths.length === 0 ? undefined : MISSING;
  }
}
