import { Flow } from "../../base/flow";
import { type Lineage, NEW } from "../../json/lineage";
import type { JsonRecord, Origin } from "../../json/record";
import { Ascii, isOpener } from "../../kernel/ascii";
import { Builder } from "../../kernel/builder";
import { bytes, kernel } from "../../kernel/heap";
import { Trait } from "../../kernel/layout";
import type { Emit } from "../../results/result";
import type { InputWitness } from "../input/input";
import type { RecordWriter } from "../output/writer";
import { type Item, isBare, isBreak } from "./layout/syntax";
import { NUMBER_SIZE, Tape, Text } from "./storage";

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
export type JournalEntry = { readonly kind: "unchanged"; readonly index: number; readonly count: number } | Change;

export interface Change extends Margins {
  readonly kind: "changed" | "repeated" | "new";
  readonly index: number;
  readonly value: Fresh;
}

/** How many bytes at each end of a compact record have stayed. The journal holds only what lies between them. */
interface Margins {
  readonly leading: number;
  readonly trailing: number;
}

const NO_MARGINS: Margins = { leading: 0, trailing: 0 };

const KINDS = ["unchanged", "changed", "repeated", "new"] as const;
const PLACE_SIZE = 5 * NUMBER_SIZE;
const ENTRY_HEADER = 3 * NUMBER_SIZE;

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
}

/**
 * Notes, while a chain runs on one file, where each record stood and what came out. Records that come out as they went
 * in are only counted.
 */
export class Journal implements InputWitness, RecordWriter {
  records = 0;
  results = 0;
  readonly kept = new IndexSet();
  /** Those that a condition in --at passed over. */
  readonly pinned = new IndexSet();
  private unaccounted = 0;
  private readonly places = new Tape();
  private readonly entries = new Tape();
  private json: Builder | undefined;
  private origin: Origin | undefined;
  /** The framer's own view. A command that changes or holds a record gives another. */
  private view: JsonRecord | undefined;
  /** The same, while its bytes are in the heap as they are in the file, and are compact. */
  private original: JsonRecord | undefined;
  private addressToOffset = 0;
  private lastEnd = 0;
  private collection = -1;
  private runStart = 0;
  private runLength = 0;

  /** `firstIndex` is that of the file's first record among all that the chain is given. */
  constructor(private readonly firstIndex = 0) {}

  get losesRecords(): boolean {
    return this.unaccounted > 0;
  }

  series(addressToOffset: number, opener: number | undefined): void {
    const collection = opener ?? (this.collection < 0 ? this.collection : -1 - this.records);
    if (collection !== this.collection) this.endRun();
    this.collection = collection;
    this.addressToOffset = addressToOffset;
  }

  read(record: JsonRecord, pass: Emit): void {
    const { start, end, traits } = record;
    const shift = this.addressToOffset;
    const isCompact = !(traits & Trait.Spaced) && end - start > 2 && isOpener(bytes[start]);
    // Of several records after one prefix, only the first has it.
    const lead = leadOf(record) + shift;
    this.places.number(lead < this.lastEnd ? start + shift : lead).number(start + shift);
    this.lastEnd = end + shift;
    this.places.number(this.lastEnd).number(this.collection);
    this.places.number(isCompact ? 1 : 0);
    const route = [this.records];
    record.lineage = { item: route, value: route, isCompact };
    this.view = record;
    this.origin = record.origin;
    this.records++;
    this.unaccounted++;
    this.original = isCompact && !(traits & Trait.Multiline) ? record : undefined;
    pass(record);
    this.original = undefined;
  }

  passOver({ index }: JsonRecord): void {
    this.pinned.add(index - this.firstIndex);
    this.unaccounted--;
  }

  write(record: JsonRecord): Flow {
    const index = record.index - this.firstIndex;
    const kind = record.origin !== this.origin ? "new" : this.kept.has(index) ? "repeated" : "changed";
    this.results++;
    if (kind === "changed") {
      this.kept.add(index);
      this.unaccounted--;
    }
    if (kind === "changed" && record === this.view) {
      if (index !== this.runStart + this.runLength) this.endRun();
      if (this.runLength++ === 0) this.runStart = index;
      return Flow.More;
    }
    this.endRun();
    this.json ??= new Builder();
    const { start, end } = record.traits & Trait.Spaced ? this.json.clear().compact(record.start, record.end) : record;
    const { original } = this;
    const hasOriginal = original !== undefined && kind !== "new" && original.index === record.index;
    const { leading, trailing } = hasOriginal ? marginsOf(original, start, end) : NO_MARGINS;
    this.entries
      .number(KINDS.indexOf(kind))
      .number(index)
      .number(end - trailing - (start + leading));
    this.entries
      .bytes(bytes, start + leading, end - trailing)
      .number(leading)
      .number(trailing);
    const lineage = record.lineage && !record.lineage.isCompact ? JSON.stringify(record.lineage) : "";
    this.entries.number(lineage.length).text(lineage);
    return Flow.More;
  }

  /** Reads back what it has noted. The values of the entries lie in `result`. */
  open(): { placeOf: (index: number) => RecordPlace; entries: Iterable<JournalEntry>; result: Text } {
    this.endRun();
    const [places, result] = [new Text(this.places), new Text(this.entries)];
    return { placeOf: (index) => placeAt(places, index * PLACE_SIZE), entries: entriesIn(result), result };
  }

  close(): void {
    this.places.clear();
    this.entries.clear();
  }

  private endRun(): void {
    if (this.runLength > 0)
      this.entries.number(KINDS.indexOf("unchanged")).number(this.runStart).number(this.runLength);
    this.runLength = 0;
  }
}

/** Neither margin ends inside a word or number, because a patch is kept apart from one that it touches. */
function marginsOf(original: JsonRecord, start: number, end: number): Margins {
  const most = Math.min(original.end - original.start, end - start);
  let leading = kernel.commonStart(original.start, start, most);
  while (leading > 0 && isBare(bytes[start + leading - 1])) leading--;
  let trailing = kernel.commonEnd(original.end, end, most - leading);
  while (trailing > 0 && isBare(bytes[end - trailing])) trailing--;
  return { leading, trailing };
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
    start: places.numberAt(at),
    valueStart: places.numberAt(at + NUMBER_SIZE),
    end: places.numberAt(at + 2 * NUMBER_SIZE),
    collection: places.numberAt(at + 3 * NUMBER_SIZE),
    isCompact: places.numberAt(at + 4 * NUMBER_SIZE) === 1,
  };
}

function* entriesIn(entries: Text): Generator<JournalEntry> {
  for (let at = 0; at < entries.size; ) {
    const kind = KINDS[entries.numberAt(at)];
    const index = entries.numberAt(at + NUMBER_SIZE);
    const count = entries.numberAt(at + 2 * NUMBER_SIZE);
    const start = at + ENTRY_HEADER;
    if (kind === "unchanged") {
      at = start;
      yield { kind, index, count };
      continue;
    }
    const end = start + count;
    const leading = entries.numberAt(end);
    const trailing = entries.numberAt(end + NUMBER_SIZE);
    const lineageStart = end + 3 * NUMBER_SIZE;
    at = lineageStart + entries.numberAt(lineageStart - NUMBER_SIZE);
    const lineage = at > lineageStart ? JSON.parse(entries.slice(lineageStart, at)) : NEW;
    yield { kind, index, value: { start, valueStart: start, end, lineage }, leading, trailing };
  }
}

/** Keeps a journal for each of several files. The chain must give a record's results before it takes the next. */
export class Journals implements InputWitness, RecordWriter {
  /** By the number of the source. One that has no record has none. */
  readonly bySource = new Map<number, Journal>();
  private current: Journal | undefined;
  private origin: Origin | undefined;
  private latestSeries: Parameters<InputWitness["series"]> = [0, undefined];

  series(...series: Parameters<InputWitness["series"]>): void {
    this.latestSeries = series;
  }

  read(record: JsonRecord, pass: Emit): void {
    if (!this.current || record.origin !== this.origin) {
      this.origin = record.origin;
      this.current = new Journal(record.index);
      this.bySource.set(record.origin.number, this.current);
    }
    this.current.series(...this.latestSeries);
    this.current.read(record, pass);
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
