import { appendRawText, rawTextOf } from "../../json/raw-text";
import { Kind, kindOf, MISSING, numberOf, stringOf, type Value } from "../../json/value";
import { Ascii } from "../../kernel/ascii";
import { Builder } from "../../kernel/builder";
import { bytes, kernel } from "../../kernel/heap";
import type { Parcel, Parcels } from "../../merging/parcels";
import { ByteList } from "../../tables/byte-list";
import { KeyTable } from "../../tables/key-table";
import { NumberList } from "../../tables/number-list";

/** The groups of one key in a segment, in the order of first sight. One group may be listed several times. */
export interface SavedLevel {
  /** The first value of each, with a line feed after it. A missing one is an empty line. */
  readonly values: Parcel;
  /** Empty for the first key. */
  readonly parents: Float64Array<ArrayBuffer>;
}

/** With more groups than this, their table no longer stays in the processor's cache. */
const MANY_GROUPS = 32_768;

/** How a group's first value can be had from its name. Any other is stored, under a number from 0. */
enum FirstValue {
  Quoted = -1,
  Bare = -2,
  Missing = -3,
}

/** The groups of one key, numbered in the order of first sight. Below the first key, each belongs to a parent group. */
export class KeyLevel {
  private readonly table = new KeyTable();
  private readonly firstValues = new NumberList();
  private readonly storedValues = new ByteList();
  private readonly parents = new NumberList();
  private readonly key = new Builder();
  private readonly json = new Builder();
  private readonly saved = new Builder();

  constructor(private readonly hasParents: boolean) {}

  get size(): number {
    return this.table.size;
  }

  /** The group for a value. As in lodash, values with one name are one group: 500, 500.0 and "500". */
  groupOf(value: Value, parent: number, plainEnd = kernel.endOfPlain(value)): number {
    const quotes = kindOf(value) === Kind.String ? 1 : 0;
    let group: number;
    if (plainEnd !== 0 && !this.hasParents) group = this.table.add(value + quotes, plainEnd - quotes);
    else {
      const key = this.key.clear();
      if (this.hasParents) key.uint32(parent);
      if (plainEnd !== 0) key.copy(value + quotes, plainEnd - quotes);
      else appendGroupName(key, value);
      group = this.table.add(key.start, key.end);
    }
    if (group === this.firstValues.length) this.remember(value, plainEnd !== 0, parent);
    return group;
  }

  save(parcels: Parcels): SavedLevel {
    const values = new Builder();
    for (let group = 0; group < this.size; group++) {
      const value = this.firstValue(group);
      (value === MISSING ? values : values.value(value)).byte(Ascii.LineFeed);
    }
    const saved = { values: parcels.takeFrom(values), parents: this.parents.view().slice() };
    values.release();
    return saved;
  }

  /** Returns, for each saved group, the group that it is here. `ownParents` is the same for the level above. */
  merge(values: Uint8Array, parents: Float64Array, ownParents: Int32Array): Int32Array {
    // Counting lines looks at the byte before the first.
    const { end } = this.saved.clear().byte(Ascii.Space).import(values);
    const start = end - values.length;
    const groups = new Int32Array(kernel.countLines(start, end));
    if (!this.hasParents && this.size > MANY_GROUPS) this.preload(start, end, groups);
    for (let at = start, index = 0; at < end; index++) {
      const value = bytes[at] === Ascii.LineFeed ? MISSING : at;
      const plainEnd = kernel.endOfPlain(value);
      groups[index] = this.groupOf(value, this.hasParents ? ownParents[parents[index]] : 0, plainEnd);
      at = (plainEnd || kernel.findLineEnd(at, end)) + 1;
    }
    return groups;
  }

  /** Touches the table where these values will be looked for, so that the cache misses overlap. */
  private preload(start: number, end: number, hashes: Int32Array): void {
    for (let at = start, index = 0; at < end; index++) {
      const [quotes, lineEnd] = [kindOf(at) === Kind.String ? 1 : 0, kernel.findLineEnd(at, end)];
      hashes[index] = this.table.hashOf(at + quotes, lineEnd - quotes);
      at = lineEnd + 1;
    }
    this.table.preload(hashes);
  }

  private remember(value: Value, isPlain: boolean, parent: number): void {
    if (this.hasParents) this.parents.push(parent);
    if (isPlain) this.firstValues.push(kindOf(value) === Kind.String ? FirstValue.Quoted : FirstValue.Bare);
    else if (value === MISSING) this.firstValues.push(FirstValue.Missing);
    else {
      const { start, end } = this.json.clear().value(value);
      this.firstValues.push(this.storedValues.add(start, end));
    }
  }

  parentOf(group: number): number {
    return this.hasParents ? this.parents.items[group] : 0;
  }

  /** The group's first value. It lasts until the next call on this level. */
  firstValue(group: number): Value {
    const form = this.firstValues.items[group];
    if (form === FirstValue.Missing) return MISSING;
    return form >= 0
      ? this.storedValues.appendTo(this.json.clear(), form).seal()
      : this.fromName(group, form === FirstValue.Quoted);
  }

  /** The group's name as a JSON string. It lasts until the next call on this level. */
  name(group: number): Value {
    if (this.firstValues.items[group] < 0) return this.fromName(group, true);
    const value = this.firstValue(group);
    if (kindOf(value) === Kind.String) return value;
    const text = kindOf(value) === Kind.Number ? String(numberOf(value)) : rawTextOf(value);
    return this.json.clear().string(text).seal();
  }

  private fromName(group: number, isQuoted: boolean): Value {
    const json = this.json.clear();
    if (isQuoted) json.byte(Ascii.Quote);
    this.table.keys.appendTo(json, group, this.hasParents ? 4 : 0);
    if (isQuoted) json.byte(Ascii.Quote);
    return json.seal();
  }
}

/** Appends bytes that are the same exactly for the values of one group. */
export function appendGroupName(key: Builder, value: Value): Builder {
  const [plainEnd, quotes] = [kernel.endOfPlain(value), kindOf(value) === Kind.String ? 1 : 0];
  if (plainEnd !== 0) key.copy(value + quotes, plainEnd - quotes);
  else if (value === MISSING) key.text("undefined");
  else if (kindOf(value) === Kind.Number) key.text(String(numberOf(value)));
  else if (kindOf(value) !== Kind.String || stringOf(value).isWellFormed()) appendRawText(key, value);
  // UTF-8 cannot tell lone surrogates apart, and never has the byte 0xFF.
  else key.byte(0xff).string(stringOf(value));
  return key;
}
