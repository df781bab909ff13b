// Numbers groups in the order of first sight, in one hash table on all their keys together.

import { BATCH_SIZE } from "../../json/batch";
import { rawTextOf } from "../../json/raw-text";
import { Kind, kindOf, MISSING, numberOf, type Value } from "../../json/value";
import { appendLine, valuesOnLines, writeLines } from "../../json/value-lines";
import { Ascii } from "../../kernel/ascii";
import { Builder } from "../../kernel/builder";
import { KeyForm } from "../../kernel/group-layout";
import { bytes, unaligned } from "../../kernel/heap";
import { ByteList } from "../../tables/byte-list";
import { HashTable } from "../../tables/hash-table";
import { KeyList } from "../../tables/key-list";
import { KeyTable } from "../../tables/key-table";
import { NumberList } from "../../tables/number-list";
import { appendGroupName } from "./group-key";

/** The values of one key, as they are exported. One group may be listed several times. */
export interface ExportedKey {
  /** The first value of each group, on a line. */
  readonly values: Uint8Array;
  /** For each line, the line of the key before that it belongs to. Empty for the first key. */
  readonly parents: Float64Array;
}

/** How a group's first value can be had from its name. Any other is stored, under a number from 0. */
enum FirstValue {
  Quoted = -1,
  Bare = -2,
  Missing = -3,
}

/** In the key of a group with several, each name is followed by its length. */
const LENGTH = 4;

/** The groups that share their first few keys. */
interface Prefixes {
  readonly table: KeyTable;
  readonly ofGroups: NumberList;
  /** For each prefix, the first group that has it. */
  readonly firstGroups: NumberList;
}

export class GroupTable {
  private readonly table = new HashTable();
  /** For each group, one for each key. */
  private readonly firstValues = new NumberList();
  private readonly storedValues = new ByteList();
  /** They are numbered only when a result needs them. */
  private prefixes: Prefixes[] = [];
  private readonly keys: KeyList;
  private readonly depths: readonly number[];
  private readonly key = new Builder();
  private readonly json: readonly Builder[];
  private readonly lone: { readonly columns: readonly Int32Array[]; readonly group: Int32Array };

  /** `width` is the number of keys. With none there is the one group 0. */
  constructor(readonly width: number) {
    this.keys = new KeyList(width);
    this.depths = Array.from({ length: width }, (_, depth) => depth);
    this.json = this.depths.map(() => new Builder());
    this.lone = { columns: this.depths.map(() => new Int32Array(1)), group: new Int32Array(1) };
  }

  get size(): number {
    return this.width === 0 ? 1 : this.table.size;
  }

  /** Finds the group at each position of the keys' columns. A new group has the next number. */
  assign(columns: readonly Int32Array[], size: number, groups: Int32Array): void {
    const { table, keys, width } = this;
    if (width === 0) {
      groups.fill(0, 0, size);
      return;
    }
    for (let depth = 0; depth < width; depth++)
      keys.setColumn(depth, columns[depth], size, KeyForm.Name, appendGroupName);
    let known = table.size;
    table.addAll(keys, size, groups);
    for (let position = 0, count = table.size; known < count; position++) {
      if (groups[position] !== known) continue;
      for (let depth = 0; depth < width; depth++) this.remember(columns[depth][position], keys.isOdd(depth, position));
      known++;
    }
  }

  /** The group for one value of each key. */
  groupOf(values: readonly Value[]): number {
    const { lone } = this;
    for (let depth = 0; depth < this.width; depth++) lone.columns[depth][0] = values[depth];
    this.assign(lone.columns, 1, lone.group);
    return lone.group[0];
  }

  /** For each key, a number that is the same for the groups that share the keys up to that one. */
  lineage(group: number): number[] {
    return this.depths.map((depth) =>
      depth === this.width - 1 ? group : this.prefixesUpTo(group)[depth].ofGroups.items[group],
    );
  }

  /** The first value that a key had, under the same keys before it. It lasts until the next call for this key. */
  value(group: number, depth: number): Value {
    return this.ownValue(this.firstWithPrefix(group, depth), depth);
  }

  /** A key's name as a JSON string. It lasts until the next call for this key. */
  name(group: number, depth: number): Value {
    const first = this.firstWithPrefix(group, depth);
    if (this.firstValues.items[first * this.width + depth] < 0) return this.fromName(first, depth, true);
    const value = this.ownValue(first, depth);
    if (kindOf(value) === Kind.String) return value;
    const text = kindOf(value) === Kind.Number ? String(numberOf(value)) : rawTextOf(value);
    return this.json[depth].clear().string(text).seal();
  }

  export(): ExportedKey[] {
    return this.depths.map((depth) => ({
      values: writeLines((lines) => {
        for (let group = 0; group < this.size; group++) appendLine(lines, this.ownValue(group, depth));
      }),
      parents: new Float64Array(depth === 0 ? 0 : this.size).map((_, group) => group),
    }));
  }

  /** Returns, for each exported group, the group that it is here. */
  import(keys: readonly ExportedKey[]): Int32Array {
    const texts = keys.map(({ values }) => new Builder(values.length).import(values));
    const lines = texts.map(valuesOnLines);
    const groups = new Int32Array(lines.at(-1)?.length ?? 1);
    const columns = keys.map(() => new Int32Array(Math.min(groups.length, BATCH_SIZE)));
    for (let first = 0; first < groups.length; first += BATCH_SIZE) {
      const size = Math.min(BATCH_SIZE, groups.length - first);
      for (let position = 0; position < size; position++) {
        for (let depth = keys.length - 1, line = first + position; depth >= 0; depth--) {
          columns[depth][position] = lines[depth][line];
          if (depth > 0) line = keys[depth].parents[line];
        }
      }
      this.assign(columns, size, groups.subarray(first));
    }
    for (const text of texts) text.release();
    return groups;
  }

  clear(): void {
    this.table.clear();
    this.storedValues.clear();
    this.firstValues.length = 0;
    this.prefixes = [];
  }

  private remember(value: Value, isOdd: boolean): void {
    if (!isOdd) this.firstValues.push(bytes[value] === Ascii.Quote ? FirstValue.Quoted : FirstValue.Bare);
    else if (value === MISSING) this.firstValues.push(FirstValue.Missing);
    else this.firstValues.push(this.storedValues.add(this.key.clear().value(value).start, this.key.end));
  }

  private ownValue(group: number, depth: number): Value {
    const form = this.firstValues.items[group * this.width + depth];
    if (form === FirstValue.Missing) return MISSING;
    if (form >= 0) return this.storedValues.appendTo(this.json[depth].clear(), form).seal();
    return this.fromName(group, depth, form === FirstValue.Quoted);
  }

  private fromName(group: number, depth: number, isQuoted: boolean): Value {
    const key = this.table.keyOf(group);
    if (this.width === 1) return isQuoted ? key - 1 : key;
    const end = this.endOfPrefix(key, depth) - LENGTH;
    const json = this.json[depth]
      .clear()
      .byte(Ascii.Quote)
      .copy(end - unaligned.getUint32(end), end)
      .byte(Ascii.Quote);
    return isQuoted ? json.start : json.start + 1;
  }

  /** Where the part of a key up to this depth ends. */
  private endOfPrefix(key: number, depth: number): number {
    let end = this.table.endOfKey(key);
    for (let later = this.width - 1; later > depth; later--) end -= LENGTH + unaligned.getUint32(end - LENGTH);
    return end | 0;
  }

  private firstWithPrefix(group: number, depth: number): number {
    if (depth === this.width - 1) return group;
    const { ofGroups, firstGroups } = this.prefixesUpTo(group)[depth];
    return firstGroups.items[ofGroups.items[group]];
  }

  private prefixesUpTo(last: number): readonly Prefixes[] {
    for (let depth = 0; depth < this.width - 1; depth++) {
      this.prefixes[depth] ??= { table: new KeyTable(), ofGroups: new NumberList(), firstGroups: new NumberList() };
      const { table, ofGroups, firstGroups } = this.prefixes[depth];
      while (ofGroups.length <= last) {
        const key = this.table.keyOf(ofGroups.length);
        const prefix = table.add(key, this.endOfPrefix(key, depth));
        if (prefix === firstGroups.length) firstGroups.push(ofGroups.length);
        ofGroups.push(prefix);
      }
    }
    return this.prefixes;
  }
}
