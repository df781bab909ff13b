// Decimal numbers of any size. A double stands for the shortest decimal that reads as it, which is how JSON wrote it.

import type { Numeric } from "../../json/value";

/** `digits` times ten to the power of `exponent`. */
export interface Decimal {
  readonly digits: bigint;
  readonly exponent: number;
}

/** More than a double can tell apart. */
const QUOTIENT_DIGITS = 40;
/** A larger integer came from doubles such as 1e300, and is written as one again. */
const LARGEST_SPELLED_OUT = 1e30;

/** The number must be finite. */
export function toDecimal(number: Numeric): Decimal {
  if (typeof number === "bigint") return { digits: number, exponent: 0 };
  const [mantissa, power = "0"] = String(number).split("e");
  const [whole, fraction = ""] = mantissa.split(".");
  return { digits: BigInt(whole + fraction), exponent: Number(power) - fraction.length };
}

export function addDecimals(left: Decimal, right: Decimal): Decimal {
  const exponent = Math.min(left.exponent, right.exponent);
  return { digits: digitsAt(left, exponent) + digitsAt(right, exponent), exponent };
}

export function scaleDecimal({ digits, exponent }: Decimal, factor: number): Decimal {
  return { digits: digits * BigInt(factor), exponent };
}

/** Exact if the quotient has no more digits than a double. */
export function divideDecimal({ digits, exponent }: Decimal, divisor: number): Decimal {
  return { digits: (digits * 10n ** BigInt(QUOTIENT_DIGITS)) / BigInt(divisor), exponent: exponent - QUOTIENT_DIGITS };
}

export function integerOf({ digits, exponent }: Decimal): bigint | undefined {
  if (exponent >= 0) return digitsAt({ digits, exponent }, 0);
  const unit = 10n ** BigInt(-exponent);
  return digits % unit === 0n ? digits / unit : undefined;
}

export function nearestDouble({ digits, exponent }: Decimal): number {
  return Number(`${digits}e${exponent}`);
}

/** An integer beyond 2^53 stays exact. */
export function numericFrom(decimal: Decimal): Numeric {
  const nearest = nearestDouble(decimal);
  const isLarge = Math.abs(nearest) > Number.MAX_SAFE_INTEGER && Math.abs(nearest) < LARGEST_SPELLED_OUT;
  return (isLarge ? integerOf(decimal) : undefined) ?? nearest;
}

function digitsAt({ digits, exponent }: Decimal, lower: number): bigint {
  return exponent === lower ? digits : digits * 10n ** BigInt(exponent - lower);
}
