import { UsageError } from "../../base/failure";
import { Flow } from "../../base/flow";
import { KIB, MIB } from "../../base/units";
import { Batch, NO_RECORDS, type RecordAt } from "../../json/batch";
import { isEmptyContainer } from "../../json/children";
import { type Tracer, tracerOf } from "../../json/lineage";
import { BATCH_SIZE, gather, kernelPositions, kernelResults, kernelValues, NO_ROOM, withRoom } from "../../json/lists";
import { JsonRecord } from "../../json/record";
import { endOf, Kind, kindOf, MISSING, type Value } from "../../json/value";
import { Listing } from "../../kernel/batch-layout";
import { Builder } from "../../kernel/builder";
import { kernel, lastCount, wordAt } from "../../kernel/heap";
import { Row } from "../../kernel/layout";
import type { IndexedName, NameIndex } from "../../kernel/name-index";
import type { Path } from "../../query/paths/path";
import type { Operand } from "../arguments";
import { ChangedRows, LateRecords } from "../changing/changed-rows";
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
    const [readArrays, unwinder] = [path.jsonReader(), new Unwinder(path, args.has("keep-empty"), names, emitBatch)];
    return { kind: "map", pushBatch: (batch) => unwinder.push(batch, readArrays(batch)) };
  },
});

// `unwind` gives pairs of a record and an element. A pair's row is the record's, with the element in the array's slot,
// so later commands can read its values at once. Its bytes are put together only if one of them asks for the record.

/** The most that the records of one batch may take beside their elements, should they all be asked for. */
const MOST_BYTES = 4 * MIB;
/** A shorter record counts whole, which spares measuring its array. */
const SHORTEST_MEASURED = 4 * KIB;

class Unwinder {
  private input = NO_RECORDS;
  /** For each record of the input: its array, if it has one, the row that its pairs copy, and its size beside the array. */
  private arrays = NO_ROOM;
  private ownRows = NO_ROOM;
  private rests = NO_ROOM;
  /** For each pair: its record's position in the input, and its element, which is missing for a record that has none. */
  private readonly parents = new Int32Array(BATCH_SIZE);
  private readonly elements = new Int32Array(BATCH_SIZE);
  /** The pair that the current batch begins with. */
  private firstPair = 0;
  private rows = NO_ROOM;
  private readonly changedRows: ChangedRows;
  private readonly copies = new LateRecords();
  private readonly json = new Builder();
  private readonly view = new JsonRecord();
  private readonly splicer = new Splicer();
  private readonly replacesRecord: boolean;
  /** The array of the record that was last put together, which is measured only once however large it is. */
  private array = { parent: -1, start: MISSING, end: 0, tracer: undefined as Tracer | undefined };

  constructor(
    private readonly path: Path,
    private readonly keepsEmpty: boolean,
    private readonly names: NameIndex,
    private readonly emit: (batch: Batch) => Flow,
  ) {
    this.changedRows = new ChangedRows(names);
    this.replacesRecord = path.steps.length === 0;
  }

  /** `values` has what each record of the batch holds at the path. */
  push(batch: Batch, values: Int32Array): Flow {
    const { parents, elements } = this;
    const entry = this.begin(batch, values);
    const listing = Listing.KeepsMissing | (this.keepsEmpty ? Listing.KeepsEmpty : 0);
    for (let parent = 0, from = this.arrays[0]; parent < batch.size; ) {
      const arrays = kernelValues.put(this.arrays, batch.size);
      const lists = [kernelResults.address, kernelPositions.address] as const;
      parent = kernel.listElements(arrays, parent, batch.size, from, listing, ...lists, BATCH_SIZE);
      const size = lastCount();
      if (size === 0) break;
      kernelResults.copyTo(elements, size);
      kernelPositions.copyTo(parents, size);
      from = parents[size - 1] === parent ? elements[size - 1] : this.arrays[parent];
      if (this.emitPairs(size, entry) === Flow.Enough) return Flow.Enough;
    }
    return Flow.More;
  }

  /** Gives the listed pairs in as few batches as MOST_BYTES allows. */
  private emitPairs(count: number, entry: IndexedName | undefined): Flow {
    const { parents, elements, rests } = this;
    for (let first = 0, end = 0; first < count; first = end) {
      // Elements alone take nothing, and adding that up for millions of them takes time.
      if (this.replacesRecord) end = count;
      for (let bytes = 0; end < count && bytes < MOST_BYTES; end++) bytes += rests[parents[end]];
      const size = end - first;
      this.rows = gather(this.ownRows, this.input.size, parents.subarray(first), size, this.rows);
      const rows = entry ? this.changedRows.with(entry, this.rows, elements.subarray(first), size) : this.rows;
      this.firstPair = first;
      this.copies.clear();
      if (this.emit(new Batch(size, rows, this.recordAt)) === Flow.Enough) return Flow.Enough;
    }
    return Flow.More;
  }

  /** Gives the name under which the index holds the arrays. */
  private begin(batch: Batch, values: Int32Array): IndexedName | undefined {
    const { size, rows } = batch;
    const [arrays, ownRows, rests] = [this.arrays, this.ownRows, this.rests].map((list) => withRoom(list, size));
    [this.input, this.arrays, this.ownRows, this.rests, this.array.parent] = [batch, arrays, ownRows, rests, -1];
    rests.fill(0, 0, size);
    let entry = this.replacesRecord ? this.names.whole : undefined;
    for (let parent = 0; parent < size; parent++) {
      const array = kindOf(values[parent]) === Kind.Array ? values[parent] : MISSING;
      const row = rows[parent];
      arrays[parent] = array;
      ownRows[parent] = array === MISSING ? row : 0;
      if (array === MISSING || this.replacesRecord) continue;
      entry ??= this.names.entryAt(this.path.slotHolding(row, array));
      if (row !== 0 && entry && wordAt(row + entry.slot) === array && !isEmptyContainer(array)) ownRows[parent] = row;
      const start = row === 0 ? MISSING : wordAt(row + Row.Start);
      const length = start > MISSING ? wordAt(row + Row.End) - start : SHORTEST_MEASURED;
      rests[parent] = length < SHORTEST_MEASURED ? length : this.restOf(batch.record(parent), array);
    }
    return entry;
  }

  private restOf(record: JsonRecord, array: Value): number {
    // After another unwind, `array` lies in the first record, where it may be longer by its spaces.
    const own = record.contains(array) ? array : this.path.get(record);
    return record.end - record.start - (endOf(own) - own);
  }

  private readonly recordAt: RecordAt = (position) => {
    const { view, json, copies } = this;
    const parent = this.parents[this.firstPair + position];
    const element = this.elements[this.firstPair + position];
    const record = this.input.record(parent);
    if (element === MISSING && (this.arrays[parent] === MISSING || this.replacesRecord)) return record;

    if (this.array.parent !== parent) {
      const start = this.path.get(record);
      this.array = { parent, start, end: endOf(start), tracer: tracerOf(record) };
    }
    const { start, end, tracer } = this.array;
    const emptied = element === MISSING ? this.splicer.remove(record, [start]) : undefined;
    if (!copies.has(position))
      copies.add(
        position,
        emptied ?? json.clear().compact(record.start, start).value(element).compact(end, record.end),
      );
    view.derive(
      record,
      json,
      emptied ? emptied.lineage : tracer?.with(new Map([[start, tracer.raised(start, element)]])),
    );
    return copies.show(position, view);
  };
}
