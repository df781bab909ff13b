// A double stands for the shortest decimal that reads as it, which is how JSON wrote it. This finds that decimal.

import { Workspace } from "../layout";
import { Scan } from "./state";

/** Doubles hold the powers of ten below this exactly, so that one division by them rounds correctly. */
export const POWER_COUNT = 23;
/** Below this, no two decimals of the same length read as one double. */
export const EXACT_LIMIT: f64 = 1e15;
export const MILLION: f64 = 1e6;
export const LARGEST_SAFE_INTEGER: f64 = 9007199254740991;
export const HIDDEN_BIT: u64 = 0x10000000000000;
export const MANTISSA_BITS = 52;
/** What to take from the exponent of a double whose mantissa is read as an integer. */
export const EXPONENT_BIAS = 1075;

export function preparePowers(): void {
  for (let places = 0; places < POWER_COUNT; places++) {
    store<f64>(Scan.workspace + places * 8, places === 0 ? 1 : 10 * powerOfTen(places - 1), Workspace.PowersOfTen);
    store<i64>(Scan.workspace + places * 8, places === 0 ? 1 : 5 * powerOfFive(places - 1), Workspace.PowersOfFive);
  }
}

export function powerOfTen(places: i32): f64 {
  return load<f64>(Scan.workspace + places * 8, Workspace.PowersOfTen);
}

export function powerOfFive(places: i32): i64 {
  return load<i64>(Scan.workspace + places * 8, Workspace.PowersOfFive);
}

/** Exact if the result fits. */
export function timesPowerOfTen(digits: i64, places: i32): i64 {
  return (digits * powerOfFive(places)) << places;
}

export function isSafeInteger(number: f64): bool {
  return trunc(number) === number && abs(number) <= LARGEST_SAFE_INTEGER;
}

/** NaN unless the number is a whole count of millionths, of at most 15 digits. Most are, and this takes no loop. */
export function millionthsOf(number: f64): f64 {
  const millionths = floor(number * MILLION + 0.5);
  return millionths / MILLION === number && abs(millionths) < EXACT_LIMIT ? millionths : NaN;
}

/** How many decimal places a number of at most 15 digits has. POWER_COUNT for any other. */
export function placesOf(number: f64): i32 {
  for (let places = 0; places < POWER_COUNT; places++) {
    const digits = floor(abs(number) * powerOfTen(places) + 0.5);
    if (!(digits < EXACT_LIMIT)) break;
    if (digits / powerOfTen(places) === abs(number)) return places;
  }
  return POWER_COUNT;
}

// biome-ignore lint/complexity/noStaticOnlyClass: AssemblyScript has no other way to give a second result
export class Decimal {
  /** Those of the digits that were last given. POWER_COUNT if the number is left to the program. */
  static places: i32 = 0;
}

/** The digits of a number's shortest decimal. It leaves those from 1e15, and most below a millionth. */
export function digitsOf(number: f64): i64 {
  const magnitude = abs(number);
  if (magnitude >= 1 / MILLION && magnitude < EXACT_LIMIT) {
    const digits = shortestDigits(magnitude);
    return number < 0 ? -digits : digits;
  }
  Decimal.places = placesOf(number);
  return Decimal.places === POWER_COUNT ? 0 : <i64>nearest(number * powerOfTen(Decimal.places));
}

/** Takes the zeros off the end of a fraction. */
export function trimmed(digits: i64, places: i32): i64 {
  let rest = digits;
  for (Decimal.places = places; Decimal.places > 0 && rest % 10 === 0; Decimal.places--) rest /= 10;
  return rest;
}

/** The decimal places with which a number has so many digits. Outside the powers of ten, it may be one too many. */
export function placesFor(magnitude: f64, digits: i32): i32 {
  const exponent = <i32>(reinterpret<u64>(magnitude) >> MANTISSA_BITS) - EXPONENT_BIAS + MANTISSA_BITS;
  // 1233 / 4096 is the logarithm of two.
  const places = digits - 1 - ((exponent * 1233) >> 12);
  return places - i32(<u32>places < <u32>POWER_COUNT && magnitude * powerOfTen(places) >= powerOfTen(digits));
}

/**
 * Scales the number to 17 digits exactly, as a whole part and `shift` bits of a fraction. Then it rounds that to 15, 16
 * and 17 digits, and takes the first that lies closer to this double than to the next.
 */
function shortestDigits(magnitude: f64): i64 {
  const bits = reinterpret<u64>(magnitude);
  const exponent = <i32>(bits >> MANTISSA_BITS) - EXPONENT_BIAS;
  const places = min(placesFor(magnitude, 17), POWER_COUNT - 1);
  const shift = -exponent - places;
  const step = powerOfFive(places);
  const estimate = <i64>(magnitude * powerOfTen(places));
  // The estimate's error is small, so it comes out exact although both of its terms overflow.
  const error = <i64>((bits & (HIDDEN_BIT - 1)) | HIDDEN_BIT) * step - (estimate << shift);
  const whole = estimate + (error >> shift);
  const fraction = error - ((error >> shift) << shift);
  for (let unit = 100, excess = <i32>(<u64>whole % 100); unit > 0; unit /= 10, excess = unit === 10 ? excess % 10 : 0) {
    const below = ((<i64>excess) << shift) + fraction;
    const above = ((<i64>unit) << shift) - below;
    if (2 * min(below, above) > step) continue;
    if (below === above) break;
    return trimmed(whole - excess + (below < above ? 0 : unit), places);
  }
  Decimal.places = POWER_COUNT;
  return 0;
}
