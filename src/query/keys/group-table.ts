// Numbers groups in the order of first sight, in one hash table on all their keys together.

import { BATCH_SIZE, countUp, itemsAt, kernelPositions, NO_ROOM, withRoom } from "../../json/lists";
import { rawTextOf } from "../../json/text";
import { Kind, kindOf, MISSING, type Value } from "../../json/value";
import { valuesOnLines, writeLines } from "../../json/value-lines";
import { Ascii } from "../../kernel/ascii";
import { KeyForm, KeySource } from "../../kernel/batch-layout";
import { Builder } from "../../kernel/builder";
import { kernel, unaligned } from "../../kernel/heap";
import { ByteList } from "../../tables/byte-list";
import { HashTable } from "../../tables/hash-table";
import { KeyList, RowWriter } from "../../tables/key-list";
import { KeyTable } from "../../tables/key-table";
import { NumberList } from "../../tables/number-list";
import { ShortValues } from "../../tables/short-values";
import { ValuePool } from "../batches/vector";
import { appendGroupName, nameOfNumber } from "./group-key";

/** The values of one key, as they are exported. One group may be listed several times. */
export interface ExportedKey {
  /** The first value of each group, on a line. */
  readonly values: Uint8Array;
  /** For each line, the line of the key before that it belongs to. Empty for the first key, or if that is the same line. */
  readonly parents: Float64Array;
}

/** A group's first value follows from its name and its KeySource, or is missing, or is stored under a number from 0. */
const WAS_MISSING = -4;
/** Stands for the KeySource that is usual for the key. */
const AS_USUAL = -5;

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
  private readonly short = new ShortValues((values, size, groups) => this.lookUp([values], size, groups));
  /** For each group, one for each key. It leaves out the last groups as long as theirs are as usual. */
  private readonly firstValues = new NumberList();
  private readonly storedValues = new ByteList();
  /** They are numbered only when a result needs them. */
  private prefixes: Prefixes[] = [];
  private readonly keys: KeyList;
  private readonly depths: readonly number[];
  private readonly key = new Builder();
  private readonly json: readonly Builder[];
  /** For each key: Bare if its very first value was that, and otherwise String. */
  private readonly usualSources: (KeySource | undefined)[] = [];
  /** For each key, whether all its first values are as usual, so that one name has one spelling. */
  private readonly areAllUsual: boolean[];
  private readonly columns: { values: Int32Array; readonly names: Builder; readonly pool: ValuePool }[];
  private lines: RowWriter | undefined;
  private readonly lone: { readonly columns: readonly Int32Array[]; readonly group: Int32Array };

  /** `width` is the number of keys. With none there is the one group 0. */
  constructor(readonly width: number) {
    this.keys = new KeyList(width);
    this.depths = Array.from({ length: width }, (_, depth) => depth);
    this.json = this.depths.map(() => new Builder());
    this.areAllUsual = this.depths.map(() => true);
    this.columns = this.depths.map(() => ({ values: NO_ROOM, names: new Builder(), pool: new ValuePool() }));
    this.lone = { columns: this.depths.map(() => new Int32Array(1)), group: new Int32Array(1) };
  }

  get size(): number {
    return this.width === 0 ? 1 : this.table.size;
  }

  /** Finds the group at each position of the keys' columns. A new group has the next number. */
  assign(columns: readonly Int32Array[], size: number, groups: Int32Array): void {
    if (this.width === 1) this.short.number(columns[0], size, groups);
    else this.lookUp(columns, size, groups);
  }

  private lookUp(columns: readonly Int32Array[], size: number, groups: Int32Array): void {
    const { table, keys, width } = this;
    if (width === 0) {
      groups.fill(0, 0, size);
      return;
    }
    for (const [depth, values] of columns.entries()) {
      keys.setKeys(depth, values, size, KeyForm.Name, (key, position) => appendGroupName(key, values[position]));
    }
    const added = table.addAll(keys, size, groups);
    for (let depth = 0; added > 0 && depth < width; depth++) this.remember(columns[depth], depth, added);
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

  /** The values of one key for some groups. They last until the next call for this key. */
  values(groups: Int32Array, size: number, depth: number): Int32Array {
    const { table, width } = this;
    const column = this.columns[depth];
    const values = withRoom(column.values, size);
    column.values = values;
    column.pool.clear();
    // First each name as a string, or 0 where the kernel cannot give that.
    if (!table.isInHeap) values.fill(0, 0, size);
    else if (width === 1) table.strings(groups, size, values);
    else table.parts(groups, size, width - 1 - depth, values, column.names.clear());
    if (this.areAllUsual[depth] && !values.subarray(0, size).includes(0))
      return this.usualSources[depth] === KeySource.Bare ? withoutQuotes(values, size) : values;
    for (let position = 0; position < size; position++) {
      const first = this.firstWithPrefix(groups[position], depth);
      const form = this.formOf(first, depth);
      if (form === WAS_MISSING) values[position] = MISSING;
      else if (form >= 0 || values[position] === 0) values[position] = column.pool.add(this.ownValue(first, depth));
      else if (form === KeySource.Bare) values[position]++;
    }
    return values;
  }

  /** A key's name as a JSON string. It lasts until the next call for this key. */
  name(group: number, depth: number): Value {
    const first = this.firstWithPrefix(group, depth);
    if (this.formOf(first, depth) < 0) return this.fromName(first, depth, true);
    const value = this.ownValue(first, depth);
    if (kindOf(value) === Kind.String) return value;
    const text = kindOf(value) === Kind.Number ? nameOfNumber(value) : rawTextOf(value);
    return this.json[depth].clear().string(text).seal();
  }

  /** The groups from `first` on. */
  export(isStored: boolean, first = 0): ExportedKey[] {
    const groups = countUp(new Int32Array(this.size - first), 0, this.size - first, first, 1);
    this.lines ??= new RowWriter();
    const writer = this.lines;
    return this.depths.map((depth) => ({
      values: writeLines((lines) => {
        for (let done = 0; done < groups.length; done += BATCH_SIZE) {
          const part = groups.subarray(done, done + BATCH_SIZE);
          writer.write([this.values(part, part.length, depth)], part.length, lines);
        }
      }),
      parents: new Float64Array(depth > 0 && isStored ? groups : []),
    }));
  }

  /** Returns, for each exported group, the group that it is here. */
  import(keys: readonly ExportedKey[]): Int32Array {
    const texts = keys.map(({ values }) => new Builder(values.length).import(values));
    const columns = texts.map(valuesOnLines);
    for (let depth = 1; depth < keys.length; depth++) {
      for (let earlier = 0; earlier < depth && keys[depth].parents.length > 0; earlier++)
        columns[earlier] = itemsAt(columns[earlier], keys[depth].parents);
    }
    const groups = new Int32Array(columns.at(-1)?.length ?? 1);
    for (let first = 0; first < groups.length; first += BATCH_SIZE) {
      const size = Math.min(BATCH_SIZE, groups.length - first);
      // Each key comes once here, which must not make the table of short values give up.
      this.lookUp(
        columns.map((column) => column.subarray(first)),
        size,
        groups.subarray(first),
      );
    }
    for (const text of texts) text.release();
    return groups;
  }

  clear(): void {
    this.table.clear();
    this.short.clear();
    this.storedValues.clear();
    this.firstValues.length = 0;
    this.prefixes = [];
  }

  /** Notes the first values of the groups that the last batch has added. */
  private remember(values: Int32Array, depth: number, added: number): void {
    const { firsts, size } = this.table;
    this.usualSources[depth] ??=
      this.keys.sourceOf(depth, firsts[0]) === KeySource.Bare ? KeySource.Bare : KeySource.String;
    if (kernel.haveSource(this.keys.listOf(depth), kernelPositions.put(firsts, added), added, this.usualSources[depth]))
      return;
    this.areAllUsual[depth] = false;
    this.firstValues.extend(size * this.width, AS_USUAL);
    const { items } = this.firstValues;
    for (let index = 0; index < added; index++) {
      const source = this.keys.sourceOf(depth, firsts[index]);
      const followsFromName = source === KeySource.String || source === KeySource.Bare;
      items[(size - added + index) * this.width + depth] = followsFromName ? source : this.store(values[firsts[index]]);
    }
  }

  private formOf(group: number, depth: number): number {
    const index = group * this.width + depth;
    const form = index < this.firstValues.length ? this.firstValues.items[index] : AS_USUAL;
    return form === AS_USUAL ? (this.usualSources[depth] ?? KeySource.String) : form;
  }

  private store(value: Value): number {
    return value === MISSING ? WAS_MISSING : this.storedValues.add(this.key.clear().value(value).start, this.key.end);
  }

  private ownValue(group: number, depth: number): Value {
    const form = this.formOf(group, depth);
    if (form === WAS_MISSING) return MISSING;
    if (form >= 0) return this.storedValues.appendTo(this.json[depth].clear(), form).seal();
    return this.fromName(group, depth, form === KeySource.String);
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
    if (depth === this.width - 1 || this.areAllUsual[depth]) return group;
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

function withoutQuotes(strings: Int32Array, size: number): Int32Array {
  for (let position = 0; position < size; position++) strings[position]++;
  return strings;
}
