// The order of values, as bytes that compare the way the values do. No key is a prefix of another.

import { UsageError } from "../../base/failure";
import type { Batch } from "../../json/batch";
import { BATCH_SIZE, kernelNanos, kernelNumbers, kernelSeconds, kernelValues } from "../../json/lists";
import type { JsonRecord } from "../../json/record";
import { rawTextOf } from "../../json/text";
import { forEachElement, type Node, sortedMembers, treeOf } from "../../json/tree";
import {
  isContainer,
  isNil,
  isTrue,
  Kind,
  kindOf,
  type Numeric,
  numberOf,
  sourceOf,
  stringOf,
  type Value,
} from "../../json/value";
import { KeyForm, Rank, SortedNumber, SortOption } from "../../kernel/batch-layout";
import { Builder } from "../../kernel/builder";
import { bytes, kernel } from "../../kernel/heap";
import { KeyList } from "../../tables/key-list";
import { readerOf } from "../batches/expansion";
import type { Vector } from "../batches/vector";
import type { OrderAdvice } from "../findings/order-advice";
import { Lockstep } from "../paths/lockstep";
import type { Selector } from "../paths/selector";
import { isBlank } from "../scalars/blanks";
import { decimalOf, digitsIn } from "../scalars/long-numbers";
import { MEASURES } from "../scalars/measures";
import { compareWritten, numericOf, textIfLong } from "../scalars/numbers";
import { rememberedBySpelling } from "../scalars/remembered";
import { versionKeyOf } from "../scalars/versions";
import type { Scope } from "../scope";
import { writtenTimeOf } from "../time/reading";
import { UTC, type Zone } from "../time/zone";

/** One escaped character, which may be a pair of surrogates. */
const ESCAPE = /(\\ud[89ab]..\\ud[c-f]..|\\u....|\\.)/i;

export interface SortKey {
  readonly selector: Selector;
  readonly isDescending: boolean;
  /** Numeric strings count as numbers. */
  readonly isNumeric: boolean;
  /** Strings and numbers that are versions come first, in the order of SemVer. */
  readonly isVersion?: boolean;
  /** Empty strings and placeholders come last, as null does. */
  readonly putsBlanksLast?: boolean;
  readonly measure?: SortMeasure;
  /** The zone of times without an offset. */
  readonly zone?: Zone;
  /** Is shown each value that is ordered. */
  readonly advice?: Pick<OrderAdvice, "see"> & Partial<Pick<OrderAdvice, "seeAll">>;
}

/** Orders text by the number that it stands for. What it reads as NaN comes last. */
export interface SortMeasure {
  readonly read: (value: Value) => Numeric;
  readonly hint: string;
}

function measureNamed(suffix: string): SortMeasure | undefined {
  const [, measure] = Object.entries(MEASURES).find(([name]) => suffix.includes(name)) ?? [];
  return (
    measure && { hint: measure.hint, read: rememberedBySpelling((value) => measure.parse(rawTextOf(value)) ?? NaN) }
  );
}

/** Reads `path`, with any of `:desc`, `:asc`, `:num`, `:version`, `:duration` and `:quantity` after it. */
export function parseSortKey(text: string, scope: Scope, isReversed = false): SortKey {
  const [, path, suffix] = /^(.*?)((?::(?:desc|asc|num|version|duration|quantity))*)$/s.exec(text) ?? [];
  const misspelt = /:(descending|ascending|reverse|rev|dsc|des|DESC|ASC|number|numeric)$/.exec(path)?.[0];
  if (misspelt)
    throw new UsageError(
      `${misspelt} in ${text} is not a way to sort`,
      "write :desc, :asc, :num, :version, :duration or :quantity",
    );
  const isDescending = suffix.includes(":desc") || (isReversed && !suffix.includes(":asc"));
  return {
    selector: scope.key(path),
    zone: scope.zone,
    isDescending,
    isNumeric: suffix.includes(":num"),
    isVersion: suffix.includes(":version"),
    putsBlanksLast: suffix.includes(":num"),
    measure: measureNamed(suffix),
  };
}

/** Appends a record's sort key. Keys through the same `[]` are compared element by element. */
export function sortKeyWriter(keys: readonly SortKey[]): (target: Builder, record: JsonRecord) => Builder {
  const lockstep = new Lockstep(keys.map(({ selector }) => selector));
  if (!lockstep.isShared) return (target, record) => appendSortKeys(target, keys, record);
  const all = keys.map((key, index) => ({ ...key, selector: lockstep.selectors[index] }));
  const moving = all.filter(({ selector }, index) => selector !== keys[index].selector);
  return (target, record) => {
    let due = all;
    lockstep.run(record, () => {
      appendSortKeys(target, due, record);
      due = moving;
      return false;
    });
    return target.byte(Rank.End);
  };
}

/** Makes what gives the sort keys of a batch, as the address of a list of ranges. They last until the next call. */
export function sortKeyLister(keys: readonly SortKey[]): (batch: Batch) => number {
  if (keys.every(({ selector, isVersion, measure }) => selector.isSingle && !isVersion && !measure))
    return listingByColumn(keys);
  const [list, append] = [new KeyList(), sortKeyWriter(keys)];
  const allOdd = new Int32Array(BATCH_SIZE);
  return (batch) => {
    list.clear();
    const odd = list.setColumn(0, allOdd, batch.size, KeyForm.Name);
    list.writeOdd(0, odd, (key, position) => append(key, batch.record(position)));
    return list.finish(batch.size);
  };
}

/** The most that a sort key takes beside the text of its value. */
const SORT_KEY_ROOM = 16;

function listingByColumn(keys: readonly SortKey[]): (batch: Batch) => number {
  const list = new KeyList(keys.length, false);
  const readers = keys.map(({ selector }) => readerOf(selector));
  const encoded = keys.map(() => new Builder());
  const encode = (vector: Vector, column: number, batch: Batch) => {
    const { size } = batch;
    keys[column].advice?.seeAll?.(vector, size, (position) => batch.at(position));
    const areNumbers = vector.areSafeNumbers(size);
    const values = areNumbers ? vector.values : vector.json(size);
    const key = keys[column];
    const numbers = vector.numbers();
    // Where all values are numbers, the times are not looked at.
    const { seconds, nanos } = areNumbers ? { seconds: numbers, nanos: numbers } : vector.times(key.zone ?? UTC);
    list.setColumn(column, values, size, KeyForm.Name);
    encoded[column].reserve(kernel.measureKeys(list.listOf(column), size) + size * SORT_KEY_ROOM);
    const odd = kernel.listSortKeys(
      kernelValues.put(values, size),
      kernelNumbers.putNumbers(numbers, size),
      kernelSeconds.putNumbers(seconds, size),
      kernelNanos.putNumbers(nanos, size),
      size,
      (key.isDescending ? SortOption.Descending : 0) | (key.isNumeric ? SortOption.Numeric : 0),
      list.listOf(column),
      encoded[column].start,
    );
    list.writeOdd(column, odd, (target, position) => appendSortValue(target, values[position], key));
  };
  return (batch) => {
    const vectors = readers.map((read) => read(batch));
    list.clear();
    for (const [column, vector] of vectors.entries()) encode(vector, column, batch);
    return list.finish(batch.size);
  };
}

function appendSortKeys(target: Builder, keys: readonly SortKey[], record: JsonRecord): Builder {
  for (const key of keys) {
    const { selector, advice } = key;
    const offset = target.length;
    for (const value of selector.isSingle ? [selector.get(record)] : selector.all(record)) {
      advice?.see(value, record);
      appendKeyValue(target, value, key);
    }
    orient(selector.isSingle ? target : target.byte(Rank.End), offset, key);
  }
  return target;
}

/** One value, as a key orders it. */
export function appendSortValue(target: Builder, value: Value, key: SortKey): Builder {
  const offset = target.length;
  appendKeyValue(target, value, key);
  return orient(target, offset, key);
}

function orient(target: Builder, offset: number, { isDescending }: SortKey): Builder {
  if (isDescending && bytes[target.start + offset] !== Rank.Last) kernel.invert(target.start + offset, target.end);
  return target;
}

function appendKeyValue(target: Builder, value: Value, key: SortKey): void {
  const version = key.isVersion ? versionKeyOf(value) : undefined;
  if (version !== undefined) target.byte(Rank.Version).text(version);
  else if (key.measure) appendNumber(target, isNil(value) ? NaN : key.measure.read(value));
  else if (key.putsBlanksLast && isBlank(value)) target.byte(Rank.Last);
  else appendOrder(target, value, key.isNumeric, key.zone);
}

/** Whether the key, from `offset` on, starts with NaN, null or nothing. */
export function isUnordered(key: Builder, offset = 0): boolean {
  return bytes[key.start + offset] === Rank.Last;
}

export function appendOrder(target: Builder, value: Value, isNumeric = false, zone = UTC): Builder {
  const kind = kindOf(value);
  if (kind === Kind.Number) return appendWrittenNumber(target, value, numberOf(value));
  if (kind === Kind.Boolean) return target.byte(isTrue(value) ? Rank.True : Rank.False);
  if (isContainer(value)) return appendNode(target, treeOf(value), zone);
  if (kind !== Kind.String) return target.byte(Rank.Last);

  const number = isNumeric ? numericOf(value) : NaN;
  if (!Number.isNaN(number)) return appendWrittenNumber(target, value, number);
  const time = writtenTimeOf(value, zone);
  if (time) return appendDouble(target, Rank.Time, time.seconds).uint32(time.nanos);
  return appendText(target.byte(Rank.String), value);
}

/** UTF-8 sorts by code point. A zero ends the text, so the bytes 0 and 1 in it become two bytes each. */
export function appendText(target: Builder, string: Value): Builder {
  const plainEnd = kernel.endOfPlain(string);
  if (plainEnd !== 0) return target.copy(string + 1, plainEnd - 1).byte(0);
  const text = stringOf(string);
  if (text.isWellFormed()) return target.text(withoutZeros(text)).byte(0);

  // Only the source tells an escaped surrogate from a byte that is not UTF-8, which sorts as the byte that it is.
  for (const [index, piece] of sourceOf(string).slice(1, -1).split(ESCAPE).entries()) {
    if (index % 2 === 0) target.text(piece);
    else appendCharacter(target, JSON.parse(`"${piece}"`));
  }
  return target.byte(0);
}

function withoutZeros(text: string): string {
  return text.replaceAll("\x01", "\x01\x02").replaceAll("\0", "\x01\x01");
}

/** A lone surrogate gets the three bytes that UTF-8 would give its code point. */
function appendCharacter(target: Builder, character: string): Builder {
  if (character.isWellFormed()) return target.text(withoutZeros(character));
  const unit = character.charCodeAt(0);
  for (const byte of [0xe0 | (unit >> 12), 0x80 | ((unit >> 6) & 0x3f), 0x80 | (unit & 0x3f)]) target.byte(byte);
  return target;
}

function appendNode(target: Builder, node: Node, zone: Zone): Builder {
  if (!isContainer(node.value)) return appendOrder(target, node.value, false, zone);
  if (kindOf(node.value) === Kind.Array) {
    target.byte(Rank.Array);
    forEachElement(node, (element) => appendNode(target, element, zone));
  } else {
    target.byte(Rank.Object);
    for (const [, member] of sortedMembers(node))
      appendNode(appendText(target.byte(Rank.String), member.name), member, zone);
  }
  return target.byte(Rank.End);
}

function appendWrittenNumber(target: Builder, value: Value, number: Numeric): Builder {
  return appendNumber(target, number, textIfLong(value, number));
}

const LARGEST_POINT = 2 ** 31 - 1;

/** After its double comes whether it lies below, on or above that. `text` is given for a number that may be long. */
export function appendNumber(
  target: Builder,
  number: Numeric,
  text = typeof number === "bigint" ? String(number) : undefined,
): Builder {
  if (Number.isNaN(number)) return target.byte(Rank.Last);
  const side = text === undefined ? 0 : compareWritten(number, text, Number(number), undefined);
  appendDouble(target, Rank.Number, Number(number)).byte(SortedNumber.OnItsDouble + side);
  const decimal = text !== undefined && side !== 0 ? digitsIn(decimalOf(text)) : undefined;
  if (!decimal) return target;
  const offset = target.length;
  const point = Math.max(-LARGEST_POINT, Math.min(LARGEST_POINT, Number(decimal.point)));
  target
    .uint32(LARGEST_POINT + point)
    .text(decimal.digits)
    .byte(0);
  if (decimal.sign < 0) kernel.invert(target.start + offset, target.end);
  return target;
}

function appendDouble(target: Builder, rank: Rank, number: number): Builder {
  target.reserve(9);
  target.end = kernel.writeSortedDouble(rank, number, target.end);
  return target;
}
