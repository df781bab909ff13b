// Signs that values are not ordered as the user meant them to be. Whatever takes an order shows its values to this.

import { counted, shellWord, shorten } from "../../base/wording";
import type { Located } from "../../json/batch";
import { kernelNumbers, kernelValues } from "../../json/lists";
import { isNil, Kind, kindOf, stringOf, type Value } from "../../json/value";
import { kernel } from "../../kernel/heap";
import { FirstTime, Tally, TallySample } from "../../merging/tally";
import { ColumnTest, TRUE, type Vector } from "../batches/vector";
import { blankOf, NOT_BLANK } from "../scalars/blanks";
import { numericOf } from "../scalars/numbers";
import type { Scope } from "../scope";
import { type Finding, showExample } from "./finding";
import { type Lookalike, lookalikeOf, NUMBERS } from "./lookalikes";
import { counting } from "./watch";

const SAMPLE_SIZE = 32;
/** A longer text reads as nothing else. */
const LONGEST_SAMPLED = 64;

export interface OrderUse {
  /** The path or formula whose values are ordered. */
  readonly label: string;
  /** Numeric strings are ordered as numbers: because `:num` was typed, or as the extremes do, which also skip blanks. */
  readonly numbers?: "as typed" | "for extremes";
  /** It is a key of sortBy. If that holds only numeric strings, the note is a warning. */
  readonly isSortKey?: boolean;
  /** For a comparison with a quoted literal: the same without the quotes. */
  readonly unquoted?: string;
}

export class OrderAdvice {
  private readonly numbers = new FirstTime(0);
  /** Strings that are neither numeric nor blank. */
  private readonly texts = new FirstTime();
  /** Any value but a numeric string, null and missing. */
  private readonly others = new FirstTime(0);
  private readonly placeholders = new Tally();
  /** The first strings that are ordered as text. */
  private readonly sampled = new TallySample(SAMPLE_SIZE);
  private readonly sample: string[] = [];
  /** The same, as messages show them. */
  private readonly shown: string[] = [];
  private readonly first = { text: "", placeholder: "" };

  constructor(
    scope: Scope,
    private readonly use: OrderUse,
  ) {
    for (const tally of [this.numbers, this.texts, this.others, this.placeholders]) scope.watchChosen(counting(tally));
    scope.watchChosen({ clues: this.sampled, finding: () => this.finding() });
  }

  /** For a caller that has only strings to show. */
  get wantsStrings(): boolean {
    return !this.sampled.hasAllExamples;
  }

  see(value: Value, at: Located): void {
    const kind = kindOf(value);
    const blank = blankOf(value);
    const isNumeral = kind === Kind.String && !Number.isNaN(numericOf(value));
    if (!isNumeral && !isNil(value)) this.others.addOnce();
    if (kind === Kind.Number || (isNumeral && this.use.numbers)) this.numbers.addOnce();
    else if (blank > 0 && this.use.numbers === "for extremes") {
      if (this.placeholders.add()) this.first.placeholder = showExample(at, value);
    } else if (kind === Kind.String && blank === NOT_BLANK) this.seeText(value, at, isNumeral);
  }

  /** It passes over the values that could tell it nothing new. */
  seeAll(values: Vector, size: number, at: (position: number) => Located): void {
    const numbers = values.numbers();
    const nonNumeric = kernel.markNumbers(kernelNumbers.putNumbers(numbers, size), size, kernelValues.address);
    const wantsOthers = () => this.texts.count === 0 || this.wantsStrings;
    const mayWantStrings = !this.use.numbers && nonNumeric < size && this.wantsStrings;
    const hasStrings = mayWantStrings && values.test(ColumnTest.IsWrittenString).subarray(0, size).includes(TRUE);
    const wantsNumeric = () => this.numbers.count === 0 || (hasStrings && this.wantsStrings);
    const wantsAny = () => (nonNumeric > 0 && wantsOthers()) || (nonNumeric < size && wantsNumeric());
    for (let position = 0, goesOn = wantsAny(); position < size && goesOn; position++) {
      const isWanted = Number.isNaN(numbers[position])
        ? wantsOthers() && !values.isNothing(position)
        : this.use.numbers || values.kindAt(position) === Kind.Number
          ? this.numbers.count === 0
          : this.wantsStrings;
      if (!isWanted) continue;
      this.see(values.jsonAt(position), at(position));
      goesOn = wantsAny();
    }
  }

  private seeText(string: Value, at: Located, isNumeral: boolean): void {
    if (!isNumeral && this.texts.addOnce()) this.first.text = showExample(at, string);
    if (!this.wantsStrings) return;
    this.shown[this.sampled.count] = showExample(at, string);
    this.sample[this.sampled.count] = shorten(stringOf(string), LONGEST_SAMPLED);
    this.sampled.add();
  }

  private finding(): Finding | undefined {
    const { label, numbers, isSortKey } = this.use;
    const [hasNumbers, hasText] = [this.numbers.count > 0, this.texts.count > 0];
    // The numbers count as one more item, which sets sizes such as 250m and 2 apart from durations.
    const sample = [...this.sample.slice(0, this.sampled.count), ...(hasNumbers ? ["1"] : [])];
    const lookalike = this.sampled.count > 0 ? lookalikeOf(sample) : undefined;

    if (hasNumbers && !hasText && this.placeholders.count > 0) {
      return {
        text: `${label}: skipped ${counted(this.placeholders.count, "placeholder")} among the numbers, such as ${this.first.placeholder}`,
        hint: "in CSV and TSV, --na NA,N/A makes such cells null",
      };
    }
    if (lookalike) {
      return {
        text: `${label} is ordered as text, but holds ${lookalike.noun}, such as ${this.shown[sample.findIndex(lookalike.reads)]}`,
        hint: this.hintFor(lookalike, sample),
        isNote: !(isSortKey && lookalike === NUMBERS && this.others.count === 0),
      };
    }
    if (numbers && hasNumbers && hasText) {
      return {
        text: `${label} holds both numbers and text, such as ${this.first.text}, and text comes after every number`,
        hint: `for the numbers alone, order by ${shellWord(`toNumber(${label})`)}`,
        isNote: true,
      };
    }
    if (numbers !== "as typed" || !hasText) return undefined;
    return {
      text: `no ${label} is a number, so :num changes nothing; the first is ${this.first.text}`,
      hint: ":num reads only strings that hold a number and nothing else",
      isNote: true,
    };
  }

  private hintFor({ noun, suffix, formula, option }: Lookalike, sample: readonly string[]): string {
    const { label, unquoted } = this.use;
    if (unquoted && suffix && suffix !== ":quantity") return `to compare ${noun}, write -w ${shellWord(unquoted)}`;
    const ways = [
      suffix && `the key ${shellWord(label + suffix)} of sortBy, minBy or maxBy`,
      formula && `the formula ${shellWord(formula(label, sample))}`,
      option && `${option(sample)} for CSV`,
    ];
    return `to order them as ${noun}, use ${ways.filter(Boolean).join(", or ")}`;
  }
}

/** Gives what to call when a blank has turned out to be the least or the greatest of times or versions. */
export function notingBlankWinner(scope: Scope, label: string): () => void {
  const wins = new TallySample();
  const note = {
    text: `an empty string or a placeholder is the extreme of ${label}, since only among numbers are those skipped`,
    hint: `in CSV and TSV, --na '' or --na NA makes such cells null; or choose the records with -w ${shellWord(`${label}~\\d`)}`,
    isNote: true,
  };
  scope.watchChosen({ clues: wins, finding: () => (wins.count > 0 ? note : undefined) });
  return () => void wins.addOnce();
}

/** Is shown each string that a formula orders as text against a quoted one, though that reads as a time or a version. */
export function notingTextOrder(
  scope: Scope,
  source: string,
  unquoted: string,
  reason: string,
): (at: Located, value: () => Value) => void {
  const met = new FirstTime();
  let example = "";
  const note = () => ({
    text: `${shorten(source)} ordered ${example} as text, ${reason}`,
    hint: `-w ${shellWord(unquoted)} does not`,
    isNote: true,
  });
  scope.watchChosen({ clues: met, finding: () => (met.count > 0 ? note() : undefined) });
  return (at, value) => {
    if (met.addOnce()) example = showExample(at, value());
  };
}
