import type { JsonRecord } from "../../json/record";
import { MISSING, type Value } from "../../json/value";
import { Ascii } from "../../kernel/ascii";
import { Builder } from "../../kernel/builder";
import type { Selector } from "./selector";

/** Collects values of which each may last only until the next is computed. */
export class Gathering {
  /** A copy is listed as the complement of its offset, because the builder may yet move. */
  private places: number[] = [];
  private readonly copies = new Builder();

  add(value: Value, record: JsonRecord): void {
    const { places, copies } = this;
    if (places.length === 0) copies.clear();
    const needsCopy = value !== MISSING && !record.contains(value);
    places.push(needsCopy ? ~copies.length : value);
    if (needsCopy) copies.value(value).byte(Ascii.Space);
  }

  /** The values since the last call. They last until the next is added. */
  take(): Value[] {
    const { places, copies } = this;
    this.places = [];
    return copies.length === 0 ? places : places.map((place) => (place < 0 ? copies.start + ~place : place));
  }
}

/** Several values become one array, and none stay missing. */
export function asOneValue(selector: Selector): (record: JsonRecord) => Value {
  if (selector.isSingle) return (record) => selector.get(record);
  const array = new Builder();
  return (record) => {
    array.clear().byte(Ascii.OpenBracket);
    for (const value of selector.all(record)) if (value !== MISSING) array.separate().value(value);
    return array.length === 1 ? MISSING : array.byte(Ascii.CloseBracket).seal();
  };
}
