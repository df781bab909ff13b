// The columns of `aggregate`, each taken apart into its outermost list functions and the formula around them.

import type { Batch } from "../../json/batch";
import type { Aggregate, Measure } from "../aggregates/aggregate";
import type { Evaluate, Vector } from "../batches/vector";
import { ValuePool } from "../batches/vector";
import type { Axis } from "../paths/axis";
import { axesOf } from "../paths/lockstep";
import type { Path } from "../paths/path";
import type { Selector } from "../paths/selector";
import type { Scope } from "../scope";
import type { ExpressionOf } from "../syntax/tree";
import { Compiler } from "./compiling/compiler";
import type { ExpressionContext, Use } from "./compiling/context";
import { compileAggregation, compileRange } from "./compiling/ranges";
import type { GroupColumns } from "./contract";
import type { ParsedFormula } from "./reading";

export class CompiledColumns implements GroupColumns {
  readonly aggregates: Aggregate[] = [];
  readonly axes: Axis[] = [];
  /** The paths that some record should have. */
  readonly expected: Path[] = [];
  private readonly measures: Measure[] = [];
  private readonly columns: readonly Evaluate[];
  private readonly pool = new ValuePool();
  /** The arguments of all list functions read the same batch. */
  private readonly inside: ExpressionContext = { around: [], columns: new Map() };
  private readonly keyAxes: readonly Axis[];

  constructor(sources: readonly ParsedFormula[], scope: Scope, keys: readonly Selector[]) {
    this.keyAxes = axesOf(keys);
    this.columns = sources.map(({ text, tree }) => {
      const compiler = new Compiler(text, scope, this.pool);
      const overRecords: ExpressionContext["overRecords"] = (call, use) =>
        this.compileOutermost(compiler, call, outside, use);
      const outside: ExpressionContext = { around: [], columns: new Map(), overRecords };
      const column = compiler.compile(tree, outside);
      this.expected.push(...compiler.expected);
      return column;
    });
  }

  update(batch: Batch, groups: Int32Array): void {
    this.pool.clear();
    for (const measure of this.measures) measure.update(batch, groups);
  }

  results(groups: Batch): Vector[] {
    this.pool.clear();
    return this.columns.map((column) => column(groups));
  }

  private compileOutermost(
    compiler: Compiler,
    call: ExpressionOf<"call">,
    outside: ExpressionContext,
    use: Use,
  ): Evaluate | undefined {
    const aggregation = compileAggregation(compiler, call, outside, use, "groups", (lists, useOfLists) => {
      const own = compiler.axesOf(lists);
      const held = this.keyAxes.filter((axis) => own.includes(axis) || own.includes(axis.whole));
      this.axes.push(...held);
      return compileRange(compiler, lists, this.inside, useOfLists, held);
    });
    if (!aggregation) return undefined;
    this.aggregates.push(aggregation.aggregate);
    this.measures.push(aggregation.measure);
    return (groups) => aggregation.results(groups, groups.rows);
  }
}
