// The windows of a command are computed for a whole batch before the command sees it. Its formulas then only look
// their values up, and so may be evaluated in any order, again, or not at all.

import { Flow } from "../../base/flow";
import { type Batch, NO_RECORDS } from "../../json/batch";
import { BATCH_SIZE } from "../../json/lists";
import { uncounted } from "../../merging/tally";
import { inTurn } from "../batches/evaluation";
import type { Evaluate } from "../batches/vector";
import { ValuePool, Vector } from "../batches/vector";
import { Grouping } from "../keys/grouping";
import type { RecordGroups, WholeWindow, Window, WindowList } from "./window";

/** A value for each of the current records. */
interface Column {
  values: Vector;
}

interface Argument extends Column {
  readonly evaluate: Evaluate;
}

export class Windows implements WindowList {
  readonly pool = new ValuePool();
  /** Sorts the records into groups. It must be set before the first comes. */
  grouping = new Grouping([], undefined);
  private readonly windows: (Column & { readonly window: Window })[] = [];
  private readonly wholes: WholeWindow[] = [];
  private readonly arguments: Argument[] = [];
  private readonly argumentsOfWholes: Argument[] = [];
  private readonly groups = new Int32Array(BATCH_SIZE);
  private current = NO_RECORDS;
  /** The position of the record that was last asked for, by way of whatever batch. */
  private position = 0;

  get isEmpty(): boolean {
    return this.windows.length === 0;
  }

  /** It must `learn` from all records before it can `advance` to the first. */
  get needsAll(): boolean {
    return this.wholes.length > 0;
  }

  /** The arguments that the first look at a record needs. */
  get firstArguments(): Evaluate[] {
    return (this.needsAll ? this.argumentsOfWholes : this.arguments).map(({ evaluate }) => evaluate);
  }

  addArgument(evaluate: Evaluate, isForWhole: boolean): Evaluate {
    const argument = { evaluate, values: new Vector() };
    (isForWhole ? this.argumentsOfWholes : this.arguments).push(argument);
    return this.readerOf(argument);
  }

  add(window: Window | WholeWindow): Evaluate {
    const column = { window, values: new Vector() };
    this.windows.push(column);
    if ("learn" in window) this.wholes.push(window);
    return this.readerOf(column);
  }

  /** The arguments are `given` if another thread has computed them. */
  learn(batch: Batch, given?: readonly Vector[]): void {
    const begin = (part: Batch) => this.begin(part, this.argumentsOfWholes, part === batch ? given : undefined);
    inTurn(batch, begin, (groups) => {
      for (const window of this.wholes) window.learn(this.current, groups);
      return Flow.More;
    });
  }

  /** Computes the windows, and hands the records on as a batch for which their values can be looked up. */
  advance(batch: Batch, consume: (batch: Batch) => Flow, mayStop: boolean, given?: readonly Vector[]): Flow {
    const prepare = (part: Batch) => {
      const groups = this.begin(part, this.arguments, part === batch ? given : undefined);
      for (const { window } of this.windows) window.prepare?.(this.current);
      return groups;
    };
    const advance = (groups: RecordGroups) => {
      for (const column of this.windows) column.values = column.window.advance(this.current, groups);
      return consume(this.current);
    };
    return inTurn(batch, prepare, advance, mayStop);
  }

  private begin(batch: Batch, wanted: readonly Argument[], given: readonly Vector[] | undefined): RecordGroups {
    this.pool.clear();
    this.current = batch.watched((position) => {
      this.position = position;
    });
    for (const [index, argument] of wanted.entries())
      argument.values = given?.[index] ?? argument.evaluate(this.current);
    const isSecondLook = this.needsAll && wanted === this.arguments;
    return isSecondLook ? uncounted(() => this.groupsOf(batch)) : this.groupsOf(batch);
  }

  private groupsOf(batch: Batch): RecordGroups {
    let filled = 0;
    this.grouping.assign(batch, ({ size }, groups) => {
      this.groups.set(groups.subarray(0, size), filled);
      filled += size;
    });
    return { of: this.groups, count: this.grouping.table.size };
  }

  private readerOf(column: Column): Evaluate {
    const chosen = new Vector();
    return (batch) => {
      if (batch === this.current) return column.values;
      chosen.reset(batch.size);
      for (let position = 0; position < batch.size; position++) {
        batch.record(position);
        chosen.copy(position, column.values, this.position);
      }
      return chosen;
    };
  }
}
