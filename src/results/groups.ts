import type { Flow } from "../base/flow";
import type { Batch } from "../json/batch";
import type { JsonRecord } from "../json/record";
import type { Numeric, Value } from "../json/value";

/** Records, or only their counts, by one or more keys. */
export interface Groups {
  /** The keys, as they were typed. */
  readonly labels: readonly string[];
  readonly hasItems: boolean;
  /** Its nested shape is an array of the groups, as partition's is, and not an object. */
  readonly isList?: boolean;
  /** Gives the groups in the order that was demanded. */
  visit(visitor: GroupVisitor): void;
  /** Gives the same groups as rows, which is quicker than making those by a visit. */
  rows?(emit: (batch: Batch) => Flow): void;
}

/** It lasts until the next group begins, and each of its values until the next is asked for. */
export interface Group {
  /** For each key, a number that is the same for the groups that share the keys up to that one. */
  readonly lineage: readonly number[];
  readonly count: Numeric;
  /** It stands for a bucket that no record is in, and has only its first key. */
  readonly isGap?: boolean;
  /** The first value of a key, which may be MISSING. */
  value(key: number): Value;
  /** The name of a key's value, as a JSON string. */
  name(key: number): Value;
}

export interface GroupVisitor {
  begin(group: Group): void;
  item(record: JsonRecord): Flow;
  end(): Flow;
}
