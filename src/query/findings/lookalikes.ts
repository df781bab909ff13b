// Text that is ordered as text, but reads as something else.

import { parseQuantity, parseSeconds } from "../scalars/measures";
import { parseDecimal } from "../scalars/numbers";
import { isDateWithYearLast, versionKey } from "../scalars/versions";

export interface Lookalike {
  /** In the plural. */
  readonly noun: string;
  reads(text: string): boolean;
  /** What orders a key rightly. */
  readonly suffix?: string;
  /** What orders the value `x` rightly in a formula. */
  formula?(x: string, sample: readonly string[]): string;
  /** What does so for all the cells of a table. */
  option?(sample: readonly string[]): string;
}

const WITH_POINT = /^-?(\d{1,3}([, '\xa0\u202f]\d{3})+|\d+)(\.\d+)?$/;
const WITH_COMMA = /^-?(\d{1,3}([. '\xa0\u202f]\d{3})+|\d+)(,\d+)?$/;

function hasDecimalComma(sample: readonly string[]): boolean {
  return sample.some((text) => WITH_COMMA.test(text) && !WITH_POINT.test(text));
}

function dateFormatOf(sample: readonly string[]): string {
  const dates = sample.filter(isDateWithYearLast);
  const separator = /\D/.exec(dates[0])?.[0];
  const isDayFirst = separator === "." || dates.some((date) => Number.parseInt(date, 10) > 12);
  return [...(isDayFirst ? ["%d", "%m"] : ["%m", "%d"]), "%Y"].join(separator);
}

export const NUMBERS: Lookalike = {
  noun: "numbers",
  reads: (text) => parseDecimal(text) !== undefined,
  suffix: ":num",
  formula: (x) => `toNumber(${x})`,
};

/** Of two that read as much of a sample, the earlier wins. */
const LOOKALIKES: readonly Lookalike[] = [
  NUMBERS,
  {
    noun: "numbers with separators",
    reads: (text) => WITH_POINT.test(text) || WITH_COMMA.test(text),
    formula: (x, sample) =>
      hasDecimalComma(sample)
        ? `toNumber(replace(replaceAll(${x}, /[^-\\d,]/g, ""), ",", "."))`
        : `toNumber(replaceAll(${x}, /[^-\\d.]/g, ""))`,
    option: (sample) => `--decimal ${hasDecimalComma(sample) ? "," : "."}`,
  },
  { noun: "dates", reads: isDateWithYearLast, formula: (x, sample) => `parseTime(${x}, "${dateFormatOf(sample)}")` },
  {
    noun: "durations",
    reads: (text) => parseSeconds(text) !== undefined,
    suffix: ":duration",
    formula: (x) => `toSeconds(${x})`,
  },
  {
    noun: "sizes",
    reads: (text) => parseQuantity(text) !== undefined,
    suffix: ":quantity",
    formula: (x) => `toQuantity(${x})`,
  },
  { noun: "versions", reads: (text) => versionKey(text) !== undefined, suffix: ":version" },
];

/** What most of the texts read as, if anything. */
export function lookalikeOf(sample: readonly string[]): Lookalike | undefined {
  const counts = LOOKALIKES.map(({ reads }) => sample.filter(reads).length);
  const most = Math.max(...counts);
  return 2 * most > sample.length ? LOOKALIKES[counts.indexOf(most)] : undefined;
}
