// Turns the tree into functions of a batch. No text of the user's becomes code, and only the paths named are decoded.

import { type Batch, Selection } from "../../../json/batch";
import { parseJson } from "../../../json/literal";
import { MISSING, type Value } from "../../../json/value";
import { Speculation, Tally } from "../../../merging/tally";
import { choice, negation, shortCircuit } from "../../batches/evaluation";
import { Memo } from "../../batches/memo";
import { constant, type Evaluate, type ValueObserver, ValuePool, Vector } from "../../batches/vector";
import { compileFieldComparison, compileHasValues, compileTest } from "../../conditions/compiling";
import type { NamedPath } from "../../findings/error-body";
import { notingFalseText } from "../../findings/false-text";
import { compileUserTest } from "../../javascript";
import { compileDuring, compileLevel } from "../../logs/filter";
import { type Axis, findUnrelated } from "../../paths/axis";
import type { Path } from "../../paths/path";
import type { Scope } from "../../scope";
import { type Expression, type ExpressionOf, FormulaError, isLiteral, operandsOf, subtreesOf } from "../../syntax/tree";
import { type FunctionEntry, isListFunction, isScalarFunction, isWindowFunction } from "../functions/entry";
import { functionCalled, hasWindowCall } from "../reading";
import { type Datum, Raw, rawDatum } from "../values/datum";
import { detached } from "../values/writing";
import { compileArithmetic, compileNegative } from "./arithmetic";
import { compileScalarCall } from "./calls";
import { compileEquality, compileMatch, compileOrdering } from "./comparisons";
import type { WindowCall } from "./context";
import {
  type Compiling,
  type Evidence,
  type ExpressionContext,
  inOwnBatch,
  OperationSite,
  type Trace,
  type Use,
} from "./context";
import { compileTemplateString, quotedAsJson } from "./joins";
import { compileArray, compileListCall, listsOf } from "./ranges";
import { compileAccess, compileObject } from "./structures";
import { compileQuantified, fieldOr } from "./tests";
import { compileWindowCall } from "./window-calls";

const NO_EVIDENCE: Evidence = { text: "it matches every record", culprit: MISSING };

export class Compiler implements Compiling {
  /** The field that is named as its formula was typed, where that may stand in for the formula. */
  field: Path | undefined;
  readonly named: NamedPath[] = [];
  readonly trace: Trace = { isOn: false, evidence: NO_EVIDENCE };
  readonly windowCalls: WindowCall[] = [];
  private observeTruth: ValueObserver | undefined;
  private readonly pathsByText = new Map<string, Path>();

  constructor(
    private readonly text: string,
    readonly scope: Scope,
    readonly pool = new ValuePool(),
    /** The paths of its formula that some record should have. */
    readonly expected = new Set<Path>(),
  ) {}

  get paths(): Path[] {
    return [...this.pathsByText.values()];
  }

  /** A record that has none of these gives the formula no value. A window can give one to any record. */
  get neededPaths(): Path[] {
    return this.windowCalls.length > 0 ? [] : this.paths;
  }

  /** Compiles a whole expression. The caller moves the axes `around` it. */
  compileRoot(expression: Expression, around: readonly Axis[] = []): Evaluate {
    const evaluate = this.compile(expression, { around, columns: new Map() }, { isWritten: true });
    return (batch) => {
      this.pool.clear();
      return evaluate(batch);
    };
  }

  compile(expression: Expression, context: ExpressionContext, use: Use = {}): Evaluate {
    const reads = new Set<Axis>();
    const evaluate = this.compileMemoized(expression, { ...context, reads }, use);
    for (const axis of reads) context.reads?.add(axis);
    return isLiteral(expression) ? evaluate : hoisted(evaluate, [...reads], context.around);
  }

  compileTruth(expression: Expression, context: ExpressionContext, use?: Use): Evaluate {
    const evaluate = this.compile(expression, context, use);
    if (!mayBeText(expression)) return evaluate;
    this.observeTruth ??= notingFalseText(this.scope, this.text);
    const { observeTruth } = this;
    return (batch) => {
      const values = evaluate(batch);
      observeTruth(values, batch.size, (position) => batch.at(position));
      return values;
    };
  }

  /** A part that calls a function, and reads one field alone, is computed once for each value of that field. */
  private compileMemoized(expression: Expression, context: ExpressionContext, use: Use): Evaluate {
    const [path, ...others] = context.isMemoized || context.overRecords ? [] : (pathsOfFormula(expression) ?? []);
    const readsOneField =
      path && others.every(({ text }) => text === path.text) && !hasWindowCall(this.text, expression);
    if (!readsOneField || !this.pathOf(path).isSingle || !hasCall(expression))
      return this.compileForm(expression, context, use);
    const memo = new Memo();
    const read = this.pathOf(path).jsonReader(this.pool);
    const evaluate = this.compileForm(expression, { ...inOwnBatch(context), isMemoized: true }, use);
    return (batch) => memo.get(batch, () => read(batch), evaluate);
  }

  private compileForm(expression: Expression, context: ExpressionContext, use: Use): Evaluate {
    switch (expression.kind) {
      case "path":
        return this.compilePath(expression, context);
      case "json":
        return constant(rawDatum(parseJson(expression.json)));
      case "string":
        return constant(expression.text);
      case "duration":
        if (expression.seconds !== undefined) return constant(expression.seconds);
        throw this.error(
          expression,
          "months and years have no fixed length",
          "add them to a time, as in t + 1mo; or write days, as in 30d",
        );
      case "regex":
      case "spread":
        throw new Error(`a ${expression.kind} is compiled with the expression around it`);
      case "template":
        return compileTemplateString(this, expression.parts, context);
      case "array":
        return compileArray(this, expression.elements, context, use);
      case "object":
        return compileObject(this, expression.members, context, use);
      case "not":
        return negation(this.compileTruth(expression.operand, context));
      case "negative":
        return compileNegative(this, expression, this.compile(expression.operand, context, use));
      case "binary":
        return this.compileBinary(expression, context, use);
      case "choice": {
        const test = this.compileTruth(expression.test, context);
        const [yes, no] = [expression.yes, expression.no].map((branch) => this.compileBranch(branch, context, use));
        return choice(test, yes, no);
      }
      case "access":
        return compileAccess(this, expression, context);
      case "call":
        return this.compileCall(expression, context, use);
      case "quantified":
        return compileQuantified(this, expression, context);
      case "fieldOr": {
        this.field = this.scope.optionalPath(expression.field);
        const formula = this.compile(expression.operand, inOwnBatch(context));
        return fieldOr(this.field, formula, this.neededPaths, this.trace);
      }
      case "test":
        return compileTest(this, expression);
      case "fields":
        return compileFieldComparison(this, expression);
      case "hasValues":
        return compileHasValues(expression.path, this.scope);
      case "javascript":
        return compileUserTest(expression.source, this.scope, this.trace);
      case "level":
        return compileLevel(expression, this.scope, this.trace);
      case "during":
        return compileDuring(expression, this.scope, this.trace);
    }
  }

  axesOf(expressions: readonly Expression[], beside: readonly Axis[] = []): Axis[] {
    const axes = new Set<Axis>();
    const visit = (expression: Expression): void => {
      if (expression.kind === "path") {
        for (const axis of this.pathOf(expression).movement?.axes ?? []) axes.add(axis);
        this.refuseUnrelated(expression, [...beside, ...axes]);
      } else if (expression.kind === "call") {
        const entry = this.entryOf(expression);
        if (isWindowFunction(entry)) return;
        expression.args.slice(isListFunction(entry) ? listsOf(expression, entry).length : 0).forEach(visit);
      } else if (expression.kind !== "array") operandsOf(expression).forEach(visit);
    };
    expressions.forEach(visit);
    return [...axes];
  }

  apart(pool: ValuePool): Compiling {
    return new Compiler(this.text, this.scope, pool, this.expected);
  }

  entryOf(call: ExpressionOf<"call">): FunctionEntry {
    return functionCalled(this.text, call);
  }

  sourceOf({ start, end }: Expression): string {
    return this.text.slice(start, end);
  }

  siteOf(expression: Expression): OperationSite {
    return new OperationSite(this.scope, this.sourceOf(expression));
  }

  error({ start }: Expression, problem: string, hint?: string): FormulaError {
    return new FormulaError(this.text, start, problem, hint);
  }

  private refuseUnrelated(expression: Expression, axes: readonly Axis[]): void {
    const [one, other] = findUnrelated(axes) ?? [];
    if (!one || !other) return;
    throw this.error(
      expression,
      `${one.text} and ${other.text} are different arrays, so their values cannot be paired`,
      `make one value of either with a list function, such as first(${other.text}) or sum(${other.text})`,
    );
  }

  private pathOf({ text }: ExpressionOf<"path">): Path {
    const path = this.pathsByText.get(text) ?? this.scope.optionalPath(text);
    this.pathsByText.set(text, path);
    return path;
  }

  private compilePath(expression: ExpressionOf<"path">, context: ExpressionContext): Evaluate {
    const { text } = expression;
    if (context.overRecords) {
      const hint = `write first(${text}) or sum(${text})${context.isInWindow ? "" : ", or group with --by"}`;
      throw this.error(
        expression,
        `${text} stands outside a list function, and a ${context.isInWindow ? "window" : "group"} has many records`,
        hint,
      );
    }
    const path = this.pathOf(expression);
    if (!context.mayBeAbsent) this.expected.add(path);
    for (const axis of path.movement?.axes ?? []) context.reads?.add(axis);
    const column = context.columns.get(text) ?? oncePerBatch(path.reader(this.pool));
    context.columns.set(text, column);
    return column;
  }

  private compileCall(call: ExpressionOf<"call">, context: ExpressionContext, use: Use): Evaluate {
    const entry = this.entryOf(call);
    const note = entry.noteOn?.(call.args);
    if (note) this.scope.watchChosen({ clues: new Tally(), finding: () => ({ ...note, isNote: true }) });
    if (isScalarFunction(entry)) return compileScalarCall(this, call, entry, context, use);
    if (isWindowFunction(entry)) {
      const evaluate = compileWindowCall(this, call, entry, context, use);
      this.windowCalls.push({ source: this.sourceOf(call), evaluate });
      return evaluate;
    }
    return context.overRecords?.(call, use) ?? compileListCall(this, call, entry, context, use);
  }

  private compileBinary(expression: ExpressionOf<"binary">, context: ExpressionContext, use: Use): Evaluate {
    const { operator } = expression;
    switch (operator) {
      case "==":
        return compileEquality(this, expression, context);
      case "!=":
        return negation(compileEquality(this, expression, context));
      case "~":
        return compileMatch(this, expression, context);
      case "!~":
        return negation(compileMatch(this, expression, context));
      case "<":
      case "<=":
      case ">":
      case ">=":
        return compileOrdering(this, expression, operator, context);
      case "&&":
      case "||":
      case "??": {
        const left =
          operator === "??"
            ? this.compile(expression.left, { ...context, mayBeAbsent: true }, use)
            : this.compileTruth(expression.left, context, use);
        return shortCircuit(operator, left, this.compileBranch(expression.right, context, use));
      }
      default:
        return compileArithmetic(this, expression, operator, context, use);
    }
  }

  /** A quoted string here is mostly a label that becomes a key or is written. */
  private compileBranch(branch: Expression, context: ExpressionContext, use: Use): Evaluate {
    return quotedAsJson(branch) ?? this.compile(branch, inOwnBatch(context), use);
  }
}

/** Undefined for the form of a condition, which has no place in a text. */
function pathsOfFormula(expression: Expression): ExpressionOf<"path">[] | undefined {
  const parts = subtreesOf(expression);
  return expression.end === 0 ? undefined : parts.filter((part) => part.kind === "path");
}

/** Whether its value may be a string of the record's. */
function mayBeText(expression: Expression): boolean {
  if (expression.kind !== "binary") return ["path", "call", "access", "choice"].includes(expression.kind);
  return ["&&", "||", "??"].includes(expression.operator) && operandsOf(expression).some(mayBeText);
}

function hasCall(expression: Expression): boolean {
  return subtreesOf(expression).some(
    (part) => part.kind === "call" || (part.kind === "binary" && part.operator.endsWith("~")),
  );
}

function oncePerBatch(evaluate: Evaluate): Evaluate {
  let [last, vector]: [Batch | undefined, Vector] = [undefined, new Vector()];
  return (batch) => {
    if (batch !== last) vector = evaluate(batch);
    last = batch;
    return vector;
  };
}

// In `l[].q / sum(l[].q)`, the sum is the same for all elements of a record. Computing it for each would be quadratic.

/** Computes a part only once while the formula around it goes through elements that the part does not read. */
function hoisted(evaluate: Evaluate, reads: readonly Axis[], around: readonly Axis[]): Evaluate {
  if (!around.some(({ depth }) => reads.every((axis) => axis.depth < depth))) return evaluate;
  // One sweep of this axis lasts as long as the record does. Beside `a[k=1]`, `a[]` only follows.
  const outermost = around.find((axis) => axis.whole === around[0] && axis !== around[0]) ?? around[0];
  const result = new Vector();
  const firsts = new Selection();
  /** What the last position had, and its value. A run of such positions may go on in the next batch. */
  let last = { sweep: 0, elements: [] as Value[], speculation: Speculation.current };
  let carried: Datum;

  const continuesRun = () =>
    last.sweep !== 0 &&
    last.sweep === outermost.sweep &&
    (last.speculation?.stands ?? true) &&
    reads.every((axis, index) => axis.current === last.elements[index]);

  return (batch) => {
    firsts.begin(batch);
    for (let position = 0; position < batch.size; position++) {
      batch.record(position);
      if (continuesRun()) continue;
      firsts.add(position);
      last = {
        sweep: outermost.sweep,
        elements: reads.map(({ current }) => current),
        speculation: Speculation.current,
      };
    }
    const vector = firsts.size > 0 ? evaluate(firsts.end()) : result;

    result.reset(batch.size);
    let datum = carried;
    for (let position = 0, run = 0; position < batch.size; position++) {
      if (run < firsts.size && firsts.positions[run] === position) datum = vector.get(run++);
      result.putShared(position, datum);
    }
    const isInRecord = datum instanceof Raw && batch.record(batch.size - 1).contains(datum.value);
    carried = isInRecord ? datum : detached(datum);
    return result;
  };
}
