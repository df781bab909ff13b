// --by on the commands that choose records: take, takeRight, sampleSize, minBy and maxBy.

import { Flow } from "../../base/flow";
import { MIB } from "../../base/units";
import type { Batch } from "../../json/batch";
import { BATCH_SIZE } from "../../json/lists";
import type { JsonRecord } from "../../json/record";
import { MISSING } from "../../json/value";
import { appendLine } from "../../json/value-lines";
import { Ascii } from "../../kernel/ascii";
import { KeyRange } from "../../kernel/batch-layout";
import { Builder } from "../../kernel/builder";
import { bytes, kernel, unaligned, wordAt } from "../../kernel/heap";
import { type BatchCursor, keysByRecord } from "../../query/batches/lookahead";
import { noteLetterCaseOfGroups } from "../../query/keys/case-note";
import { GroupTable } from "../../query/keys/group-table";
import { Combinations } from "../../query/paths/combinations";
import type { Selector } from "../../query/paths/selector";
import type { Emit } from "../../results/result";
import type { RecordStore } from "../../results/store";
import type { KeyList } from "../../tables/key-list";
import type { Context, Operator } from "../command";
import { keysBy } from "../operands";
import type { Choice } from "./prefilter";
import { prefilterOn } from "./prefilter";

/** Finds the groups of records that come in order. Their keys are read on any thread, and sent as lines. */
export class GroupFinder {
  readonly keys: readonly Selector[];
  readonly keysOf: (batch: Batch) => KeyList;
  private readonly combinations: Combinations;
  private readonly table: GroupTable;
  private readonly cursor: BatchCursor;
  private readonly columns: readonly Int32Array[];
  private readonly assigned = new Int32Array(BATCH_SIZE);

  constructor(context: Context) {
    const keys = keysBy(context);
    this.keys = keys;
    this.combinations = new Combinations(keys);
    this.table = new GroupTable(keys.length);
    this.cursor = context.scope.cursor;
    this.keysOf = keysByRecord(this.appendKey, this.cursor);
    this.columns = keys.map(() => new Int32Array(BATCH_SIZE));
    noteLetterCaseOfGroups(context.scope, keys, this.table);
  }

  private readonly appendKey = (lines: Builder, record: JsonRecord): void => {
    this.combinations.visit(record, (combination) => {
      for (const value of combination) appendLine(lines, value);
    });
  };

  /** Makes what gives each record of a batch to `visit`, with each of its groups once. */
  visiting(visit: (record: JsonRecord, groups: readonly number[]) => Flow): (batch: Batch, lines: KeyList) => Flow {
    return (batch, lines) => {
      const { groups, ends } = this.find(lines.finish(batch.size), batch.size);
      return this.cursor.forEach(batch, (record) => {
        const { position } = this.cursor;
        const own = groups.slice(position === 0 ? 0 : ends[position - 1], ends[position]);
        return visit(record, own.length > 1 ? [...new Set(own)] : own);
      });
    };
  }

  /** The groups of all records in one list, and where those of each record end. */
  private find(list: number, size: number): { groups: number[]; ends: number[] } {
    const { columns, table, assigned } = this;
    const [groups, ends]: number[][] = [[], []];
    let waiting = 0;
    const assign = () => {
      table.assign(columns, waiting, assigned);
      for (let index = 0; index < waiting; index++) groups.push(assigned[index]);
      waiting = 0;
    };
    for (let range = list; range < list + size * KeyRange.Size; range += KeyRange.Size) {
      const start = wordAt(range + KeyRange.Start);
      for (let at = start, end = start + wordAt(range + KeyRange.Length); at < end; ) {
        for (const column of columns) {
          column[waiting] = bytes[at] === Ascii.LineFeed ? MISSING : at;
          at = kernel.findLineEnd(at, end) + 1;
        }
        if (++waiting === BATCH_SIZE) assign();
      }
      ends.push(groups.length + waiting);
    }
    assign();
    return { groups, ends };
  }
}

/** The records that cannot be among the leaders are dropped once they take this much more than three times the others. */
const SLACK = 2 * MIB;

const GROUP = 4;
const POSITION = 8;

/** Keeps the records of each group whose ranks are the lowest, and of equal ones the first. */
export class GroupLeaders {
  private store: RecordStore;
  private spare: RecordStore;
  private readonly key = new Builder();
  private position = 0;
  private bytesHeld = 0;
  private bytesKept = 0;

  constructor(
    private readonly quota: number,
    createStore: Context["createStore"],
  ) {
    [this.store, this.spare] = [createStore(), createStore()];
  }

  add(record: JsonRecord, group: number, rank: Builder): void {
    this.hold(
      record,
      this.key
        .clear()
        .uint32(group)
        .append(rank)
        .float64(this.position++),
    );
    if (this.bytesHeld < 3 * this.bytesKept + SLACK) return;
    const full = this.store;
    [this.store, this.spare, this.bytesHeld] = [this.spare, full, 0];
    this.eachLeaderIn(full, (leader, key) => {
      this.hold(leader, key);
      return Flow.More;
    });
    this.bytesKept = this.bytesHeld;
  }

  /** Gives them by group and then by rank. */
  drain(visit: (record: JsonRecord, group: number, rank: Builder) => Flow): Flow {
    return this.eachLeaderIn(this.store, (record, { start, end }) =>
      visit(record, unaligned.getUint32(start), this.key.clear().copy(start + GROUP, end - POSITION)),
    );
  }

  /** Gives them by group, and then in the order in which they came. */
  drainInOrder(emit: Emit): void {
    this.eachLeaderIn(this.store, (record, { start, end }) => {
      this.spare.add(
        record,
        this.key
          .clear()
          .copy(start, start + GROUP)
          .copy(end - POSITION, end),
      );
      return Flow.More;
    });
    this.spare.drain(emit);
  }

  private hold(record: JsonRecord, key: Builder): void {
    this.store.add(record, key);
    this.bytesHeld += record.end - record.start + key.length;
  }

  private eachLeaderIn(store: RecordStore, visit: (record: JsonRecord, key: Builder) => Flow): Flow {
    let [current, count] = [-1, 0];
    return store.drain((record, storedKey) => {
      const key = storedKey();
      const group = unaligned.getUint32(key.start);
      count = group === current ? count + 1 : 1;
      current = group;
      return count <= this.quota ? visit(record, key) : Flow.More;
    });
  }
}

/**
 * Gives the `quota` records of each group that `appendRank` ranks lowest. It is told each record's position
 * among those that the `choice` lets through.
 */
export function leadersOfGroups(
  context: Context,
  quota: number,
  appendRank: (rank: Builder, position: number) => Builder,
  choice?: Choice,
): Operator {
  const [finder, leaders, rank] = [
    new GroupFinder(context),
    new GroupLeaders(quota, context.createStore),
    new Builder(),
  ];
  let position = 0;
  return {
    kind: "sequence",
    prefilter: choice && prefilterOn(finder.keys, choice),
    keysOf: finder.keysOf,
    pushKeyed: finder.visiting((record, groups) => {
      appendRank(rank.clear(), position++);
      for (const group of groups) leaders.add(record, group, rank);
      return Flow.More;
    }),
    result: () => ({ kind: "records", each: (emit) => leaders.drainInOrder(emit) }),
  };
}
