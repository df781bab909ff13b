import { textIn } from "../../json/raw-text";
import type { Value } from "../../json/value";
import { isNil, type Kind, kindOf, stringOf } from "../../json/value";
import { Builder } from "../../kernel/builder";
import { ByteList } from "../../tables/byte-list";
import { KeyTable } from "../../tables/key-table";
import { NumberList } from "../../tables/number-list";

/** One leaf path, over all records. */
export interface Field {
  readonly path: string;
  /** In the order of first sight. */
  readonly kinds: readonly Kind[];
  /** The records that have it. */
  readonly count: number;
  /** The first value that is not null, as JSON. */
  readonly example: string;
}

const BITS_PER_KIND = 3;
const KIND_MASK = 2 ** BITS_PER_KIND - 1;

/** Fields by number. They lie outside the JavaScript heap, since names may be data, and then there are millions. */
export class FieldTable {
  private paths = new KeyTable();
  private readonly examples = new ByteList();
  private readonly text = new Builder();
  /** By field. Its kinds are digits of BITS_PER_KIND, the first lowest. */
  private readonly kinds = new NumberList();
  private readonly counts = new NumberList();
  private readonly lastRecords = new NumberList();
  /** The number of its example, or -1 while that is null. */
  private readonly exampleNumbers = new NumberList();

  numberOf(path: string): number {
    const { start, end } = this.text.clear().string(path);
    const field = this.paths.add(start, end);
    if (field < this.counts.length) return field;
    for (const list of [this.kinds, this.counts, this.lastRecords]) list.push(0);
    this.exampleNumbers.push(-1);
    return field;
  }

  see(field: number, value: Value, record: number): void {
    if (this.lastRecords.items[field] !== record) this.counts.items[field]++;
    this.lastRecords.items[field] = record;
    if (this.addKind(field, kindOf(value)) && !isNil(value)) this.offerExample(field, this.text.clear().value(value));
  }

  /** Returns its number here. */
  merge({ path, kinds, count, example }: Field): number {
    const field = this.numberOf(path);
    this.counts.items[field] += count;
    for (const kind of kinds) this.addKind(field, kind);
    if (example !== "null") this.offerExample(field, this.text.clear().text(example));
    return field;
  }

  *fields(): Iterable<Field> {
    for (let field = 0; field < this.counts.length; field++) {
      const kinds: Kind[] = [];
      for (let left = this.kinds.items[field]; left !== 0; left >>= BITS_PER_KIND) kinds.push(left & KIND_MASK);
      const path = stringOf(this.paths.keys.appendTo(this.text.clear(), field).seal());
      const number = this.exampleNumbers.items[field];
      const example = number === -1 ? "null" : textIn(this.examples.appendTo(this.text.clear(), number));
      yield { path, kinds, count: this.counts.items[field], example };
    }
  }

  clear(): void {
    this.paths = new KeyTable();
    this.examples.clear();
    for (const list of [this.kinds, this.counts, this.lastRecords, this.exampleNumbers]) list.length = 0;
  }

  /** Returns whether it is new. */
  private addKind(field: number, kind: Kind): boolean {
    const known = this.kinds.items[field] | 0;
    let shift = 0;
    for (; known >> shift !== 0; shift += BITS_PER_KIND) if (((known >> shift) & KIND_MASK) === kind) return false;
    this.kinds.items[field] = known | (kind << shift);
    return true;
  }

  private offerExample(field: number, { start, end }: Builder): void {
    if (this.exampleNumbers.items[field] === -1) this.exampleNumbers.items[field] = this.examples.add(start, end);
  }
}
