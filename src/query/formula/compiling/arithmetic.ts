// + - * / and %, on numbers, times and text.

import type { Batch } from "../../../json/batch";
import { kernelNanos, kernelNumbers, kernelResults, kernelSeconds, kernelValues } from "../../../json/lists";
import { Kind, type Numeric } from "../../../json/value";
import { Computed, Operation } from "../../../kernel/batch-layout";
import { doubles, kernel } from "../../../kernel/heap";
import { lift } from "../../batches/evaluation";
import { type Evaluate, Vector } from "../../batches/vector";
import { add, divide, multiply, remainder, subtract } from "../../scalars/decimal";
import type { Arithmetic, Expression, ExpressionOf } from "../../syntax/tree";
import { type Instant, SECONDS_PER_DAY, secondsBetween, shifted } from "../../time/instant";
import { type CalendarStep, stepped } from "../../time/periods";
import type { TimeColumn } from "../../time/reading";
import { parseWrittenTime } from "../../time/spellings";
import type { Zone } from "../../time/zone";
import { type Datum, isNothing, numberIn, Time, timeIn, Wrong, withoutSpelling, writtenTimeIn } from "../values/datum";
import type { Compiling, ExpressionContext, Use } from "./context";
import { compileJoin } from "./joins";

/** Gets two operands that are neither null nor missing. */
type Combine = (left: Datum, right: Datum) => Datum | Wrong;
type Calculation = (left: Numeric, right: Numeric) => Numeric;

const NEEDS_NUMBERS = "arithmetic takes numbers and numeric strings";
const NEEDS_ADDENDS = `${NEEDS_NUMBERS}, or a time and seconds; to join text, add a quoted string: a + "" + b`;

const OPERATIONS: Record<Arithmetic, Operation> = {
  "+": Operation.Add,
  "-": Operation.Subtract,
  "*": Operation.Multiply,
  "/": Operation.Divide,
  "%": Operation.Remainder,
};

const EPOCH = { seconds: 0, nanos: 0 };

/** A duration literal, or one that is only scaled or added to. */
export function isDuration(expression: Expression): boolean {
  if (expression.kind === "negative") return isDuration(expression.operand);
  if (expression.kind === "choice") return isDuration(expression.yes) && isDuration(expression.no);
  if (expression.kind !== "binary") return expression.kind === "duration";
  const left = isDuration(expression.left);
  const right = isDuration(expression.right);
  if (expression.operator === "*") return left !== right;
  if (expression.operator === "/") return left && !right;
  return (expression.operator === "+" || expression.operator === "-") && left && right;
}

/** A quoted string, or a join with one. A quoted time and a duration are no join. */
function isText(expression: Expression, zone: Zone): boolean {
  if (expression.kind !== "binary") return expression.kind === "string" || expression.kind === "template";
  const { operator, left, right } = expression;
  const joins = (side: Expression, other: Expression) =>
    isText(side, zone) && !(side.kind === "string" && isDuration(other) && parseWrittenTime(side.text, zone));
  return operator === "+" && (joins(left, right) || joins(right, left));
}

/** A literal number of days, weeks, months or years, if the calendar makes that more than a number of seconds. */
function calendarStepOf(expression: Expression, zone: Zone, sign = 1): CalendarStep | undefined {
  if (expression.kind === "negative") return calendarStepOf(expression.operand, zone, -sign);
  const step = expression.kind === "duration" ? expression.step : undefined;
  return step && (step.months > 0 || !zone.isFixed)
    ? { days: sign * step.days, months: sign * step.months }
    : undefined;
}

/** Undefined unless it adds such a step, or takes one away. */
function compileCalendarStep(
  compiling: Compiling,
  expression: ExpressionOf<"binary">,
  context: ExpressionContext,
): Evaluate | undefined {
  const { operator, left, right } = expression;
  const { zone } = compiling.scope;
  const fromRight = calendarStepOf(right, zone, operator === "-" ? -1 : 1);
  const step = fromRight ?? (operator === "+" ? calendarStepOf(left, zone) : undefined);
  if (!step) return undefined;
  const operand = fromRight ? left : right;
  const readTime = mayBeEpoch(operand) ? timeIn : writtenTimeIn;
  const addSeconds = onNumbers(add, NEEDS_ADDENDS);
  const take = (datum: Datum): Datum | Wrong => {
    const time = readTime(datum, zone);
    if (!time)
      return step.months === 0
        ? addSeconds(datum, step.days * SECONDS_PER_DAY)
        : new Wrong(datum, "months and years can be added only to a time");
    const instant = stepped(time, step, zone);
    return instant ? new Time(instant) : new Wrong(datum, "a time must stay within the years 0 to 9999");
  };
  const site = compiling.siteOf(expression);
  return lift([compiling.compile(operand, context, { meetsDuration: true })], ([times], position, batch) => {
    const datum = times.get(position);
    return isNothing(datum) ? undefined : site.checked(batch.at(position), take(datum), datum);
  });
}

/** Seconds are never taken for an epoch, however many they are. */
function mayBeEpoch(expression: Expression): boolean {
  return !isDuration(expression) && !(expression.kind === "binary" && expression.operator === "-");
}

function onNumbers(calculate: Calculation, hint = NEEDS_NUMBERS): Combine {
  return (left, right) => {
    const first = numberIn(left);
    const second = numberIn(right);
    if (Number.isNaN(first)) return new Wrong(left, hint);
    if (Number.isNaN(second)) return new Wrong(right, hint);
    const divides = calculate === divide || calculate === remainder;
    return divides && second === 0 ? new Wrong(right, "it divides by zero") : calculate(first, second);
  };
}

function shift(time: Instant, by: Datum, sign: number): Datum | Wrong {
  const instant = shifted(time, Number(numberIn(by)) * sign);
  return instant ? new Time(instant) : new Wrong(by, "add seconds to a time, and stay within the years 0 to 9999");
}

function addition({ left, right }: ExpressionOf<"binary">, zone: Zone): Combine {
  const numbers = onNumbers(add, NEEDS_ADDENDS);
  const readLeft = isDuration(right) && mayBeEpoch(left) ? timeIn : writtenTimeIn;
  const readRight = isDuration(left) && mayBeEpoch(right) ? timeIn : writtenTimeIn;
  return (first, second) => {
    const leftTime = readLeft(first, zone);
    if (leftTime) return shift(leftTime, second, 1);
    const rightTime = readRight(second, zone);
    return rightTime ? shift(rightTime, first, 1) : numbers(first, second);
  };
}

function subtraction({ left, right }: ExpressionOf<"binary">, zone: Zone, meetsDuration: boolean): Combine {
  const numbers = onNumbers(subtract, `${NEEDS_NUMBERS}, or times`);
  const isLeftEpoch = mayBeEpoch(left);
  const isRightEpoch = mayBeEpoch(right);
  const takesDuration = isDuration(right);
  return (first, second) => {
    const leftWritten = writtenTimeIn(first, zone);
    const rightWritten = writtenTimeIn(second, zone);
    if (!leftWritten && !rightWritten && !meetsDuration && !takesDuration) return numbers(first, second);
    const end = leftWritten ?? (isLeftEpoch ? timeIn(first, zone) : undefined);
    const start = rightWritten ?? (isRightEpoch ? timeIn(second, zone) : undefined);
    if (end && start) return secondsBetween(start, end);
    return end && (leftWritten || takesDuration) ? shift(end, second, -1) : numbers(first, second);
  };
}

/** A time that is divided by a duration counts as its seconds since 1970. */
function division({ left, right }: ExpressionOf<"binary">, zone: Zone, calculate: Calculation): Combine {
  const numbers = onNumbers(calculate);
  if (!isDuration(right) || !mayBeEpoch(left)) return numbers;
  return (first, second) => {
    const time = timeIn(first, zone);
    return numbers(time ? secondsBetween(EPOCH, time) : first, second);
  };
}

export function compileArithmetic(
  compiling: Compiling,
  expression: ExpressionOf<"binary">,
  operator: Arithmetic,
  context: ExpressionContext,
  use: Use,
): Evaluate {
  const { zone } = compiling.scope;
  const isSum = operator === "+" || operator === "-";
  if (isText(expression, zone)) return compileJoin(compiling, expression, context);
  const onCalendar = isSum ? compileCalendarStep(compiling, expression, context) : undefined;
  if (onCalendar) return onCalendar;
  const operation = {
    "+": () => addition(expression, zone),
    "-": () => subtraction(expression, zone, use.meetsDuration ?? false),
    "*": () => onNumbers(multiply),
    "/": () => division(expression, zone, divide),
    "%": () => division(expression, zone, remainder),
  }[operator]();

  // What is scaled by hand, as in `(end - start) / 1000 > 5m`, is left in its own unit.
  const meetsDuration = (other: Expression) => (isDuration(other) && operator !== "*") || (isSum && use.meetsDuration);
  const left = compiling.compile(expression.left, context, { meetsDuration: meetsDuration(expression.right) });
  const right = compiling.compile(expression.right, context, { meetsDuration: meetsDuration(expression.left) });
  const site = compiling.siteOf(expression);
  const result = new Vector();
  // Epochs are read from the digits as they are written.
  const keepsSpelling = use.meetsDuration || isDuration(expression.left) || isDuration(expression.right);
  const operandAt = (vector: Vector, position: number) =>
    keepsSpelling ? vector.get(position) : withoutSpelling(vector.get(position));
  const calculateRest = (firsts: Vector, seconds: Vector, batch: Batch) => {
    for (let position = 0; position < batch.size; position++) {
      if (result.values[position] === Computed.Number) continue;
      const first = operandAt(firsts, position);
      const second = operandAt(seconds, position);
      const isKnown = !isNothing(first) && !isNothing(second);
      result.set(position, isKnown ? site.checked(batch.at(position), operation(first, second), first) : undefined);
    }
    return result;
  };
  return (batch) => {
    const { size } = batch;
    const firsts = left(batch);
    const seconds = right(batch);
    const hasTimes = operator === "-" && firsts.kindAt(0) === Kind.String && seconds.kindAt(0) === Kind.String;
    const times = hasTimes ? [firsts.times(zone), seconds.times(zone)] : [];
    if (keepsSpelling) doubles.fill(NaN, kernelNumbers.address >> 3, (kernelNumbers.address >> 3) + size);
    else {
      const lefts = firsts.numbers();
      const rights = seconds.numbers();
      kernel.calculateAll(
        OPERATIONS[operator],
        kernelNumbers.putNumbers(lefts, size),
        kernelResults.putNumbers(rights, size),
        size,
      );
    }
    if (hasTimes) subtractTimes(times[0], times[1], size);
    return result.setNumbers(kernelNumbers, size) === 0 ? result : calculateRest(firsts, seconds, batch);
  };
}

/** Fills the gaps among the kernel's numbers. */
function subtractTimes(ends: TimeColumn, starts: TimeColumn, size: number): void {
  kernel.subtractTimes(
    kernelNumbers.address,
    kernelSeconds.putNumbers(ends.seconds, size),
    kernelNanos.putNumbers(ends.nanos, size),
    kernelValues.putNumbers(starts.seconds, size),
    kernelResults.putNumbers(starts.nanos, size),
    size,
  );
}

export function compileNegative(compiling: Compiling, whole: Expression, operand: Evaluate): Evaluate {
  const negate = onNumbers(subtract);
  const site = compiling.siteOf(whole);
  return lift([operand], ([operands], position, batch) => {
    const datum = withoutSpelling(operands.get(position));
    return isNothing(datum) ? undefined : site.checked(batch.at(position), negate(0, datum), datum);
  });
}
