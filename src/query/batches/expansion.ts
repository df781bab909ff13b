// A path through an array has several values for a record. Expanding gives each of them a position in a batch.

import { Flow } from "../../base/flow";
import { Batch, NO_RECORDS, type RecordAt } from "../../json/batch";
import { BATCH_SIZE, gather, kernelPositions, kernelResults, kernelValues, NO_ROOM, POSITIONS } from "../../json/lists";
import type { JsonRecord } from "../../json/record";
import { Kind, kindOf, MISSING } from "../../json/value";
import { Listing } from "../../kernel/batch-layout";
import { kernel, lastCount } from "../../kernel/heap";
import { Axis, Empty, numberSweeps, Sweep } from "../paths/axis";
import type { Selector } from "../paths/selector";
import { ElementFilter } from "./element-filter";
import { inTurn, readingEach } from "./evaluation";
import type { Evaluate, ReadJson, Vector } from "./vector";
import { ValuePool } from "./vector";

/** Turns a batch of records into batches with a position for each combination of elements. */
export class Expansion {
  private readonly sweep: Sweep;
  private readonly readArrays: ReadJson | undefined;
  private readonly pool = new ValuePool();
  /** For each position so far: its record's position in the input, that record's row, and each axis's element. */
  private parents = NO_ROOM;
  private rows = NO_ROOM;
  private elements: Int32Array[] = [];
  /** The number of the sweep through the input's first record. Each later record has the next. */
  private firstSweep = 0;
  private size = 0;
  private input = NO_RECORDS;
  private position = 0;
  private readonly filter: ElementFilter | undefined;
  private visit: (chunk: Batch, parents: Int32Array) => Flow | undefined = () => undefined;

  /** The `held` axes are moved by whatever made the input. */
  constructor(
    axes: readonly Axis[],
    private readonly empty: Empty,
    held: readonly Axis[] = [],
  ) {
    this.sweep = new Sweep(axes, empty, held);
    const [axis, ...others] = this.sweep.axes;
    this.readArrays = axis && others.length === 0 && !this.sweep.isSingle ? axis.arrayReader?.() : undefined;
    this.filter = this.readArrays && axis.test && new ElementFilter(axis.test, empty);
  }

  /** `parents` has the position in `batch` of each position in `chunk`. */
  run(batch: Batch, visit: (chunk: Batch, parents: Int32Array) => Flow | undefined): Flow {
    const { sweep } = this;
    if (sweep.axes.length === 0) return visit(batch, POSITIONS) ?? Flow.More;
    if (this.parents === NO_ROOM) {
      [this.parents, this.rows, ...this.elements] = [0, 0, ...sweep.axes].map(() => new Int32Array(BATCH_SIZE));
    }
    this.input = batch;
    this.visit = visit;
    this.size = 0;
    this.filter?.begin(batch);
    this.firstSweep = numberSweeps(batch.size);
    const arrays = this.readArrays && !batch.record(0).isComputed ? this.readArrays(batch) : undefined;
    return sweep.restoring(() => {
      for (this.position = 0; this.position < batch.size; this.position++) {
        if (arrays && this.addElements(arrays, batch.size) === Flow.Enough) return Flow.Enough;
        if (this.position < batch.size && sweep.run(batch.record(this.position), this.add)) return Flow.Enough;
      }
      return this.size > 0 ? this.flush() : Flow.More;
    });
  }

  private readonly add = (record: JsonRecord): boolean => {
    const { axes } = this.sweep;
    const position = this.size++;
    if (position === 0) this.pool.clear();
    this.parents[position] = this.position;

    for (let index = 0; index < axes.length; index++) {
      this.elements[index][position] = this.pool.hold(axes[index].current, record);
    }
    return this.size === BATCH_SIZE && this.flushAndResume();
  };

  /** The kernel lists the elements of the records from `position` on, up to one that holds something else. */
  private addElements(arrays: Int32Array, count: number): Flow {
    const [elements] = this.elements;
    const listing = this.empty === Empty.VisitAsMissing ? Listing.KeepsMissing | Listing.KeepsEmpty : 0;
    const isListed = () =>
      this.position < count && (arrays[this.position] === MISSING || kindOf(arrays[this.position]) === Kind.Array);
    for (let from = arrays[this.position]; isListed(); ) {
      if (this.size === 0) this.pool.clear();
      const lists = [kernelResults.address, kernelPositions.address] as const;
      const room = BATCH_SIZE - this.size;
      this.position = kernel.listElements(
        kernelValues.put(arrays, count),
        this.position,
        count,
        from,
        listing,
        ...lists,
        room,
      );
      const added = lastCount();
      kernelResults.copyTo(elements, added, this.size);
      kernelPositions.copyTo(this.parents, added, this.size);
      const end = this.size + added;
      const isUnfinished = added > 0 && this.parents[end - 1] === this.position;
      from = isUnfinished ? elements[end - 1] : arrays[this.position];
      this.size = this.filter?.keepPassing(elements, this.parents, this.size, end, this.position) ?? end;
      if (end === BATCH_SIZE && this.size > 0 && this.flush() === Flow.Enough) return Flow.Enough;
    }
    return Flow.More;
  }

  private flushAndResume(): boolean {
    const flow = this.flush();
    this.sweep.restoring(() => this.input.record(this.position));
    return flow === Flow.Enough;
  }

  private flush(): Flow {
    const { size, parents, input } = this;
    const rows = gather(input.rows, input.size, parents, size, this.rows);
    this.size = 0;
    const batch = new Batch(size, rows, this.record);
    return this.sweep.restoring(() => {
      for (const [index, axis] of this.sweep.axes.entries()) axis.column = { batch, elements: this.elements[index] };
      return this.visit(batch, parents) ?? Flow.More;
    });
  }

  /** Also puts the axes at this position's elements, which is where paths read them. */
  private readonly record: RecordAt = (position) => {
    const record = this.input.record(this.parents[position]);
    const { axes } = this.sweep;
    for (let index = 0; index < axes.length; index++) {
      axes[index].current = this.elements[index][position];
      axes[index].sweep = this.firstSweep + this.parents[position];
    }
    return record;
  };
}

/** A selector over batches: the axes to expand by, and its one value at each position of the expansion. */
interface Spread {
  readonly axes: readonly Axis[];
  readonly read: Evaluate;
}

/** The values at the elements where the selector's axes stand. */
export function readerOf(selector: Selector): Evaluate {
  return selector.reader?.() ?? readingEach(selector.movement?.here ?? ((record) => selector.get(record)));
}

/**
 * With `Empty.VisitAsMissing`, the positions of a record have the values of `selector.all`. A caller that passes
 * `formulasFollowAxes` must ask the selector about each batch.
 */
export function spread(selector: Selector, formulasFollowAxes = false): Spread {
  if (selector.isSingle) return { axes: [], read: readerOf(selector) };
  const followsAxes = selector.isSameAsItsAxes || (formulasFollowAxes && selector.followsAxesIn);
  if (followsAxes && selector.movement) return { axes: selector.movement.axes, read: readerOf(selector) };
  const axis = new Axis(selector.label, undefined, (record) => selector.all(record));
  return { axes: [axis], read: readingEach(() => axis.current) };
}

/** Makes one thing for the batches in which the formulas among the selectors follow their axes, and one for the others. */
export function eitherWay<Made>(
  selectors: readonly Selector[],
  make: (formulasFollowAxes: boolean) => Made,
): (batch: Batch) => Made {
  const tests = selectors.flatMap(({ followsAxesIn }) => followsAxesIn ?? []);
  const general = make(false);
  const quick = tests.length > 0 ? make(true) : general;
  return (batch) => (tests.every((follows) => follows(batch)) ? quick : general);
}

/** Is given values, and for each the position in the batch of the record that it belongs to. */
export type TakeValues = (size: number, parents: Int32Array, values: Vector, partners?: Vector) => void;

/** Gives the values that the records of a batch have, in order and in any number of calls. */
export type ValueList = (batch: Batch, take: TakeValues) => void;

/** The values of one expression, or of two that move together, over an expansion. */
export function valueList(expansion: Expansion, first: Evaluate, second?: Evaluate): ValueList {
  const evaluate = (batch: Batch) => [first(batch), second?.(batch)] as const;
  return (batch, take) =>
    expansion.run(batch, (chunk, parents) =>
      inTurn(chunk, evaluate, ([values, partners], { size }, offset) => {
        take(size, offset === 0 ? parents : parents.subarray(offset), values, partners);
        return Flow.More;
      }),
    );
}

export function valueListOf(selector: Selector): ValueList {
  const listFor = eitherWay([selector], (formulasFollowAxes) => {
    const { axes, read } = spread(selector, formulasFollowAxes);
    return valueList(new Expansion(axes, Empty.VisitAsMissing), read);
  });
  return (batch, take) => listFor(batch)(batch, take);
}
