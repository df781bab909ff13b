// Turns a formula's tree into closures. No text of the user's becomes code, and only the paths named are decoded.

import type { JsonRecord } from "../../../json/record";
import { Kind, kindOf, numberOf, parseNumeric, type Value } from "../../../json/value";
import { type Axis, findUnrelated } from "../../paths/axis";
import type { Path } from "../../paths/path";
import type { Scope } from "../../scope";
import { type Expression, type ExpressionOf, FormulaError, operandsOf } from "../../syntax/formula/tree";
import { type FunctionEntry, isListFunction } from "../functions/entry";
import { functionCalled } from "../reading";
import { type Datum, datumOfJson, type Evaluate, isTruthyDatum, keptDatum, rawDatum } from "../values/datum";
import { compileArithmetic, compileNegative } from "./arithmetic";
import { compileScalarCall } from "./calls";
import { compileEquality, compileMatch, compileOrdering } from "./comparisons";
import { type Compiling, type Context, Site, type Use } from "./context";
import { compileArray, compileListCall, listsOf } from "./ranges";
import { compileAccess, compileObject, compileTemplateString } from "./structures";

function constant(datum: Datum): Evaluate {
  return () => datum;
}

function opposite(evaluate: Evaluate): Evaluate {
  return (record) => !isTruthyDatum(evaluate(record));
}

/** A length or `%line` lies outside the record, in bytes that the next use of its path writes over. */
function datumAt(value: Value, record: JsonRecord): Datum {
  return value >= record.start && value < record.end ? rawDatum(value) : keptDatum(value);
}

/** Computes a part only once while the formula around it goes through elements that the part does not read. */
function remembering(evaluate: Evaluate, reads: readonly Axis[], around: readonly Axis[]): Evaluate {
  if (!around.some(({ depth }) => reads.every((axis) => axis.depth < depth))) return evaluate;
  // One sweep of this axis lasts as long as the record does. Beside `a[k=1]`, `a[]` only follows.
  const outermost = around.find((axis) => axis.whole === around[0] && axis !== around[0]) ?? around[0];
  let sweep = 0;
  let elements: Value[] = [];
  let result: Datum;
  return (record) => {
    const isKnown =
      sweep !== 0 && sweep === outermost.sweep && reads.every((axis, at) => axis.current === elements[at]);
    if (isKnown) return result;
    result = evaluate(record);
    sweep = outermost.sweep;
    elements = reads.map(({ current }) => current);
    return result;
  };
}

export class Compiler implements Compiling {
  /** The paths that some record should have. */
  readonly expected = new Set<Path>();
  private readonly pathsByText = new Map<string, Path>();

  constructor(
    private readonly text: string,
    readonly scope: Scope,
  ) {}

  get paths(): Path[] {
    return [...this.pathsByText.values()];
  }

  compile(expression: Expression, context: Context, use: Use = {}): Evaluate {
    const reads = new Set<Axis>();
    const evaluate = this.compileForm(expression, { ...context, reads }, use);
    for (const axis of reads) context.reads?.add(axis);
    return remembering(evaluate, [...reads], context.around);
  }

  private compileForm(expression: Expression, context: Context, use: Use): Evaluate {
    switch (expression.kind) {
      case "path":
        return this.compilePath(expression, context, use);
      case "json": {
        const { json } = expression;
        return constant(use.asNumber && /\d/.test(json) ? parseNumeric(json) : datumOfJson(json));
      }
      case "string":
        return constant(expression.text);
      case "duration":
        return constant(expression.seconds);
      case "regex":
      case "spread":
        throw new Error(`a ${expression.kind} is compiled with the expression around it`);
      case "template":
        return compileTemplateString(this, expression.parts, context);
      case "array":
        return compileArray(this, expression.elements, context);
      case "object":
        return compileObject(this, expression.members, context);
      case "not":
        return opposite(this.compile(expression.operand, context));
      case "negative":
        return compileNegative(this, expression, this.compile(expression.operand, context, { ...use, asNumber: true }));
      case "binary":
        return this.compileBinary(expression, context, use);
      case "choice": {
        const test = this.compile(expression.test, context);
        const [yes, no] = [this.compile(expression.yes, context, use), this.compile(expression.no, context, use)];
        return (record) => (isTruthyDatum(test(record)) ? yes(record) : no(record));
      }
      case "access":
        return compileAccess(this, expression, context);
      case "call":
        return this.compileCall(expression, context, use);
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
        expression.args.slice(isListFunction(entry) ? listsOf(expression, entry).length : 0).forEach(visit);
      } else if (expression.kind !== "array") operandsOf(expression).forEach(visit);
    };
    expressions.forEach(visit);
    return [...axes];
  }

  entryOf(call: ExpressionOf<"call">): FunctionEntry {
    return functionCalled(this.text, call);
  }

  siteOf({ start, end }: Expression): Site {
    return new Site(this.scope, this.text.slice(start, end));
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

  private compilePath(expression: ExpressionOf<"path">, context: Context, { asNumber }: Use): Evaluate {
    const { text } = expression;
    if (context.overRecords) {
      const hint = `write first(${text}) or sum(${text}), or group with --by`;
      throw this.error(expression, `${text} stands outside a list function, and a group has many records`, hint);
    }
    const path = this.pathOf(expression);
    if (!context.mayBeAbsent) this.expected.add(path);
    const { axes = [], here } = path.movement ?? {};
    for (const axis of axes) context.reads?.add(axis);
    return (record) => {
      const value = here ? here(record) : path.get(record);
      return asNumber && kindOf(value) === Kind.Number ? numberOf(value) : datumAt(value, record);
    };
  }

  private compileCall(call: ExpressionOf<"call">, context: Context, use: Use): Evaluate {
    const entry = this.entryOf(call);
    if (!isListFunction(entry)) return compileScalarCall(this, call, entry, context, use);
    return context.overRecords?.(call, use) ?? compileListCall(this, call, entry, context, use);
  }

  private compileBinary(expression: ExpressionOf<"binary">, context: Context, use: Use): Evaluate {
    const { operator } = expression;
    switch (operator) {
      case "==":
        return compileEquality(this, expression, context);
      case "!=":
        return opposite(compileEquality(this, expression, context));
      case "~":
        return compileMatch(this, expression, context);
      case "!~":
        return opposite(compileMatch(this, expression, context));
      case "<":
      case "<=":
      case ">":
      case ">=":
        return compileOrdering(this, expression, operator, context);
      case "&&":
      case "||":
      case "??":
        return this.compileLogic(expression, context, use);
      default:
        return compileArithmetic(this, expression, operator, context, use);
    }
  }

  /** As in JavaScript, the result is one of the operands. */
  private compileLogic(expression: ExpressionOf<"binary">, context: Context, use: Use): Evaluate {
    const { operator } = expression;
    const left = this.compile(expression.left, operator === "??" ? { ...context, mayBeAbsent: true } : context, use);
    const right = this.compile(expression.right, context, use);
    if (operator === "??") return (record) => left(record) ?? right(record);
    const deciding = operator === "||";
    return (record) => {
      const datum = left(record);
      return isTruthyDatum(datum) === deciding ? datum : right(record);
    };
  }
}
