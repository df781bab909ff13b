// Most fields of a log have few different values, so what depends on one field alone is computed once for each.

import { MIB } from "../../base/units";
import { BATCH_SIZE, type Batch, POSITIONS, Selection } from "../../json/batch";
import { MISSING, type Value } from "../../json/value";
import { KeyForm } from "../../kernel/group-layout";
import { speculate } from "../../merging/tally";
import { HashTable } from "../../tables/hash-table";
import { KeyList } from "../../tables/key-list";
import { NumberList } from "../../tables/number-list";
import { ValuePool } from "./value-pool";
import { Computed, FALSE, TRUE, Vector } from "./vector";

const MOST_VALUES = 16_384;
const MOST_BYTES = 4 * MIB;
/** In a smaller batch, looking a value up costs about as much as computing. */
const SMALLEST_BATCH = 16;

/** Computes for some of a batch's records. `positions` says where those stand in the whole batch. */
type Compute = (part: Batch, positions: Int32Array) => Vector;

/** It gives up on a field with too many values, and once a value causes a warning, which must be counted each time. */
export class Memo {
  private isWorthwhile = true;
  private table: { readonly spellings: HashTable; readonly keys: KeyList } | undefined;
  /** By the number of a spelling: the result's address, or else its number. */
  private readonly values: Value[] = [];
  private readonly doubles = new NumberList();
  private readonly pool = new ValuePool();
  private readonly numbers = new Int32Array(BATCH_SIZE);
  private readonly firsts = new Selection();
  private readonly result = new Vector();

  /** `field` has the value on which the result depends. It is read only if that may help. */
  get(batch: Batch, field: () => Int32Array, compute: Compute): Vector {
    const isKnown = this.isWorthwhile && batch.size >= SMALLEST_BATCH && this.learn(batch, field(), compute);
    if (!isKnown) return compute(batch, POSITIONS);
    const { numbers, values } = this;
    const result = this.result.reset(batch.size);
    for (let position = 0; position < batch.size; position++) {
      result.values[position] = values[numbers[position]];
      result.doubles[position] = this.doubles.items[numbers[position]];
    }
    return result;
  }

  /** Numbers the values, and computes the results for the new ones. Returns whether all are then known. */
  private learn(batch: Batch, field: Int32Array, compute: Compute): boolean {
    this.table ??= { spellings: new HashTable(), keys: new KeyList() };
    const { spellings, keys } = this.table;
    const { numbers, values, firsts } = this;
    keys.setColumn(0, field, batch.size, KeyForm.Spelling);
    spellings.addAll(keys, batch.size, numbers);
    if (spellings.size === values.length) return true;

    firsts.begin(batch);
    for (let position = 0; position < batch.size; position++) {
      if (numbers[position] === values.length + firsts.size) firsts.add(position);
    }
    const hasRoom = spellings.size <= MOST_VALUES && spellings.bytesUsed + this.pool.bytesUsed <= MOST_BYTES;
    this.isWorthwhile = hasRoom && speculate(() => this.keep(compute(firsts.end(), firsts.positions)), true) === true;
    return this.isWorthwhile;
  }

  private keep(results: Vector): true {
    for (let index = 0; index < this.firsts.size; index++) {
      const value = results.values[index];
      const lasts = value === Computed.Number || value === MISSING || value === TRUE || value === FALSE;
      this.values.push(lasts ? value : this.pool.add(results.jsonAt(index)));
      this.doubles.push(results.doubles[index]);
    }
    return true;
  }
}
