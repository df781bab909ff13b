import type { Located } from "../../json/batch";
import { parseJson, stringValue } from "../../json/literal";
import { rawTextOf } from "../../json/text";
import { isContainer, isNil, Kind, kindOf, MISSING, stringOf, type Value } from "../../json/value";
import { Builder } from "../../kernel/builder";
import { FirstTime, Tally } from "../../merging/tally";
import type { Scope } from "../scope";
import { showExample, showValue } from "./finding";
import { counting } from "./watch";

/** Until a key is found in another file, looks for one that is there as another type. */
export class TypeMismatches {
  private readonly matches = new FirstTime(0);
  private readonly nearMisses = new Tally();
  /** One for each value of a key. */
  private readonly scratches: Builder[] = [];
  private example = "";

  /** `text` says that nothing matched. */
  constructor(
    scope: Scope,
    private readonly isKnown: (key: readonly Value[]) => boolean,
    { text, hint }: { readonly text: string; readonly hint: string },
  ) {
    scope.watchChosen(counting(this.matches));
    scope.watchChosen({
      clues: this.nearMisses,
      finding: () =>
        this.matches.count === 0 && this.nearMisses.count > 0
          ? { text: `${text}, but ${this.example}`, hint, isNote: true, isTypeMismatch: true }
          : undefined,
    });
  }

  get isLooking(): boolean {
    return this.matches.count === 0 && this.nearMisses.count === 0;
  }

  addMatch(): void {
    this.matches.add();
  }

  addMiss(key: readonly Value[], at: Located): void {
    const { scratches } = this;
    while (scratches.length < key.length) scratches.push(new Builder());
    const others = key.map((value, index) => inOtherType(value, scratches[index]));
    const first = others.findIndex((other) => other !== MISSING);
    if (first === -1 || !this.isKnown(others.map((other, index) => (other === MISSING ? key[index] : other)))) return;
    this.nearMisses.add();
    this.example = `${showExample(at, key[first])} is there in another type, as ${showValue(others[first])}`;
  }
}

/** A number or boolean as a string, and the other way round. */
function inOtherType(value: Value, scratch: Builder): Value {
  if (isNil(value) || isContainer(value)) return MISSING;
  if (kindOf(value) !== Kind.String) return stringValue(rawTextOf(value), scratch);
  const text = stringOf(value);
  return /^(-?\d|true$|false$)/.test(text) ? parseJson(text, scratch) : MISSING;
}
