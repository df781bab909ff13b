import { Flow } from "../../base/flow";
import type { RecordAt } from "../../json/batch";
import { Batch } from "../../json/batch";
import { type Lineage, NEW, UNTRACED } from "../../json/lineage";
import { NO_ROOM, withRoom } from "../../json/lists";
import type { JsonRecord, Origin } from "../../json/record";
import { Ascii, isOpener } from "../../kernel/ascii";
import { Builder } from "../../kernel/builder";
import { bytes, kernel } from "../../kernel/heap";
import { Trait } from "../../kernel/layout";
import type { Arrival, Mergeable } from "../../merging/mergeable";
import { type BufferPool, requireRoom, type TransferBuffer } from "../../merging/transfer-buffers";
import { EARLIER_OPENER } from "../../scan/contract";
import type { InputWitness } from "../input/input";
import type { RecordWriter } from "../output/writer";
import { RegularLayout } from "./layout/regular-layout";
import { type Item, isBare, isBreak } from "./layout/syntax";
import { beginPatch, type PatchRange } from "./patches";
import { Tape, Text } from "./storage";

/** Where a record stood in its file. */
export interface RecordPlace extends Item {
  /** The offset of the bracket that opens its collection. Records at the top have a negative number in common. */
  readonly collection: number;
  /** It is an array or object that has children, and no white space. */
  readonly isCompact: boolean;
}

/** A compact item of the result. */
export interface Fresh extends Item {
  readonly lineage: Lineage;
}

/** A part of the result. */
export type JournalEntry = KeptRun | Change;

/** Records that follow each other as they did in the file. Each is as it was, or has one patch inside it. */
export interface KeptRun {
  readonly kind: "run";
  readonly index: number;
  readonly count: number;
  readonly patches: PatchRange;
}

export interface Change {
  readonly kind: "changed" | "repeated" | "new";
  readonly index: number;
  readonly value: Fresh;
}

export interface JournalContents {
  readonly placeOf: (index: number) => RecordPlace;
  readonly entries: Iterable<JournalEntry>;
  /** The values of the changes lie in this, and the patches of the runs in the next. */
  readonly result: Text;
  readonly patches: Text;
}

const KINDS = ["run", "changed", "repeated", "new"] as const;

/** Where the numbers of a RecordPlace lie on a tape, which is also the order in which they are appended. */
enum Place {
  Start = 0,
  ValueStart = 8,
  End = 16,
  Collection = 24,
  IsCompact = 32,
  Size = 40,
}

/** Likewise for a JournalEntry. The value of a change follows it, and then its lineage. */
enum Entry {
  Kind = 0,
  Index = 8,
  /** The records of a run, or the bytes of a value. */
  Count = 16,
  /** Where the patches of a run end, or the length of a lineage. */
  Rest = 24,
  Size = 32,
}

/** A set of record indexes, at a bit each. */
class IndexSet {
  private bits = new Uint8Array(16);

  has(index: number): boolean {
    const byte = Math.floor(index / 8);
    return byte < this.bits.length && (this.bits[byte] & (1 << (index % 8))) !== 0;
  }

  add(index: number): void {
    const byte = Math.floor(index / 8);
    if (byte >= this.bits.length) {
      const old = this.bits;
      this.bits = new Uint8Array(2 * byte);
      this.bits.set(old);
    }
    this.bits[byte] |= 1 << (index % 8);
  }

  save(): Uint8Array {
    const { bits } = this;
    this.bits = new Uint8Array(bits.length);
    return bits;
  }

  /** Adds the indexes of a saved set, counted from `first`. */
  merge(bits: Uint8Array, first: number): void {
    for (let index = 0; index < 8 * bits.length; index++)
      if (bits[index >> 3] & (1 << (index & 7))) this.add(first + index);
  }
}

/** What a worker has noted of a segment. Its indexes count from the segment's start. */
interface SavedJournal extends Pick<Journal, "records" | "results"> {
  readonly unaccounted: number;
  readonly kept: Uint8Array;
  readonly pinned: Uint8Array;
  readonly tapes: readonly [places: TransferBuffer, entries: TransferBuffer, patches: TransferBuffer];
}

/**
 * Notes, while a chain runs on one file, where each record stood and what came out. Records that come out as they went
 * in are only counted, and of a compact or regularly spaced one that has changed it keeps just the patch.
 */
export class Journal implements InputWitness, RecordWriter, Mergeable<SavedJournal> {
  records = 0;
  results = 0;
  readonly kept = new IndexSet();
  /** Those that a condition in --at passed over. */
  readonly pinned = new IndexSet();
  private unaccounted = 0;
  private readonly places = new Tape();
  private readonly entries = new Tape();
  private readonly patches = new Tape();
  private json: Builder | undefined;
  private layout: RegularLayout | undefined;
  private origin: Origin | undefined;
  /** The framer's own view. A command that changes or holds a record gives another. */
  private view: JsonRecord | undefined;
  /** The records of the batch that is being passed: the index of the first, and how many there are. */
  private batchStart = 0;
  private batchSize = 0;
  /** Where each of them starts and ends in the heap, if it has children and lies there as it does in the file. Else 0. */
  private starts = NO_ROOM;
  private ends = NO_ROOM;
  private traits = NO_ROOM;
  private addressToOffset = 0;
  private lastEnd = 0;
  private collection = -1;
  private runStart = 0;
  private runLength = 0;

  /** `firstIndex` is that of the file's first record among all that the chain is given. */
  constructor(
    private readonly mayHaveComments: boolean,
    private readonly firstIndex = 0,
    private readonly isWorker = false,
  ) {}

  /** Lineages name records by their indexes, which a worker does not know. */
  get state(): Mergeable | undefined {
    return this.mayHaveComments ? undefined : this;
  }

  get losesRecords(): boolean {
    return this.unaccounted > 0;
  }

  series(addressToOffset: number, opener: number | undefined): void {
    const collection = this.collectionOf(opener, this.records);
    if (collection !== this.collection) this.endRun();
    this.collection = collection;
    this.addressToOffset = addressToOffset;
  }

  read(batch: Batch, pass: (batch: Batch) => void): void {
    const { size } = batch;
    this.starts = withRoom(this.starts, size);
    this.ends = withRoom(this.ends, size);
    this.traits = withRoom(this.traits, size);
    for (let position = 0; position < size; position++) this.notePlace(batch.record(position), position);
    [this.batchStart, this.batchSize] = [this.records, size];
    this.records += size;
    this.unaccounted += size;
    const withLineage: RecordAt = (position) => {
      const record = batch.record(position);
      record.lineage = this.mayHaveComments ? lineageOf(record, this.batchStart + position) : UNTRACED;
      return record;
    };
    pass(new Batch(size, batch.rows, withLineage, batch.isInRows));
    this.batchSize = 0;
    this.requireRoom();
  }

  passOver(record: JsonRecord): void {
    const index = record.index - this.firstIndex;
    if (!this.pinned.has(index)) this.unaccounted--;
    this.pinned.add(index);
  }

  write(record: JsonRecord): Flow {
    const index = record.index - this.firstIndex;
    const kind = record.origin !== this.origin ? "new" : this.kept.has(index) ? "repeated" : "changed";
    this.results++;
    if (kind === "changed") {
      this.kept.add(index);
      this.unaccounted--;
      if (index !== this.runStart + this.runLength) this.endRun();
      if (record === this.view || this.addPatch(index, this.compacted(record))) {
        if (this.runLength++ === 0) this.runStart = index;
        return Flow.More;
      }
    }
    this.endRun();
    const { start, end } = this.compacted(record);
    const lineage = record.lineage && !record.lineage.isUntraced ? JSON.stringify(record.lineage) : "";
    this.entries
      .number(KINDS.indexOf(kind))
      .number(index)
      .number(end - start)
      .number(lineage.length);
    this.entries.bytes(bytes, start, end).text(lineage);
    this.requireRoom();
    return Flow.More;
  }

  save(bufferPool: BufferPool): SavedJournal {
    this.endRun();
    const { records, results, unaccounted, places, entries, patches } = this;
    const copyOf = (tape: Tape) => {
      const copy = bufferPool.create(tape.size);
      tape.read(Buffer.from(copy.buffer, 0, copy.length), 0);
      return copy;
    };
    const tapes = [copyOf(places), copyOf(entries), copyOf(patches)] as const;
    this.close();
    this.records = this.results = this.unaccounted = this.batchSize = this.lastEnd = 0;
    this.collection = -1;
    return { records, results, unaccounted, kept: this.kept.save(), pinned: this.pinned.save(), tapes };
  }

  merge({ records, results, unaccounted, kept, pinned, tapes }: SavedJournal, { bufferPool }: Arrival): void {
    const [places, entries, patches] = tapes;
    this.endRun();
    this.places.bytes(this.movePlaces(places));
    this.entries.bytes(moveEntries(entries, this.records, this.patches.size));
    this.patches.bytes(patches);
    this.kept.merge(kept, this.records);
    this.pinned.merge(pinned, this.records);
    this.records += records;
    this.results += results;
    this.unaccounted += unaccounted;
    for (const { buffer } of tapes) bufferPool.recycle(buffer);
  }

  /** Reads back what it has noted. */
  open(): JournalContents {
    this.endRun();
    const [places, result, patches] = [this.places, this.entries, this.patches].map((tape) => new Text(tape));
    return { placeOf: (index) => placeAt(places, index * Place.Size), entries: entriesIn(result), result, patches };
  }

  close(): void {
    for (const tape of [this.places, this.entries, this.patches]) tape.clear();
  }

  private requireRoom(): void {
    if (this.isWorker) requireRoom({ length: this.places.size + this.entries.size + this.patches.size });
  }

  /** Gives a worker's records the collections that they have in the whole file. */
  private movePlaces(places: TransferBuffer): TransferBuffer {
    const numbers = new DataView(places.buffer);
    for (let at = 0; at < places.length; at += Place.Size) {
      const own = numbers.getFloat64(at + Place.Collection, true);
      if (own !== EARLIER_OPENER)
        this.collection = this.collectionOf(own < 0 ? undefined : own, this.records + at / Place.Size);
      numbers.setFloat64(at + Place.Collection, this.collection, true);
    }
    return places;
  }

  /** The collection of the record at an index. Records in a row that no bracket holds are named after the first. */
  private collectionOf(opener: number | undefined, index: number): number {
    return opener ?? (this.collection < 0 ? this.collection : -1 - index);
  }

  private notePlace(record: JsonRecord, position: number): void {
    const { start, end } = record;
    const shift = this.addressToOffset;
    const isCompact = isCompactContainer(record);
    // Of several records after one prefix, only the first has it.
    const lead = leadOf(record) + shift;
    this.places.number(lead < this.lastEnd ? start + shift : lead).number(start + shift);
    this.lastEnd = end + shift;
    this.places.number(this.lastEnd).number(this.collection);
    this.places.number(isCompact ? 1 : 0);
    // The reader has made white space of comments.
    const isAsInFile = !this.mayHaveComments || (isCompact && !(record.traits & Trait.Multiline));
    this.starts[position] = isAsInFile && isOpener(bytes[start]) && end - start > 2 ? start : 0;
    this.traits[position] = record.traits;
    this.ends[position] = end;
    this.view = record;
    this.origin = record.origin;
  }

  private compacted(record: JsonRecord): JsonRecord | Builder {
    if (!(record.traits & Trait.Spaced)) return record;
    this.json ??= new Builder();
    return this.json.clear().compact(record.start, record.end);
  }

  /** Returns false if the old record is no longer at hand, or one patch inside it cannot say what has changed. */
  private addPatch(index: number, compact: JsonRecord | Builder): boolean {
    const position = index - this.batchStart;
    const oldStart = position >= 0 && position < this.batchSize ? this.starts[position] : 0;
    if (oldStart === 0) return false;
    const oldEnd = this.ends[position];
    const traits = this.traits[position];
    this.layout ??= new RegularLayout();
    const isSpaced = traits & (Trait.Spaced | Trait.Multiline);
    const fresh = isSpaced ? this.layout.imitate({ start: oldStart, end: oldEnd }, compact) : compact;
    if (!fresh) return false;
    const { start, end } = fresh;
    const most = Math.min(oldEnd - oldStart, end - start);
    let leading = kernel.commonStart(oldStart, start, most);
    if (leading === end - start && leading === oldEnd - oldStart) return true;
    let trailing = kernel.commonEnd(oldEnd, end, most - leading);
    const isReplacement = leading + trailing < most;
    // A PatchWriter keeps words apart that meet at a patch's edge, so no edge may lie inside one.
    while (leading > 0 && isBare(bytes[oldStart + leading - 1])) leading--;
    while (trailing > 0 && isBare(bytes[oldEnd - trailing])) trailing--;
    // A patch that reached the record's ends would touch another.
    if (leading === 0 || trailing === 0) return false;
    // Lines between two changes would show in a diff.
    if (isReplacement && traits & Trait.Multiline && spansLines(oldStart + leading, oldEnd - trailing)) return false;
    const shift = this.addressToOffset;
    beginPatch(this.patches, oldStart + leading + shift, oldEnd - trailing + shift, end - trailing - (start + leading));
    this.patches.bytes(bytes, start + leading, end - trailing);
    return true;
  }

  private endRun(): void {
    if (this.runLength > 0)
      this.entries.number(KINDS.indexOf("run")).number(this.runStart).number(this.runLength).number(this.patches.size);
    this.runLength = 0;
  }
}

function isCompactContainer({ start, end, traits }: JsonRecord): boolean {
  return !(traits & Trait.Spaced) && end - start > 2 && isOpener(bytes[start]);
}

function spansLines(start: number, end: number): boolean {
  return kernel.findLineEnd(start, end) < end;
}

function lineageOf(record: JsonRecord, index: number): Lineage {
  const route = [index];
  return { item: route, value: route, isUntraced: isCompactContainer(record) };
}

/** The start of what goes wherever the record goes: its name, its line's prefix, or its separator. */
function leadOf({ start, key, prefix }: JsonRecord): number {
  if (key) return key;
  let at = start;
  if (prefix) while (!isBreak(bytes[at - 1])) at--;
  return bytes[at - 1] === Ascii.RecordSeparator ? at - 1 : at;
}

function placeAt(places: Text, at: number): RecordPlace {
  return {
    start: places.numberAt(at + Place.Start),
    valueStart: places.numberAt(at + Place.ValueStart),
    end: places.numberAt(at + Place.End),
    collection: places.numberAt(at + Place.Collection),
    isCompact: places.numberAt(at + Place.IsCompact) === 1,
  };
}

/** Makes a worker's entries follow so many records, and so many bytes of patches. */
function moveEntries(entries: TransferBuffer, records: number, patches: number): TransferBuffer {
  const numbers = new DataView(entries.buffer);
  const numberAt = (at: number) => numbers.getFloat64(at, true);
  for (let at = 0; at < entries.length; at += Entry.Size) {
    numbers.setFloat64(at + Entry.Index, numberAt(at + Entry.Index) + records, true);
    const rest = numberAt(at + Entry.Rest);
    if (KINDS[numberAt(at + Entry.Kind)] === "run") numbers.setFloat64(at + Entry.Rest, rest + patches, true);
    else at += numberAt(at + Entry.Count) + rest;
  }
  return entries;
}

function* entriesIn(entries: Text): Generator<JournalEntry> {
  let patchesEnd = 0;
  for (let at = 0; at < entries.size; ) {
    const kind = KINDS[entries.numberAt(at + Entry.Kind)];
    const index = entries.numberAt(at + Entry.Index);
    const count = entries.numberAt(at + Entry.Count);
    const rest = entries.numberAt(at + Entry.Rest);
    at += Entry.Size;
    if (kind === "run") {
      yield { kind, index, count, patches: { start: patchesEnd, end: rest } };
      patchesEnd = rest;
    } else {
      const [start, end] = [at, at + count];
      at = end + rest;
      const lineage = rest > 0 ? JSON.parse(entries.slice(end, at)) : NEW;
      yield { kind, index, value: { start, valueStart: start, end, lineage } };
    }
  }
}

/** Keeps a journal for each of several files. The chain must give a batch's results before it takes the next. */
export class Journals implements InputWitness, RecordWriter {
  /** By the number of the source. One that has no record has none. */
  readonly bySource = new Map<number, Journal>();
  private current: Journal | undefined;
  private origin: Origin | undefined;
  private latestSeries: Parameters<InputWitness["series"]> = [0, undefined];

  constructor(private readonly mayHaveComments: (origin: Origin) => boolean) {}

  series(...series: Parameters<InputWitness["series"]>): void {
    this.latestSeries = series;
  }

  read(batch: Batch, pass: (batch: Batch) => void): void {
    const record = batch.record(0);
    if (!this.current || record.origin !== this.origin) {
      this.origin = record.origin;
      this.current = new Journal(this.mayHaveComments(record.origin), record.index);
      this.bySource.set(record.origin.number, this.current);
    }
    this.current.series(...this.latestSeries);
    this.current.read(batch, pass);
  }

  passOver(record: JsonRecord): void {
    this.current?.passOver(record);
  }

  write(record: JsonRecord): Flow {
    return this.current?.write(record) ?? Flow.More;
  }

  close(): void {
    for (const journal of this.bySource.values()) journal.close();
  }
}
