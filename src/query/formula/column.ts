// A column of `aggregate`, taken apart into its outermost list functions and the formula around them.

import type { JsonRecord } from "../../json/record";
import type { Value } from "../../json/value";
import { Builder } from "../../kernel/builder";
import type { Axis } from "../paths/axis";
import type { Path } from "../paths/path";
import type { Selector } from "../paths/selector";
import type { Scope } from "../scope";
import type { Expression, ExpressionOf } from "../syntax/formula/tree";
import { Compiler } from "./compiling/compiler";
import type { Context, Use } from "./compiling/context";
import { adder, compileRange, finisher, listSurroundings, listsOf } from "./compiling/ranges";
import type { Accumulator, Column, ListCall } from "./contract";
import { placed } from "./formula";
import { isListFunction } from "./functions/entry";
import type { Source } from "./reading";
import type { Datum, Evaluate } from "./values/datum";
import { detached, valueOfDatum } from "./values/writing";

export class CompiledColumn implements Column {
  readonly calls: ListCall[] = [];
  readonly axes: Axis[] = [];
  /** The paths that some record should have. */
  readonly expected: readonly Path[];
  private readonly compiler: Compiler;
  private readonly outside: Context = { around: [], overRecords: (call, use) => this.compileOutermost(call, use) };
  private readonly keyAxes: readonly Axis[];
  private readonly evaluate: Evaluate;
  private readonly json = new Builder();
  private accumulators: readonly Accumulator[] = [];

  constructor({ text, tree }: Source, scope: Scope, keys: readonly Selector[]) {
    this.compiler = new Compiler(text, scope);
    this.keyAxes = keys.flatMap(({ movement }) => movement?.axes ?? []);
    this.evaluate = this.compiler.compile(tree, this.outside);
    this.expected = [...this.compiler.expected];
  }

  result(accumulators: readonly Accumulator[], row: JsonRecord): Value {
    this.accumulators = accumulators;
    try {
      return valueOfDatum(this.evaluate(row), this.json);
    } catch (error) {
      throw placed(error, row);
    }
  }

  /** Undefined for a call that works on the results of others, as `join` does in `join(uniq(host), " ")`. */
  private compileOutermost(call: ExpressionOf<"call">, { meetsDuration }: Use): Evaluate | undefined {
    const { compiler } = this;
    const entry = compiler.entryOf(call);
    if (!isListFunction(entry)) return undefined;
    const countsRecords = call.args.length === 0;
    const lists = countsRecords ? [{ ...call, kind: "json", json: "true" } as const] : listsOf(call, entry);
    if (lists.length === 0 || (entry.name !== "list" && this.givesList(lists[0]))) return undefined;

    const own = compiler.axesOf(lists);
    const held = this.keyAxes.filter((axis) => own.includes(axis) || own.includes(axis.whole));
    const use = { meetsDuration: entry.keepsUnit && meetsDuration };
    const range = compileRange(compiler, lists, { around: [] }, use, held);
    const site = compiler.siteOf(call);
    const [add, finish] = [adder(entry, site), finisher(compiler, call, entry, this.outside, site)];
    const surroundings = listSurroundings(compiler, detached);
    const index = this.calls.length;
    this.axes.push(...held);
    let fed: { accumulator: Accumulator; record: JsonRecord } | undefined;
    const take = (datum: Datum, partner: Datum) => fed && add(fed.accumulator, fed.record, datum, partner);
    this.calls.push({
      name: entry.name,
      start: () => entry.start(surroundings, lists.length),
      feed(accumulator, record) {
        if (fed?.accumulator !== accumulator || fed.record !== record) fed = { accumulator, record };
        try {
          range(record, take);
        } catch (error) {
          throw placed(error, record);
        }
      },
    });
    return (row) => finish(this.accumulators[index], row);
  }

  private givesList(expression: Expression): boolean {
    const entry = expression.kind === "call" ? this.compiler.entryOf(expression) : undefined;
    return entry !== undefined && isListFunction(entry) && entry.givesList === true;
  }
}
