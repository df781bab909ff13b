// --by on the commands that choose records: take, takeRight, sampleSize, minBy and maxBy.

import { Flow } from "../../base/flow";
import { type Batch, Selection } from "../../json/batch";
import { POSITIONS } from "../../json/lists";
import { Builder } from "../../kernel/builder";
import { inTurn } from "../../query/batches/evaluation";
import { noteLetterCaseOfGroups } from "../../query/keys/case-note";
import { Grouping } from "../../query/keys/grouping";
import type { Selector } from "../../query/paths/selector";
import type { Scope } from "../../query/scope";
import type { Receiver } from "../../results/result";
import type { RecordStore } from "../../results/store";
import { KeyList } from "../../tables/key-list";
import { NumberList } from "../../tables/number-list";
import type { Context, Operator } from "../command";
import { keysBy } from "../operands";
import { type Choice, prefilterOn } from "./prefilter";

/** Which records of a batch are in which groups, as pairs in the order of the records. Each record is in at least one. */
export interface Memberships {
  readonly size: number;
  readonly positions: ArrayLike<number>;
  readonly groups: ArrayLike<number>;
}

/** Finds the groups of records that come in order. A record is in a group once, however many of its values lead there. */
export class GroupFinder {
  readonly keys: readonly Selector[];
  private readonly scope: Scope;
  private readonly grouping: Grouping;
  /** For each group, the number of its latest record. */
  private readonly latest = new NumberList();
  private records = 0;

  constructor(context: Context) {
    this.scope = context.scope;
    this.keys = keysBy(context);
    this.grouping = new Grouping(this.keys, undefined);
    noteLetterCaseOfGroups(this.scope, this.keys, this.grouping.table);
  }

  /** Makes an operator's `pushKeyed`. */
  visiting(visit: (memberships: Memberships, batch: Batch) => Flow): (batch: Batch) => Flow {
    const find = this.keys.every(({ isSingle }) => isSingle) ? this.findOneEach : this.findAll;
    return (batch) => inTurn(batch, find, visit, this.scope.mayStop);
  }

  private readonly findOneEach = (batch: Batch): Memberships => ({
    size: batch.size,
    positions: POSITIONS,
    groups: this.grouping.groupsOfEach(batch),
  });

  private readonly findAll = (batch: Batch): Memberships => {
    const { grouping, latest, records } = this;
    const [positions, groups]: number[][] = [[], []];
    this.records += batch.size;
    grouping.assign(batch, ({ size }, found, positionOf) => {
      latest.extend(grouping.table.size, -1);
      for (let index = 0; index < size; index++) {
        const position = positionOf(index);
        if (latest.items[found[index]] === records + position) continue;
        latest.items[found[index]] = records + position;
        positions.push(position);
        groups.push(found[index]);
      }
    });
    return { size: groups.length, positions, groups };
  };
}

/** A store for records under one key for each of their groups. */
export class MemberStore {
  readonly store: RecordStore;
  private readonly keys = new KeyList();
  private readonly key = new Builder();
  private readonly admitted = new Selection();

  /** It keeps the first `quota` under the keys that begin with one number. */
  constructor({ createStore }: Context, quota: number) {
    this.store = createStore({ quota });
  }

  /** `append` writes the key of a pair. `admits` is asked about the position of a record. */
  addAll(
    { size, positions }: Memberships,
    batch: Batch,
    append: (key: Builder, pair: number) => void,
    admits: (position: number) => boolean = () => true,
  ): Flow {
    const { store, keys, key, admitted } = this;
    const repeatsRecords = size > batch.size;
    if (repeatsRecords) {
      for (let pair = 0; pair < size; pair++) {
        if (!admits(positions[pair])) continue;
        append(key.clear(), pair);
        store.add(batch.record(positions[pair]), key);
      }
      return Flow.More;
    }
    admitted.begin(batch);
    for (let position = 0; position < size; position++) if (admits(position)) admitted.add(position);
    const appendAdmitted = (target: Builder, index: number) => append(target, admitted.positions[index]);
    for (let index = 0; index < admitted.size; index++) keys.write(0, index, appendAdmitted);
    if (admitted.size > 0) store.addAll(admitted.end(), keys.finish(admitted.size));
    return Flow.More;
  }
}

const GROUP = 4;
const POSITION = 8;

/**
 * Gives the `quota` records of each group that `appendRank` ranks lowest, in the order in which they came. It is told
 * each record's position among those that the `choice` lets through.
 */
export function leadersOfGroups(
  context: Context,
  quota: number,
  appendRank: (key: Builder, position: number) => Builder,
  choice?: Choice,
): Operator {
  const [finder, leaders, inOrder] = [new GroupFinder(context), new MemberStore(context, quota), context.createStore()];
  const key = new Builder();
  let records = 0;
  const passTo = (receiver: Receiver) => {
    leaders.store.drain((record, storedKey) => {
      const { start, end } = storedKey();
      key.clear().copy(start, start + GROUP);
      inOrder.add(record, key.copy(end - POSITION, end));
      return Flow.More;
    });
    inOrder.passTo(receiver);
  };
  return {
    kind: "sequence",
    prefilter: choice && prefilterOn(finder.keys, choice),
    pushKeyed: finder.visiting((memberships, batch) => {
      const { positions, groups } = memberships;
      const first = records;
      records += batch.size;
      return leaders.addAll(memberships, batch, (target, pair) => {
        const position = first + positions[pair];
        appendRank(target.uint32(groups[pair]), position).float64(position);
      });
    }),
    result: () => ({ kind: "records", passTo }),
  };
}
