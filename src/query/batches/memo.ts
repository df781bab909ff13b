// Most fields of a log have few different values, so what depends on one value alone is computed once for each.

import { MIB } from "../../base/units";
import { type Batch, Selection } from "../../json/batch";
import { BATCH_SIZE, gather, kernelNumbers, kernelPositions, kernelValues, NO_ROOM, POSITIONS } from "../../json/lists";
import { MISSING } from "../../json/value";
import { Computed, KeyForm } from "../../kernel/batch-layout";
import { Builder } from "../../kernel/builder";
import { kernel } from "../../kernel/heap";
import { speculate } from "../../merging/tally";
import { HashTable } from "../../tables/hash-table";
import { KeyList } from "../../tables/key-list";
import { ShortValues } from "../../tables/short-values";
import { FALSE, TRUE, ValuePool, Vector } from "./vector";

const MOST_VALUES = 16_384;
const MOST_BYTES = 4 * MIB;
/** In a smaller batch, looking a value up costs about as much as computing. */
const SMALLEST_BATCH = 16;
/** A value that causes a warning must be counted each time. But some advice only takes a few examples at the start. */
const MOST_REFUSALS = 8;

/** Computes for some of a batch's records. `positions` says where those stand in the whole batch. */
export type Compute = (part: Batch, positions: Int32Array) => Vector;

/** It gives up on values that rarely repeat, or that keep causing warnings. */
export class Memo {
  private isWorthwhile = true;
  private refusals = 0;
  private known: Known | undefined;
  private readonly firsts = new Selection();
  private readonly result = new Vector();

  /** `operand` has the values on which the results depend. It is called only if that may help. */
  get(batch: Batch, operand: () => Int32Array | Float64Array, compute: Compute): Vector {
    const known = this.isWorthwhile && batch.size >= SMALLEST_BATCH && this.learn(batch, operand(), compute);
    return known ? known.results(batch.size, this.result) : compute(batch, POSITIONS);
  }

  private learn(batch: Batch, operand: Int32Array | Float64Array, compute: Compute): Known | false {
    this.known ??= new Known();
    const { known, firsts } = this;
    if (known.isFull && known.lookups < 2 * known.table.size) this.isWorthwhile = false;
    else {
      if (known.isFull) known.clear();
      if (firsts.listed(batch, known.lookUp(operand, batch.size)).size === 0) return known;
      const keep = () => known.keep(compute(firsts.end(), firsts.positions), firsts.size);
      if (speculate(keep, true)) return known;
      known.clear();
      this.isWorthwhile = ++this.refusals < MOST_REFUSALS;
    }
    return false;
  }
}

/** Results by the number that their operand has in a hash table. */
class Known {
  readonly table = new HashTable();
  lookups = 0;
  private readonly short = new ShortValues((values, size, numbers, positions) => {
    this.keys.setColumn(0, values, size, KeyForm.Spelling);
    this.addKeys(size, numbers, positions);
  });
  private readonly keys = new KeyList();
  private readonly numbers = new Int32Array(BATCH_SIZE);
  private firsts = NO_ROOM;
  private readonly passing = new Int32Array(BATCH_SIZE);
  private readonly values = new Builder();
  private readonly doubles = new Builder();
  private readonly pool = new ValuePool();

  get isFull(): boolean {
    return this.table.size > MOST_VALUES || this.table.bytesUsed + this.pool.bytesUsed > MOST_BYTES;
  }

  /** Returns how many operands are new, whose positions the kernel has listed. */
  lookUp(operand: Int32Array | Float64Array, size: number): number {
    const before = this.table.size;
    this.lookups += size;
    if (operand instanceof Int32Array) this.short.number(operand, size, this.numbers);
    else {
      this.keys.setItems(0, kernelNumbers.putNumbers(operand, size), 8, size);
      this.addKeys(size, this.numbers, POSITIONS);
    }
    const added = this.table.size - before;
    kernelPositions.put(this.firsts, added);
    return added;
  }

  private addKeys(size: number, numbers: Int32Array, positions: Int32Array): void {
    const added = this.table.addAll(this.keys, size, numbers);
    if (added > 0) this.firsts = gather(positions, size, this.table.firsts, added, this.firsts);
  }

  keep(results: Vector, size: number): true {
    const json = results.json(size);
    this.keys.setColumn(0, passingValues(results.values, json, size, this.passing), size, KeyForm.Spelling);
    kernelValues.put(results.values, size);
    this.pool.addAll(this.keys, size, kernelValues);
    this.values.copy(kernelValues.address, kernelValues.address + 4 * size);
    this.doubles.import(new Uint8Array(results.doubles.buffer, 0, 8 * size));
    return true;
  }

  /** Those for the operands of the last look-up. */
  results(size: number, vector: Vector): Vector {
    const numbers = kernelPositions.put(this.numbers, size);
    kernel.gather(this.values.start, numbers, size, kernelValues.address);
    kernelValues.copyTo(vector.reset(size).values, size);
    if (!kernel.hasComputed(kernelValues.address, size)) return vector;
    kernel.gatherNumbers(this.doubles.start, numbers, size, kernelNumbers.address);
    kernelNumbers.copyNumbersTo(vector.doubles, size);
    return vector;
  }

  clear(): void {
    for (const part of [this.table, this.short, this.values, this.doubles, this.pool]) part.clear();
    this.lookups = 0;
  }
}

/** The JSON of the values that will be written over, and MISSING in the place of those that last. */
function passingValues(values: Int32Array, json: Int32Array, size: number, target: Int32Array): Int32Array {
  for (let index = 0; index < size; index++) {
    const value = values[index];
    target[index] = value === Computed.Number || value === TRUE || value === FALSE ? MISSING : json[index];
  }
  return target;
}
