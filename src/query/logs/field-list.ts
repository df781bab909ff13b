import type { JsonRecord } from "../../json/record";
import { isContainer, isNil, MISSING, type Value } from "../../json/value";
import { words } from "../../kernel/heap";
import type { Path } from "../paths/path";
import type { Scope } from "../scope";

/** Several fields, of which a record has few. The kernel's row shows which, without a look at each path. */
export class FieldList {
  /** The position of the field that `first` last gave. */
  found = 0;
  private readonly paths: readonly Path[];
  /** Pairs of a slot and the position of a field that may be there if it is filled. Empty if a field has no slots. */
  private readonly slots: Int32Array;

  constructor(names: readonly string[], scope: Scope) {
    this.paths = names.map((name) => scope.optionalPath(name));
    const all = this.paths.map(({ slots }) => (slots ? [...slots.dotted, slots.nested] : []));
    const pairs = all.flatMap((slots, position) => slots.flatMap((slot) => [slot, position]));
    this.slots = Int32Array.from(all.some((slots) => slots.length === 0) ? [] : pairs);
  }

  /** The value of the first field, from the position `from` on, that is there and not null. */
  first(record: JsonRecord, from = 0): Value {
    for (
      this.found = this.next(record, from);
      this.found < this.paths.length;
      this.found = this.next(record, this.found + 1)
    ) {
      const value = this.paths[this.found].get(record);
      if (!isNil(value)) return value;
    }
    return MISSING;
  }

  /** As `first`, but an array or object counts only if no field holds a scalar. */
  firstScalar(record: JsonRecord): Value {
    const first = this.first(record);
    let value = first;
    while (isContainer(value)) value = this.first(record, this.found + 1);
    return value || first;
  }

  private next({ row }: JsonRecord, from: number): number {
    const { slots } = this;
    if (row === 0 || slots.length === 0) return from;
    for (let pair = 0; pair < slots.length; pair += 2) {
      if (words[(row + slots[pair]) >> 2] !== MISSING && slots[pair + 1] >= from) return slots[pair + 1];
    }
    return this.paths.length;
  }
}
