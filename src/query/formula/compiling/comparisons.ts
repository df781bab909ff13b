// == != < <= > >= ~ and !~. They go as in a condition, and always give true or false.

import type { JsonRecord } from "../../../json/record";
import { compareCodePoints } from "../../../json/tree";
import { Kind, kindOf } from "../../../json/value";
import { comparableText, TextMatcher } from "../../scalars/text-matcher";
import type { Expression, ExpressionOf, Ordering } from "../../syntax/formula/tree";
import type { Parameter } from "../functions/entry";
import { compiled } from "../functions/parameters";
import { areEqual, compareScalars, holdsForAny, isPlainText } from "../values/comparing";
import { type Datum, isNothing, kindOfDatum, Raw, Wrong } from "../values/datum";
import { Pattern } from "../values/pattern";
import { textOf } from "../values/writing";
import { isDuration } from "./arithmetic";
import { compileArgument } from "./calls";
import type { Compiling, Context } from "./context";

type Test = (record: JsonRecord) => boolean;
type Binary = ExpressionOf<"binary">;

const INCOMPARABLE = "numbers compare with numbers, times with times, and a quoted string only with strings";

function isNull(expression: Expression): boolean {
  return expression.kind === "json" && expression.json === "null";
}

function compileOperands(compiling: Compiling, { operator, left, right }: Binary, context: Context) {
  const compile = (operand: Expression, other: Expression) => {
    const mayBeAbsent = context.mayBeAbsent || (operator === "==" && isNull(other));
    const use = { asNumber: true, meetsDuration: isDuration(other) };
    return compiling.compile(operand, { ...context, mayBeAbsent }, use);
  };
  return [compile(left, right), compile(right, left)];
}

/** A quoted string equals only strings. Most are settled on their bytes. */
function stringTest(text: string, ignoreCase: boolean): (datum: Datum) => boolean {
  const fold = comparableText(ignoreCase);
  const [matcher, folded] = [new TextMatcher(text, ignoreCase, fold), fold(text)];
  const equals = (scalar: Datum) => kindOfDatum(scalar) === Kind.String && fold(textOf(scalar)) === folded;
  return (datum) =>
    datum instanceof Raw && kindOf(datum.value) === Kind.String
      ? matcher.matches(datum.value)
      : holdsForAny(datum, equals);
}

export function compileEquality(compiling: Compiling, expression: Binary, context: Context): Test {
  const { ignoreCase, zone } = compiling.scope;
  const [left, right] = compileOperands(compiling, expression, context);
  for (const [operand, other] of [
    [left, expression.right],
    [right, expression.left],
  ] as const) {
    if (other.kind !== "string") continue;
    const equals = stringTest(other.text, ignoreCase);
    return (record) => equals(operand(record));
  }
  const fold = comparableText(ignoreCase);
  return (record) => {
    const first = left(record);
    const second = right(record);
    if (typeof first === "number" && typeof second === "number" && !Number.isNaN(first)) return first === second;
    return areEqual(first, second, zone, fold);
  };
}

export function compileOrdering(compiling: Compiling, expression: Binary, operator: Ordering, context: Context): Test {
  const { ignoreCase, zone } = compiling.scope;
  const [left, right] = compileOperands(compiling, expression, context);
  const [wantsLess, wantsSame] = [operator.startsWith("<"), operator.endsWith("=")];
  const isQuoted = expression.left.kind === "string" || expression.right.kind === "string";
  const fold = comparableText(ignoreCase);
  const site = compiling.siteOf(expression);

  const compare = (first: Datum, second: Datum): number => {
    if (!isQuoted) return compareScalars(first, second, zone, fold);
    const areStrings = kindOfDatum(first) === Kind.String && kindOfDatum(second) === Kind.String;
    return areStrings ? compareCodePoints(fold(textOf(first)), fold(textOf(second))) : NaN;
  };
  const holds = (first: Datum, second: Datum, record: JsonRecord): boolean => {
    if (isNothing(first) || isNothing(second)) return false;
    const order = compare(first, second);
    if (!Number.isNaN(order)) return order === 0 ? wantsSame : order < 0 === wantsLess;
    const isLeftAtFault = isLiteral(expression.right) || (!isLiteral(expression.left) && isPlainText(first, zone));
    site.refuse(record, new Wrong(isLeftAtFault ? first : second, INCOMPARABLE));
    return false;
  };
  const holdsForAnyPair = (first: Datum, second: Datum, record: JsonRecord) =>
    holdsForAny(first, (one) => holdsForAny(second, (other) => holds(one, other, record)));

  return (record) => {
    const first = left(record);
    const second = right(record);
    if (typeof first === "number" && typeof second === "number") {
      if (first < second) return wantsLess;
      if (first > second) return !wantsLess;
    }
    return holdsForAnyPair(first, second, record);
  };
}

function isLiteral({ kind }: Expression): boolean {
  return kind === "json" || kind === "string" || kind === "duration";
}

export function compileMatch(compiling: Compiling, { left, right }: Binary, context: Context): Test {
  const fromRegex = (source: string, flags: string) =>
    new Pattern(source.normalize(), compiling.scope.ignoreCase ? `${flags}i` : flags);
  const parameter: Parameter<Pattern> = {
    ...compiled("the right of ~", (source) => fromRegex(source, "")),
    fromRegex,
  };
  const subject = compiling.compile(left, context);
  const pattern = compileArgument(compiling, right, parameter, context);
  const site = compiling.siteOf(right);
  return (record) => {
    const regex = pattern(record);
    if (regex instanceof Wrong) site.refuse(record, regex);
    if (regex === undefined || regex instanceof Wrong) return false;
    return holdsForAny(subject(record), (scalar) => {
      return !isNothing(scalar) && kindOfDatum(scalar) !== Kind.Object && regex.test(textOf(scalar).normalize());
    });
  };
}
