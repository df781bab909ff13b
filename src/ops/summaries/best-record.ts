// What minBy and maxBy share.

import { Flow } from "../../base/flow";
import type { Batch } from "../../json/batch";
import { parseJson } from "../../json/literal";
import { RecordPacker } from "../../json/packing";
import { JsonRecord, type Origin } from "../../json/record";
import { compactJsonOf } from "../../json/text";
import { isNil, MISSING, type Value } from "../../json/value";
import { valuesOnLines } from "../../json/value-lines";
import { Ascii } from "../../kernel/ascii";
import { Rank } from "../../kernel/batch-layout";
import { Builder } from "../../kernel/builder";
import { bytes, kernel, unaligned } from "../../kernel/heap";
import type { Arrival, Mergeable } from "../../merging/mergeable";
import type { BufferPool, TransferBuffer } from "../../merging/transfer-buffers";
import { readerOf } from "../../query/batches/expansion";
import type { BatchCursor } from "../../query/batches/lookahead";
import { notingBlankWinner } from "../../query/findings/order-advice";
import { appendSortValue, isUnordered, parseSortKey, type SortKey, sortKeyLister } from "../../query/keys/order";
import { advised, unadvised } from "../../query/keys/order-findings";
import { Lockstep } from "../../query/paths/lockstep";
import { isPlainPath } from "../../query/paths/path";
import { isBlank } from "../../query/scalars/blanks";
import { numericOf } from "../../query/scalars/numbers";
import { writtenTimeOf } from "../../query/time/reading";
import type { Receiver, Result } from "../../results/result";
import type { RecordStore } from "../../results/store";
import { keyAt } from "../../tables/key-list";
import { compareKeys } from "../../tables/sorted-runs";
import type { Command, Context, Operator } from "../command";
import { BY, KEY_EXPR, KEY_FN, KEYS, keysOf, PROP } from "../operands";
import { GroupFinder, MemberStore, type Memberships } from "./group-leaders";
import { bestOfEach, prefilterOn } from "./prefilter";

export const CHOOSING_BEST = {
  details:
    "Keys are ordered as by sortBy with :num, and a tie goes to the first record. Records with a null or missing key " +
    "are left out, as are empty strings and NA among numbers. If no record is left, the exit status is 1.",
  operands: [KEYS],
  flags: [PROP, KEY_EXPR, KEY_FN, BY],
  memory: "constant",
  comparesRecords: true,
  gives: (args) => (args.has("by") ? "records" : "one record"),
  summarises: true,
} satisfies Partial<Command>;

interface SavedRecord extends Pick<JsonRecord, "traits" | "line" | "index"> {
  readonly text: TransferBuffer;
  /** The value of each key, on a line. */
  readonly keys: TransferBuffer;
  readonly origin: Origin | null;
  /** The JSON of %key, %path and %prefix. */
  readonly name: string | null;
  readonly path?: string;
  readonly prefix: string | null;
  /** The best record with a blank key, if this one has none. */
  readonly other?: SavedRecord;
}

/** Returns false if one of the values has no place in the order. */
function appendRank(rank: Builder, keys: readonly SortKey[], values: readonly Value[]): boolean {
  for (let index = 0; index < keys.length; index++) {
    const offset = rank.length;
    if (isUnordered(appendSortValue(rank, values[index], keys[index]), offset)) return false;
  }
  return true;
}

/** The first record with the least keys, or with the direction 1 the greatest, among those that it is offered. */
class BestRecord {
  /** Absent while no record has had all the keys. */
  record: JsonRecord | undefined;
  /** Its sort key. */
  readonly order = new Builder();
  private readonly kept = {
    text: new Builder(),
    keys: new Builder(),
    name: new Builder(),
    path: new Builder(),
    prefix: new Builder(),
  };
  private readonly candidate = new Builder();

  constructor(
    private readonly keys: readonly SortKey[],
    private readonly direction: 1 | -1,
  ) {}

  /** The record's value for each key. */
  get values(): Int32Array {
    return valuesOnLines(this.kept.keys);
  }

  offer(record: JsonRecord, values: readonly Value[]): void {
    if (!this.wins(values)) return;
    const { kept } = this;
    const copy = (value: Value, into: Builder) => value && into.clear().value(value).seal();
    this.record = (this.record ?? new JsonRecord()).derive(
      record,
      kept.text.clear().copy(record.start, record.end),
      record.lineage,
    );
    this.record.traits = record.traits;
    this.record.key = copy(record.key, kept.name);
    this.record.path = copy(record.path, kept.path);
    this.record.prefix = copy(record.prefix, kept.prefix);
  }

  save(bufferPool: BufferPool): SavedRecord | null {
    const { record, kept } = this;
    this.record = undefined;
    if (!record) return null;
    const { traits, line, index } = record;
    const [name, prefix] = [record.key, record.prefix].map((value) =>
      value === MISSING ? null : compactJsonOf(value),
    );
    const origin = record.isComputed ? null : record.origin;
    return {
      text: bufferPool.takeFrom(kept.text),
      keys: bufferPool.takeFrom(kept.keys),
      traits,
      line,
      index,
      origin,
      name,
      prefix,
      ...(record.path === MISSING ? {} : { path: compactJsonOf(record.path) }),
    };
  }

  merge(saved: SavedRecord, values: readonly Value[], { linesBefore, recordsBefore }: Arrival): void {
    if (!this.wins(values)) return;
    const { kept } = this;
    const record = new JsonRecord().show(kept.text.clear().import(saved.text));
    record.origin = saved.origin ?? record.origin;
    record.traits = saved.traits;
    record.line = saved.line + linesBefore;
    record.index = saved.index + recordsBefore;
    record.key = saved.name === null ? MISSING : parseJson(saved.name, kept.name);
    record.path = saved.path === undefined ? MISSING : parseJson(saved.path, kept.path);
    record.prefix = saved.prefix === null ? MISSING : parseJson(saved.prefix, kept.prefix);
    this.record = record;
  }

  /** Whether the values beat the best keys so far. If so, they take their place. */
  private wins(values: readonly Value[]): boolean {
    const { keys, order, kept } = this;
    const candidate = this.candidate.clear();
    if (!appendRank(candidate, keys, values)) return false;
    if (this.record && compareKeys(candidate, order) * this.direction <= 0) return false;
    order.clear().append(candidate);
    kept.keys.clear();
    for (const value of values) kept.keys.value(value).byte(Ascii.LineFeed);
    return true;
  }
}

/** Only the end tells whether blank keys stand among numbers, so the best record that has one is kept apart. */
class Contest implements Mergeable<SavedRecord | null> {
  private readonly filled: BestRecord;
  private readonly blank: BestRecord;
  private readonly entries: Entries;
  private readonly savedKeys = new Builder();

  constructor(
    keys: readonly SortKey[],
    private readonly direction: 1 | -1,
  ) {
    this.filled = new BestRecord(keys, direction);
    this.blank = new BestRecord(keys, direction);
    this.entries = new Entries(keys, direction, (record, values) => this.sideOf(values).offer(record, values));
  }

  get winner(): JsonRecord | undefined {
    const { filled, blank } = this;
    if (!filled.record || !blank.record) return filled.record ?? blank.record;
    const rivals = filled.values;
    const standsAmongNumbers = blank.values.some((value, index) => isBlank(value) && isNumber(rivals[index]));
    return standsAmongNumbers || compareKeys(filled.order, blank.order) * this.direction > 0
      ? filled.record
      : blank.record;
  }

  /** The keys' values in the record that a blank has beaten, if one has. */
  get beatenByBlank(): Int32Array | undefined {
    return this.filled.record && this.winner === this.blank.record ? this.filled.values : undefined;
  }

  add(record: JsonRecord): void {
    this.entries.add(record);
  }

  save(bufferPool: BufferPool): SavedRecord | null {
    const [filled, blank] = [this.filled.save(bufferPool), this.blank.save(bufferPool)];
    return filled && blank ? { ...filled, other: blank } : (filled ?? blank);
  }

  merge(saved: SavedRecord | null, arrival: Arrival): void {
    if (!saved) return;
    const values = [...valuesOnLines(this.savedKeys.clear().import(saved.keys))];
    this.sideOf(values).merge(saved, values, arrival);
    for (const { buffer } of [saved.text, saved.keys]) arrival.bufferPool.recycle(buffer);
    this.merge(saved.other ?? null, arrival);
  }

  private sideOf(values: readonly Value[]): BestRecord {
    return values.some(isBlank) ? this.blank : this.filled;
  }
}

/** Finds the values with which a record competes. A key that has several offers its best. */
class Entries {
  private readonly lockstep: Lockstep;
  private readonly rivals = [new Builder(), new Builder()];
  private readonly values: Value[] = [];

  constructor(
    private readonly keys: readonly SortKey[],
    private readonly direction: 1 | -1,
    private readonly offer: (record: JsonRecord, values: readonly Value[]) => void,
  ) {
    this.lockstep = new Lockstep(keys.map(({ selector }) => selector));
  }

  add(record: JsonRecord): void {
    this.lockstep.run(record, this.consider);
  }

  private readonly consider = (record: JsonRecord): undefined => {
    const { keys, values } = this;
    for (const [index, selector] of this.lockstep.selectors.entries()) {
      const all = selector.isSingle ? [selector.get(record)] : selector.all(record);
      for (const value of all) keys[index].advice?.see(value, record);
      values[index] = all.length === 1 ? all[0] : this.bestOf(all, keys[index]);
    }
    this.offer(record, values);
  };

  private bestOf(values: readonly Value[], key: SortKey): Value {
    const skipsBlanks =
      values.some(isNumber) && values.every((value) => isNumber(value) || isBlank(value) || isNil(value));
    let [best, [order, bestOrder]] = [MISSING, this.rivals];
    for (const value of skipsBlanks ? values.filter(isNumber) : values) {
      if (isUnordered(appendSortValue(order.clear(), value, key))) continue;
      if (best === MISSING || compareKeys(order, bestOrder) * this.direction > 0)
        [best, order, bestOrder] = [value, bestOrder, order];
    }
    return best;
  }
}

function isNumber(value: Value): boolean {
  return !Number.isNaN(numericOf(value));
}

export function choosingBest(context: Context, direction: 1 | -1): Operator {
  const { scope } = context;
  const keys = keysOf<SortKey>(
    context,
    KEYS,
    (text) => ({ ...parseSortKey(text, scope), isNumeric: true, putsBlanksLast: false }),
    (selector) => ({ selector, isDescending: false, isNumeric: true, zone: scope.zone }),
  ).map((key) => advised(key, scope, { numbers: "for extremes" }));
  if (context.args.has("by")) return bestOfEachGroup(context, keys, direction);
  const finalists = finalistsFinder(keys, direction);
  const contest = new Contest(finalists ? keys.map(unadvised) : keys, direction);
  const pushBatch = (batch: Batch) => {
    for (const position of finalists?.(batch) ?? []) contest.add(batch.record(position));
    return Flow.More;
  };
  const push = (record: JsonRecord) => {
    contest.add(record);
    return Flow.More;
  };
  const result = (): Result => {
    const { winner } = contest;
    return { kind: "records", isFalse: !winner, passTo: ({ push }) => void (winner && push(winner)) };
  };
  const noteBlank = notingBlankWinner(scope, keys[0].selector.label);
  const conclude = () => {
    const beaten = contest.beatenByBlank?.[0];
    if (beaten && (keys[0].isVersion || writtenTimeOf(beaten, scope.zone))) noteBlank();
  };
  return { kind: "fold", state: contest, conclude, ...(finalists ? { pushBatch } : { push }), result };
}

function bestFirst(key: SortKey, direction: 1 | -1): SortKey {
  return { ...key, isDescending: key.isDescending !== direction > 0 };
}

/** A bit for each key whose value passes the test. */
function bitsOf(values: readonly Value[], test: (value: Value) => boolean): number {
  return values.reduce((bits, value, index) => (test(value) ? bits | (1 << index) : bits), 0);
}

const SIDE = 4;
const BITS = 4;

/**
 * As in a Contest, each group has two sides. A stored key is the number of the side, a rank, and the bits of its blanks,
 * or on the other side those of its numbers.
 */
function bestOfEachGroup(context: Context, keys: readonly SortKey[], direction: 1 | -1): Operator {
  const [finder, leaders] = [new GroupFinder(context), new MemberStore(context, 1)];
  const oriented = keys.map((key) => bestFirst(key, direction));
  const isPlain = keys.length === 1 && isPlainPath(keys[0].selector) && !keys[0].isVersion && !keys[0].measure;
  const prefilter = isPlain ? prefilterOn(finder.keys, bestOfEach(oriented[0])) : undefined;
  const enter = isPlain
    ? enteringByColumn(prefilter ? unadvised(oriented[0]) : oriented[0], leaders)
    : enteringByRecord(keys, direction, leaders.store, context.scope.cursor);

  const passTo = ({ push: emit }: Receiver) => {
    const [packer, best, bestRank, itsRank] = [new RecordPacker(), new Builder(), new Builder(), new Builder()];
    const emitBest = () => (best.length === 0 ? Flow.More : emit(packer.unpack(best.start, best.end)));
    const bitsIn = ({ end }: Builder) => unaligned.getInt32(end - BITS);
    let bestSide = -1;
    const flow = leaders.store.drain((record, storedKey) => {
      const { start, end } = storedKey();
      const side = unaligned.getUint32(start);
      itsRank.clear().copy(start + SIDE, end);
      const isRival = side >> 1 === bestSide >> 1;
      if (isRival && (bitsIn(itsRank) & bitsIn(bestRank) || compareKeys(bestRank, itsRank) < 0)) return Flow.More;
      if (!isRival && emitBest() === Flow.Enough) return Flow.Enough;
      packer.pack(record, best.clear());
      bestRank.clear().append(itsRank);
      bestSide = side;
      return Flow.More;
    });
    if (flow === Flow.More) emitBest();
  };
  return {
    kind: "sequence",
    prefilter,
    pushKeyed: finder.visiting(enter),
    result: () => ({ kind: "records", isFalse: leaders.store.size === 0, passTo }),
  };
}

/** Puts the records that can win into the store, once for each of their groups. */
type Enter = (memberships: Memberships, batch: Batch) => Flow;

function appendKey(
  target: Builder,
  group: number,
  rank: Pick<Builder, "start" | "end">,
  blanks: number,
  numbers: number,
): Builder {
  const side = 2 * group + Number(blanks !== 0);
  return target
    .uint32(side)
    .copy(rank.start, rank.end)
    .uint32(blanks || numbers);
}

/** For one key that is a plain path. */
function enteringByColumn(key: SortKey, leaders: MemberStore): Enter {
  const [read, listRanks] = [readerOf(key.selector), sortKeyLister([key])];
  return (memberships, batch) => {
    const { positions, groups } = memberships;
    const [values, ranks] = [read(batch).json(batch.size), listRanks(batch)];
    const append = (target: Builder, pair: number) => {
      const [value, rank] = [values[positions[pair]], keyAt(ranks, positions[pair])];
      appendKey(target, groups[pair], rank, Number(isBlank(value)), Number(isNumber(value)));
    };
    return leaders.addAll(memberships, batch, append, (position) => bytes[keyAt(ranks, position).start] !== Rank.Last);
  };
}

function enteringByRecord(keys: readonly SortKey[], direction: 1 | -1, store: RecordStore, cursor: BatchCursor): Enter {
  const oriented = keys.map((key) => bestFirst(key, direction));
  const [rank, key] = [new Builder(), new Builder()];
  const groupsOfRecord: number[] = [];
  const entries = new Entries(keys, direction, (record, values) => {
    if (!appendRank(rank.clear(), oriented, values)) return;
    const [blanks, numbers] = [bitsOf(values, isBlank), bitsOf(values, isNumber)];
    for (const group of groupsOfRecord) store.add(record, appendKey(key.clear(), group, rank, blanks, numbers));
  });
  return ({ size, positions, groups }, batch) => {
    let pair = 0;
    return cursor.forEach(batch, (record) => {
      groupsOfRecord.length = 0;
      while (pair < size && positions[pair] === cursor.position) groupsOfRecord.push(groups[pair++]);
      entries.add(record);
      return Flow.More;
    });
  };
}

/** Gives the positions of a batch's records that can win. Only one key that is a plain path can be read twice without effect. */
function finalistsFinder(
  [key, ...others]: readonly SortKey[],
  direction: 1 | -1,
): ((batch: Batch) => number[]) | undefined {
  if (others.length > 0 || !isPlainPath(key.selector)) return undefined;
  const oriented = bestFirst(key, direction);
  const [listAll, listFilled] = [oriented, { ...unadvised(oriented), putsBlanksLast: true }].map((each) =>
    sortKeyLister([each]),
  );
  return (batch) => {
    const best = kernel.findLeast(listAll(batch), batch.size);
    return isBlank(key.selector.get(batch.record(best)))
      ? [best, kernel.findLeast(listFilled(batch), batch.size)]
      : [best];
  };
}
