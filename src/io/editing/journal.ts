import { Flow } from "../../base/flow";
import type { RecordAt } from "../../json/batch";
import { Batch } from "../../json/batch";
import { type Lineage, UNTRACED } from "../../json/lineage";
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
import { IndexSet } from "./index-set";
import {
  appendChange,
  appendPlace,
  appendRun,
  entriesIn,
  type JournalEntry,
  moveCollections,
  moveEntries,
  placeAt,
  type RecordPlace,
} from "./journal-tapes";
import { RegularLayout } from "./layout/regular-layout";
import { isBare, isBreak } from "./layout/syntax";
import { beginPatch } from "./patches";
import { Tape, Text } from "./storage";

export interface JournalContents {
  readonly placeOf: (index: number) => RecordPlace;
  readonly entries: Iterable<JournalEntry>;
  /** The values of the changes lie in this, and the patches of the runs in the next. */
  readonly result: Text;
  readonly patches: Text;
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
    appendChange(this.entries, kind, index, this.compacted(record), record.lineage);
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
    return { placeOf: (index) => placeAt(places, index), entries: entriesIn(result), result, patches };
  }

  close(): void {
    for (const tape of [this.places, this.entries, this.patches]) tape.clear();
  }

  private requireRoom(): void {
    if (this.isWorker) requireRoom({ length: this.places.size + this.entries.size + this.patches.size });
  }

  /** Gives a worker's records the collections that they have in the whole file. */
  private movePlaces(places: TransferBuffer): TransferBuffer {
    return moveCollections(places, (own, index) => {
      if (own !== EARLIER_OPENER) this.collection = this.collectionOf(own < 0 ? undefined : own, this.records + index);
      return this.collection;
    });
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
    appendPlace(this.places, {
      start: lead < this.lastEnd ? start + shift : lead,
      valueStart: start + shift,
      end: end + shift,
      collection: this.collection,
      isCompact,
    });
    this.lastEnd = end + shift;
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
    if (this.runLength > 0) appendRun(this.entries, this.runStart, this.runLength, this.patches.size);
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
