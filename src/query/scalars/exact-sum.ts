import type { Numeric } from "../../json/value";
import { isExactInteger, MILLION, millionthsOf, narrowed } from "./decimal";
import { addDecimals, type Decimal, divideDecimal, numericFrom, toDecimal } from "./exact-decimal";

/** A sum that is exact in decimal, and so does not depend on the order of adding. */
export class ExactSum {
  private millionths = 0;
  /** What did not fit the millionths. */
  private rest: Decimal | undefined;
  /** The sum of the infinities, or 0. */
  private infinite = 0;
  private areIntegers = true;

  add(number: Numeric): void {
    this.areIntegers &&= isExactInteger(number);
    const millionths = this.millionths + (typeof number === "number" ? millionthsOf(number) : NaN);
    if (Math.abs(millionths) <= Number.MAX_SAFE_INTEGER) this.millionths = millionths;
    else if (typeof number === "number" && !Number.isFinite(number)) this.infinite += number;
    else this.rest = this.rest ? addDecimals(this.rest, toDecimal(number)) : toDecimal(number);
  }

  get total(): Numeric {
    if (this.infinite !== 0) return this.infinite;
    if (!this.rest) return this.millionths / MILLION;
    const exact = this.exact();
    return this.areIntegers ? narrowed(exact.digits / BigInt(MILLION)) : numericFrom(exact);
  }

  /** Exact if it is an integer. */
  mean(count: number): Numeric {
    const { total } = this;
    const isRough = this.infinite === 0 && Math.abs(Number(total)) > Number.MAX_SAFE_INTEGER;
    return isRough ? numericFrom(divideDecimal(this.exact(), count)) : Number(total) / count;
  }

  private exact(): Decimal {
    return addDecimals({ digits: BigInt(this.millionths), exponent: -6 }, this.rest ?? toDecimal(0));
  }
}

/** Dividing a sum rounds, which must not carry a mean past the numbers that it is the mean of. */
export function clamped(mean: Numeric, least: Numeric, greatest: Numeric): Numeric {
  if (mean < least) return least;
  if (mean > greatest) return greatest;
  return mean;
}
