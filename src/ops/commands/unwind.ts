import { UsageError } from "../../base/failure";
import { Flow } from "../../base/flow";
import { MIB } from "../../base/units";
import { Batch, type RecordAt } from "../../json/batch";
import { elementAfter, isEmptyContainer, skipBlanks } from "../../json/children";
import { type Tracer, tracerOf } from "../../json/lineage";
import { BATCH_SIZE } from "../../json/lists";
import { JsonRecord } from "../../json/record";
import { endOf, Kind, kindOf, MISSING, type Value } from "../../json/value";
import { Ascii } from "../../kernel/ascii";
import { Left } from "../../kernel/batch-layout";
import { Builder } from "../../kernel/builder";
import { kernel, words } from "../../kernel/heap";
import { Row } from "../../kernel/layout";
import type { IndexedName, NameIndex } from "../../kernel/name-index";
import type { Path } from "../../query/paths/path";
import type { Operand } from "../arguments";
import { Splicer } from "../changing/splicer";
import { defineCommand } from "../command";
import { listed, onlyOne, PROP } from "../operands";

const PATH: Operand = { name: "PATH", help: "the path of an array", or: ["prop"] };

export const unwind = defineCommand({
  name: "unwind",
  summary: "Copy each record once for every element of an array in it",
  examples: ["jsontool unwind tags then pick name,tags users.json"],
  operands: [PATH],
  flags: [PROP, { name: "keep-empty", help: "keep a record whose array is empty, once and without that member" }],
  memory: "constant",
  changesRecords: true,
  start({ args, scope, names, emitBatch }) {
    const text = onlyOne(listed(args, PATH), "unwind", "unwind one after the other: unwind a then unwind b");
    const path = scope.path(text.replace(/\[\]$/, "") || ".");
    if (!path.isSingle) {
      throw new UsageError(`${text} can name several arrays`, "unwind from the outside in: unwind a then unwind a.b");
    }
    const [readArrays, unwinder] = [path.reader(), new Unwinder(path, args.has("keep-empty"), names, emitBatch)];
    return { kind: "map", pushBatch: (batch) => unwinder.push(batch, readArrays(batch).values) };
  },
});

// `unwind` gives pairs of a record and an element. A pair's row is the record's, with the element in the array's slot,
// so later commands can read its values at once. Its bytes are put together only if one of them asks for the record.

/** The most that the records of one batch may take, should they all be asked for. */
const MOST_BYTES = 4 * MIB;

const NO_ELEMENT = -1;

enum Pair {
  /** The position of its record in the input. */
  Parent,
  /** MISSING for a record that has no array, and passes as it is. NO_ELEMENT for one that loses its empty array. */
  Element,
  /** The address and the end of its bytes, once they have been put together. */
  Start,
  End,
  Size,
}

class Unwinder {
  private readonly pairs = new Int32Array(BATCH_SIZE * Pair.Size);
  private readonly rows = new Int32Array(BATCH_SIZE);
  private readonly table = new Builder();
  private readonly copies = new Builder();
  private readonly view = new JsonRecord();
  private readonly splicer = new Splicer();
  private size = 0;
  private bytesNeeded = 0;
  private input: RecordAt = () => this.view;
  /** The array of the record that was last put together, which is measured only once however large it is. */
  private array = { parent: -1, start: MISSING, end: 0, tracer: undefined as Tracer | undefined };

  constructor(
    private readonly path: Path,
    private readonly keepsEmpty: boolean,
    private readonly names: NameIndex,
    private readonly emit: (batch: Batch) => Flow,
  ) {}

  /** `arrays` has what each record of the batch holds at the path. */
  push(batch: Batch, arrays: Int32Array): Flow {
    this.input = batch.record;
    this.array.parent = -1;
    this.table.reserve(BATCH_SIZE * this.names.rowSize);
    for (let parent = 0; parent < batch.size; parent++) {
      const array = arrays[parent];
      const row = batch.rows[parent];
      const flow =
        kindOf(array) === Kind.Array ? this.addElements(parent, row, array) : this.add(parent, MISSING, row, 0);
      if (flow === Flow.Enough) return flow;
    }
    return this.flush();
  }

  private addElements(parent: number, row: number, array: Value): Flow {
    if (isEmptyContainer(array) && !this.keepsEmpty) return Flow.More;
    const record = this.input(parent);
    if (isEmptyContainer(array))
      return this.add(parent, array === record.start ? MISSING : NO_ELEMENT, 0, record.end - record.start);
    // After another unwind, `array` lies in the first record, where it may be longer by its spaces.
    const own = record.contains(array) ? array : this.path.get(record);
    const rest = record.end - record.start - (endOf(own) - own);
    const [isRecord, entry] = [own === record.start, this.names.entryHolding(row, array)];
    for (let element = skipBlanks(array + 1); element !== MISSING; ) {
      const end = endOf(element);
      const pairRow = isRecord ? this.rowOf(element) : this.rowWith(row, entry, element);
      if (this.add(parent, element, pairRow, rest + end - element) === Flow.Enough) return Flow.Enough;
      element = elementAfter(end);
    }
    return Flow.More;
  }

  /** For an element that takes the place of the whole record. */
  private rowOf(element: Value): number {
    const { root, rowSize } = this.names;
    const row = this.table.start + this.size * rowSize;
    return kernel.indexValue(element, root, row, rowSize) ? row : 0;
  }

  /** The record's row, as it would be with the element in the place of the array. It is 0 unless the index holds that. */
  private rowWith(row: number, entry: IndexedName | undefined, element: Value): number {
    if (!entry) return 0;
    const { slot, ancestors, node } = entry;
    const { rowSize } = this.names;
    const copy = this.table.start + this.size * rowSize;
    kernel.copy(row, row + rowSize, copy);
    // An array's elements fill no slots, so those below it are empty, and need no clearing.
    if (node !== 0) kernel.indexValue(element, node, copy, Row.Slots);
    words[(copy + Row.Traits) >> 2] |= words[(row + Row.Traits) >> 2];
    words[(copy + slot) >> 2] = element;
    words[(copy + Row.Start) >> 2] = Left.ToProgram;
    for (const ancestor of ancestors) words[(copy + ancestor) >> 2] = Left.ToProgram;
    return copy;
  }

  private add(parent: number, element: Value, row: number, length: number): Flow {
    const pair = this.size * Pair.Size;
    this.pairs[pair + Pair.Parent] = parent;
    this.pairs[pair + Pair.Element] = element;
    this.pairs[pair + Pair.Start] = MISSING;
    this.rows[this.size++] = row;
    this.bytesNeeded += length + 1;
    return this.size === BATCH_SIZE || this.bytesNeeded >= MOST_BYTES ? this.flush() : Flow.More;
  }

  private flush(): Flow {
    const { size } = this;
    // With all the room reserved now, no copy moves while the batch lasts.
    this.copies.clear().reserve(this.bytesNeeded);
    this.size = this.bytesNeeded = 0;
    return size === 0 ? Flow.More : this.emit(new Batch(size, this.rows, this.recordAt));
  }

  private readonly recordAt: RecordAt = (position) => {
    const { pairs, view, copies } = this;
    const pair = position * Pair.Size;
    const parent = pairs[pair + Pair.Parent];
    const element = pairs[pair + Pair.Element];
    const record = this.input(parent);
    if (element === MISSING) return record;

    if (this.array.parent !== parent) {
      const start = this.path.get(record);
      this.array = { parent, start, end: endOf(start), tracer: tracerOf(record) };
    }
    const { start, end, tracer } = this.array;
    const emptied = element === NO_ELEMENT ? this.splicer.remove(record, [start]) : undefined;
    if (pairs[pair + Pair.Start] === MISSING) {
      pairs[pair + Pair.Start] = copies.end;
      if (emptied) copies.compact(emptied.start, emptied.end);
      else copies.compact(record.start, start).value(element).compact(end, record.end);
      pairs[pair + Pair.End] = copies.end;
      copies.byte(Ascii.LineFeed);
    }
    view.derive(
      record,
      copies,
      emptied ? emptied.lineage : tracer?.with(new Map([[start, tracer.raised(start, element)]])),
    );
    view.start = pairs[pair + Pair.Start];
    view.end = pairs[pair + Pair.End];
    return view;
  };
}
