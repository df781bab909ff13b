import { Kind, type Numeric } from "../../../json/value";
import {
  EXACT_LIMIT,
  isExactInteger,
  multiply,
  narrowed,
  POWERS,
  placesOf,
  type Rounding,
  roundTo,
  toDecimal,
} from "../../scalars/decimal";
import { MEASURES } from "../../scalars/measures";
import { kindOfDatum, numberIn, Wrong } from "../values/datum";
import { limitDigits, textOf } from "../values/writing";
import { anything, type FunctionEntry, integer, number, optional, scalar, word } from "./entry";

/** No double has a digit this far from the point. */
const MOST_PLACES = 400;
const EXACT_PLACES = 15;

function rounding(name: Rounding, help: string): FunctionEntry {
  return scalar({
    name,
    help,
    keepsUnit: true,
    parameters: [number("x"), optional(integer("digits"))],
    apply: ([x, digits = 0]) => roundTo(name, x, Math.max(-MOST_PLACES, Math.min(MOST_PLACES, digits))),
  });
}

function toFixed(x: Numeric, places: number): string | Wrong {
  if (places < 0 || places > MOST_PLACES) return new Wrong(places, `digits must lie from 0 to ${MOST_PLACES}`);
  if (typeof x === "number" && !Number.isFinite(x)) return new Wrong(x, "x must be a finite number");
  const rounded = roundTo("round", x, places);
  // With more digits, JavaScript would show those of the binary fraction.
  if (typeof rounded === "number" && Math.abs(rounded) * POWERS[places] < EXACT_LIMIT) return rounded.toFixed(places);
  const { digits, exponent } = toDecimal(rounded);
  const shift = exponent + places;
  const units = shift < 0 ? digits / 10n ** BigInt(-shift) : digits * 10n ** BigInt(shift);
  const text = String(units < 0n ? -units : units).padStart(places + 1, "0");
  const point = text.length - places;
  return (units < 0n ? "-" : "") + text.slice(0, point) + (places > 0 ? `.${text.slice(point)}` : "");
}

function power(base: Numeric, exponent: Numeric): Numeric {
  if (!isExactInteger(exponent) || exponent < 1) return Number(base) ** Number(exponent);
  if (isExactInteger(base)) {
    if (base >= -1 && base <= 1) return BigInt(exponent) % 2n === 0n ? Math.abs(Number(base)) : base;
    limitDigits((typeof base === "bigint" ? String(base).length : Math.log10(Math.abs(base))) * Number(exponent));
    return narrowed(BigInt(base) ** BigInt(exponent));
  }
  const places = placesOf(Number(base));
  if (places === 0 || places * Number(exponent) > EXACT_PLACES) return Number(base) ** Number(exponent);
  return new Array<Numeric>(Number(exponent)).fill(base).reduce(multiply);
}

function measuring(
  name: string,
  help: string,
  { parse, hint }: (typeof MEASURES)[keyof typeof MEASURES],
): FunctionEntry {
  return scalar({ name, help, parameters: [word("s")], apply: ([s]) => parse(s) ?? new Wrong(s, hint) });
}

export function numberFunctions(): FunctionEntry[] {
  return [
    rounding("round", "the nearest number with that many decimal digits; a half goes up"),
    rounding("floor", "the number rounded down"),
    rounding("ceil", "the number rounded up"),
    scalar({
      name: "toFixed",
      help: "the number as text with exactly that many decimal digits, rounded as by round",
      parameters: [number("x"), optional(integer("digits"))],
      apply: ([x, digits = 0]) => toFixed(x, digits),
    }),
    scalar({
      name: "abs",
      help: "the number without its sign",
      keepsUnit: true,
      parameters: [number("x")],
      apply: ([x]) => (x < 0 ? -x : x),
    }),
    scalar({
      name: "sqrt",
      help: "the square root",
      parameters: [number("x")],
      apply: ([x]) => Math.sqrt(Number(x)),
    }),
    scalar({
      name: "pow",
      help: "x to the power of y",
      parameters: [number("x"), number("y")],
      apply: ([x, y]) => power(x, y),
    }),
    scalar({
      name: "toNumber",
      help: "the number in a string; 1 for true and 0 for false",
      keepsUnit: true,
      parameters: [anything("x")],
      apply([x]) {
        if (typeof x === "boolean") return Number(x);
        const read = numberIn(kindOfDatum(x) === Kind.String ? textOf(x).trim() : x);
        return Number.isNaN(read) ? new Wrong(x, "x must be a decimal number; extract(s, /[\\d.]+/) finds one") : read;
      },
    }),
    measuring("toSeconds", "the seconds in a duration such as 1m30s or PT90S", MEASURES.duration),
    measuring("toQuantity", "the number in a size or quantity such as 1.5 GB, 512Mi or 250m", MEASURES.quantity),
  ];
}
