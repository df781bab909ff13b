// == != < <= > >= ~ and !~ in a formula. They always give true or false.

import type { Located } from "../../../json/batch";
import { Kind } from "../../../json/value";
import { Builder } from "../../../kernel/builder";
import { comparingColumns } from "../../batches/comparison";
import { comparingNumbers, lift, testAmong } from "../../batches/evaluation";
import { constant, type Evaluate, Vector } from "../../batches/vector";
import { stringEquals } from "../../conditions/equality";
import { orAnElement } from "../../conditions/value-test";
import { notingTextOrder } from "../../findings/order-advice";
import { Candidates } from "../../scalars/candidates";
import { normalise } from "../../scalars/normalising";
import { comparableText } from "../../scalars/text-matcher";
import { type Expression, type ExpressionOf, isLiteral, type OrderOperator } from "../../syntax/tree";
import { parseWrittenTime } from "../../time/spellings";
import type { Zone } from "../../time/zone";
import type { Parameter } from "../functions/entry";
import { compiled } from "../functions/entry";
import { areEqual, holdsForAny } from "../values/comparing";
import { type Datum, isNothing, kindOfDatum, Wrong, writtenTimeIn } from "../values/datum";
import { isPlainText, ORDERINGS, ScalarOrder, versionIn } from "../values/ordering";
import { Pattern } from "../values/pattern";
import { textOf, valueOfDatum } from "../values/writing";
import { isDuration } from "./arithmetic";
import { compileArgument } from "./calls";
import type { Compiling, ExpressionContext } from "./context";

type Binary = ExpressionOf<"binary">;

const INCOMPARABLE = "numbers compare with numbers, times with times, and a quoted string only with strings";

function isNull(expression: Expression): boolean {
  return expression.kind === "json" && expression.json === "null";
}

function compileOperands(
  compiling: Compiling,
  { operator, left, right }: Binary,
  context: ExpressionContext,
): Evaluate[] {
  const compile = (operand: Expression, other: Expression) => {
    const mayBeAbsent = context.mayBeAbsent || (operator === "==" && isNull(other));
    return compiling.compile(operand, { ...context, mayBeAbsent }, { meetsDuration: isDuration(other) });
  };
  return [compile(left, right), compile(right, left)];
}

export function compileEquality(compiling: Compiling, expression: Binary, context: ExpressionContext): Evaluate {
  const { ignoreCase, zone } = compiling.scope;
  const fold = comparableText(ignoreCase);
  const operands = compileOperands(compiling, expression, context);
  const quoted = [expression.right, expression.left].find((side) => side.kind === "string");
  if (quoted?.kind === "string") {
    const equals = orAnElement(stringEquals(quoted.text, ignoreCase));
    const folded = fold(quoted.text);
    const isText = (scalar: Datum) => kindOfDatum(scalar) === Kind.String && fold(textOf(scalar)) === folded;
    const read = operands[quoted === expression.right ? 0 : 1];
    const candidates = new Candidates([quoted.text]);
    const result = new Vector();
    return (batch) => {
      const others = read(batch);
      const test = (position: number) => {
        const value = others.values[position];
        return value >= 0 ? equals(value, batch) : holdsForAny(others.get(position), isText);
      };
      return testAmong(candidates.among(batch, others.values), batch.size, test, result);
    };
  }
  const compare = comparingColumns("=", compiling.scope);
  return (batch) => {
    const [lefts, rights] = operands.map((operand) => operand(batch));
    return compare(lefts, rights, batch.size, (position) =>
      areEqual(lefts.get(position), rights.get(position), zone, fold),
    );
  };
}

export function compileOrdering(
  compiling: Compiling,
  expression: Binary,
  operator: OrderOperator,
  context: ExpressionContext,
): Evaluate {
  const { zone } = compiling.scope;
  const [left, right] = compileOperands(compiling, expression, context);
  const accepts = ORDERINGS[operator];
  const quoted = [expression.left, expression.right].flatMap((side) => (side.kind === "string" ? side.text : []));
  const isInstant = quoted.length > 0 && quoted.every((text) => parseWrittenTime(text, zone)?.isDate === false);
  // Any other quoted string is text, even a date.
  const compare =
    quoted.length === 0 || isInstant ? comparingColumns(operator, compiling.scope) : comparingNumbers(accepts);
  const [subject, bound] = isLiteral(expression.left)
    ? [expression.right, expression.left]
    : [expression.left, expression.right];
  const unquoted =
    bound.kind === "string" ? compiling.sourceOf(expression).replace(compiling.sourceOf(bound), bound.text) : undefined;
  const scalars = new ScalarOrder(compiling.scope, { label: compiling.sourceOf(subject), unquoted });
  const site = compiling.siteOf(expression);
  const isBoundRight = bound === expression.right;

  const pitfall = bound.kind === "string" ? pitfallOf(bound.text, zone) : undefined;
  const note =
    pitfall && notingTextOrder(compiling.scope, compiling.sourceOf(expression), unquoted ?? "", pitfall.reason);

  const holds = (first: Datum, second: Datum, at: Located): boolean => {
    if (isNothing(first) || isNothing(second)) return false;
    const ordered = isBoundRight ? first : second;
    if (note && kindOfDatum(ordered) === Kind.String && pitfall.appliesTo(ordered))
      note(at, () => valueOfDatum(ordered, new Builder()));
    const order =
      quoted.length > 0 ? scalars.compareWithQuoted(first, second, isInstant, at) : scalars.compare(first, second, at);
    if (!Number.isNaN(order)) return accepts(order);
    const isLeftAtFault = isLiteral(expression.right) || (!isLiteral(expression.left) && isPlainText(first, zone));
    site.refuse(at, new Wrong(isLeftAtFault ? first : second, INCOMPARABLE));
    return false;
  };
  const holdsForAnyPair = (first: Datum, second: Datum, at: Located) =>
    holdsForAny(first, (one) => holdsForAny(second, (other) => holds(one, other, at)));

  return (batch) => {
    const firsts = left(batch);
    const seconds = right(batch);
    return compare(firsts, seconds, batch.size, (position) =>
      holdsForAnyPair(firsts.get(position), seconds.get(position), batch.at(position)),
    );
  };
}

/** The strings whose order against a quoted time or version is that of text, and so differs from a condition's. */
function pitfallOf(bound: string, zone: Zone): { reason: string; appliesTo(string: Datum): boolean } | undefined {
  const time = parseWrittenTime(bound, zone);
  if (time && !time.isDate)
    return { reason: "since it is no time", appliesTo: (string) => !writtenTimeIn(string, zone) };
  return versionIn(bound)?.isMarked
    ? { reason: "since it is no version", appliesTo: (string) => !versionIn(string) }
    : undefined;
}

export function compileMatch(compiling: Compiling, { left, right }: Binary, context: ExpressionContext): Evaluate {
  const fromRegex = (source: string, flags: string) =>
    new Pattern(source.normalize(), compiling.scope.ignoreCase ? `${flags}i` : flags);
  const parameter: Parameter<Pattern> = {
    ...compiled("the right of ~", (source) => fromRegex(source, "")),
    fromRegex,
  };
  const subject = compiling.compile(left, context);
  const pattern = compileArgument(compiling, right, parameter, context);
  const site = compiling.siteOf(right);
  return lift([subject, pattern.evaluate ?? constant(undefined)], ([subjects, patterns], position, batch) => {
    const regex = pattern.at(patterns, position);
    if (regex instanceof Wrong) site.refuse(batch.at(position), regex);
    if (regex === undefined || regex instanceof Wrong) return false;
    return holdsForAny(subjects.get(position), (scalar) => {
      return !isNothing(scalar) && kindOfDatum(scalar) !== Kind.Object && regex.test(normalise(textOf(scalar)));
    });
  });
}
