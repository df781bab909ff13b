import { addressLimit, largestHeap } from "../base/resources";
import { MIB } from "../base/units";
import { kernelPositions, kernelResults, kernelValues, NO_ROOM, withRoom } from "../json/lists";
import { Ascii } from "../kernel/ascii";
import { HashEntry, HashHeader, HashSlot, Left } from "../kernel/batch-layout";
import { Builder } from "../kernel/builder";
import { allocate, bytesInUse, kernel, release, unaligned, wordAt, words } from "../kernel/heap";
import { KeyList, keyAt } from "./key-list";
import { HASH_SEED, KeyTable } from "./key-table";

const FIRST_CAPACITY = 16;
/** Below this a table grows fourfold, since moving its slots then costs more than spare ones do. */
const LARGE_CAPACITY = 1 << 20;
const LARGEST_PAGE = 4 * MIB;
/** Up to this size a table stays in the heap however full that is. Those that are only caches never pass it. */
const SMALL_TABLE = 32 * MIB;

let knownHalf: number | undefined;

/** Larger tables leave the other half to the records. Asking the system takes a read, which most runs never need. */
function halfOfHeap(): number {
  knownHalf ??= largestHeap(addressLimit()) / 2;
  return knownHalf;
}

/**
 * Numbers the keys of batches in the order of first sight. It lies in the heap, where the kernel hashes and probes. Once
 * it is large and the heap is half full, new keys go to a KeyTable, so only the machine limits how many there are.
 */
export class HashTable {
  /** The positions at which the last batch had new keys. */
  firsts = NO_ROOM;
  private readonly header = allocate(HashHeader.Size);
  private slots = 0;
  private capacity = 0;
  private readonly entries = new Builder();
  /** The entries lie in these, and never move. Those after `page` are spare. */
  private readonly pages: Builder[] = [];
  private page = 0;
  /** By the entries in the heap. */
  bytesUsed = 0;
  private overflow: KeyTable | undefined;
  private readonly overflowKey = new Builder();
  private partList: KeyList | undefined;

  constructor(
    private readonly heapLimit = halfOfHeap,
    private readonly smallSize = SMALL_TABLE,
  ) {
    this.set(HashHeader.Seed, HASH_SEED);
    this.set(HashHeader.Count, 0);
  }

  get size(): number {
    return this.sizeInHeap + (this.overflow?.size ?? 0);
  }

  get isInHeap(): boolean {
    return !this.overflow;
  }

  private get sizeInHeap(): number {
    return this.entries.length >> 2;
  }

  /** Writes the number of each key to `numbers`. Returns how many are new. They get the next numbers. */
  addAll(keys: KeyList, size: number, numbers: Int32Array): number {
    const list = keys.finish(size);
    const before = this.size;
    const slotBytes = this.capacity * HashSlot.Size;
    const isLarge = this.bytesUsed + slotBytes > this.smallSize;
    // The next slots of a large table would be twice as many.
    if (isLarge && bytesInUse() + 2 * slotBytes > this.heapLimit()) this.overflow ??= new KeyTable();
    const page = this.overflow ? undefined : this.makeRoom(size, kernel.measureKeys(list, size));
    this.set(HashHeader.Free, page?.end ?? 0);
    this.set(HashHeader.Firsts, kernelResults.address);
    kernel.addKeys(this.header, list, size, kernelPositions.address);
    kernelPositions.copyTo(numbers, size);
    this.firsts = withRoom(this.firsts, size);

    if (page) {
      this.bytesUsed += wordAt(this.header + HashHeader.Free) - page.end;
      page.end = wordAt(this.header + HashHeader.Free);
      this.entries.truncate(4 * wordAt(this.header + HashHeader.Count));
      kernelResults.copyTo(this.firsts, this.size - before);
    } else if (this.overflow) this.addToOverflow(this.overflow, list, size, numbers);
    return this.size - before;
  }

  private addToOverflow(overflow: KeyTable, list: number, size: number, numbers: Int32Array): void {
    for (let position = 0, before = overflow.size; position < size; position++) {
      if (numbers[position] !== Left.ToProgram) continue;
      const known = overflow.size;
      const { start, end } = keyAt(list, position);
      numbers[position] = this.sizeInHeap + overflow.add(start, end);
      if (overflow.size > known) this.firsts[known - before] = position;
    }
  }

  /** The address of a key, which has quotes around it. It lasts until the next call. */
  keyOf(number: number): number {
    if (number < this.sizeInHeap) return wordAt(this.entries.start + 4 * number) + HashEntry.Key;
    const entry = this.overflowKey.clear().repeat(Ascii.Quote, HashEntry.Key);
    this.overflow?.keys.appendTo(entry, number - this.sizeInHeap);
    unaligned.setInt32(entry.start + HashEntry.Length, entry.length - HashEntry.Key, true);
    return entry.byte(Ascii.Quote).start + HashEntry.Key;
  }

  /** As `keyOf`, for `size` keys from the number `first`. It may give fewer, and at least one. */
  keysFrom(first: number, size: number): Int32Array {
    if (first >= this.sizeInHeap) return Int32Array.of(this.keyOf(first));
    const count = Math.min(size, this.sizeInHeap - first);
    const entries = words.slice((this.entries.start >> 2) + first, (this.entries.start >> 2) + first + count);
    for (let index = 0; index < count; index++) entries[index] += HashEntry.Key;
    return entries;
  }

  /** The keys with these numbers as JSON strings, for a table that `isInHeap`. */
  strings(numbers: Int32Array, size: number, values: Int32Array): Int32Array {
    kernel.listStrings(this.header, kernelPositions.put(numbers, size), size, kernelValues.address);
    return kernelValues.copyTo(values, size);
  }

  /** As `strings`, for one part of keys that have several. The strings are written to `target`. */
  parts(numbers: Int32Array, size: number, later: number, values: Int32Array, target: Builder): Int32Array {
    this.partList ??= new KeyList();
    kernel.listParts(this.header, kernelPositions.put(numbers, size), size, later, this.partList.listOf(0));
    this.partList.joinTexts(size, target);
    return kernelValues.copyTo(values, size);
  }

  /** For an address that `keyOf` gave. */
  endOfKey(key: number): number {
    return key + wordAt(key - HashEntry.Key + HashEntry.Length);
  }

  /** It keeps its memory, since it will probably be filled as far again. */
  clear(): void {
    if (this.size === 0) return;
    if (this.sizeInHeap * 64 < this.capacity) this.resize(FIRST_CAPACITY, 0);
    else kernel.rehash(this.header, 0, 0);
    for (const builder of [this.entries, ...this.pages]) builder.clear();
    this.set(HashHeader.Count, 0);
    [this.page, this.bytesUsed, this.overflow] = [0, 0, undefined];
  }

  /** Makes sure that this many more keys fit. Returns the page for them. */
  private makeRoom(count: number, length: number): Builder {
    const { entries, pages } = this;
    let capacity = this.capacity || FIRST_CAPACITY;
    while (capacity * 2 < (this.sizeInHeap + count) * 3) capacity *= capacity < LARGE_CAPACITY ? 4 : 2;
    if (capacity > this.capacity) this.resize(capacity, this.capacity);
    entries.reserve(4 * count);
    this.set(HashHeader.Entries, entries.start);

    const needed = length + count * HashEntry.Overhead;
    while (this.page < pages.length && pages[this.page].room < needed) this.page++;
    pages[this.page] ??= new Builder(Math.max(2 * needed, Math.min(this.bytesUsed, LARGEST_PAGE)));
    return pages[this.page];
  }

  /** `kept` is how many of the old slots are moved over. */
  private resize(capacity: number, kept: number): void {
    const slots = allocate(capacity * HashSlot.Size);
    this.set(HashHeader.Slots, slots);
    this.set(HashHeader.Mask, capacity - 1);
    kernel.rehash(this.header, this.slots, kept);
    if (this.capacity > 0) release(this.slots, this.capacity * HashSlot.Size);
    [this.slots, this.capacity] = [slots, capacity];
  }

  private set(field: HashHeader, word: number): void {
    words[(this.header + field) >> 2] = word;
  }
}
