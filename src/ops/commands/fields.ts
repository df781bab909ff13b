import { Flow } from "../../base/flow";
import type { Batch } from "../../json/batch";
import { isEmptyContainer } from "../../json/children";
import { LeafLister, NOT_LISTED } from "../../json/leaves";
import type { JsonRecord } from "../../json/record";
import { textIn } from "../../json/text";
import { forEachElement, type Node, treeOf } from "../../json/tree";
import { isContainer, isNil, Kind, kindName, kindOf, MISSING, stringOf, type Value } from "../../json/value";
import { Builder } from "../../kernel/builder";
import type { Mergeable } from "../../merging/mergeable";
import { type Aggregate, ValueQueue } from "../../query/aggregates/aggregate";
import { Extremes } from "../../query/aggregates/choices";
import { Counts, DistinctCounts } from "../../query/aggregates/counts";
import { ColumnTest, FALSE } from "../../query/batches/vector";
import { Raw } from "../../query/formula/values/datum";
import { appendName } from "../../query/syntax/path";
import type { Zone } from "../../query/time/zone";
import type { DocumentWriter, Emit } from "../../results/result";
import { RowBuilder } from "../../results/rows";
import { ByteList } from "../../tables/byte-list";
import { KeyTable } from "../../tables/key-table";
import { NumberList } from "../../tables/number-list";
import { defineCommand } from "../command";

export const fields = defineCommand({
  name: "fields",
  summary: "List every path in the records, with its types, count and an example",
  examples: ["jsontool fields app.log", "jsontool fields --stats users.json", "jsontool fields --at items pods.json"],
  flags: [{ name: "stats", help: "add nulls, distinct, min and max; this holds every different value in memory" }],
  summarises: true,
  memory: "keys",
  gives: "summary",
  start({ args, scope }) {
    const survey = new FieldSurvey(args.has("stats") ? new FieldStatistics(scope.zone) : undefined);
    return {
      kind: "fold",
      state: survey,
      columns: { order: [] },
      pushBatch(batch) {
        survey.add(batch);
        return Flow.More;
      },
      result: () => ({ kind: "records", passTo: ({ push }) => writeFields(survey, push) }),
    };
  },
});

function writeFields(survey: FieldSurvey, emit: Emit): void {
  const [row, json] = [new RowBuilder(emit), new Builder()];
  let field = 0;
  for (const { path, kinds, count, example } of survey.fields()) {
    row.open("{");
    row.name("path");
    row.scalar(path);
    row.name("types");
    row.open("[");
    for (const kind of kinds) row.scalar(kindName(kind));
    row.close();
    row.name("count");
    row.scalar(count);
    row.name("example");
    row.value(json.clear().text(example).seal());
    survey.statistics?.write(field++, row);
    if (row.close() === Flow.Enough) break;
  }
  json.release();
}

/** Where a leaf lies in records. The dotted and the nested spelling of a path are two places of one field. */
interface Place {
  readonly path: string;
  field: number;
}

const NO_FIELD = -1;

interface SavedSurvey {
  readonly fields: readonly Field[];
  readonly figures: readonly unknown[];
}

/** Finds the leaf paths of records. */
class FieldSurvey implements Mergeable<SavedSurvey> {
  private readonly fieldTable = new FieldTable();
  private readonly lister = new LeafLister<Place>({ path: "", field: NO_FIELD }, placeBelow, true);
  private records = 0;

  constructor(readonly statistics?: FieldStatistics) {}

  add(batch: Batch): void {
    for (let position = 0; position < batch.size; position++) this.addRecord(batch.record(position));
    this.statistics?.flush();
  }

  private addRecord(record: JsonRecord): void {
    const { lister, fieldTable } = this;
    this.records++;
    const count = isContainer(record.start) && !isEmptyContainer(record.start) ? lister.list(record.start) : NOT_LISTED;
    if (count === NOT_LISTED) this.walk(treeOf(record.start), "");
    for (let leaf = 0; leaf < count; leaf++) {
      const place = lister.placeOf(leaf);
      if (place.field === NO_FIELD) place.field = fieldTable.numberOf(place.path);
      this.see(place.field, lister.startOf(leaf));
    }
  }

  fields(): Iterable<Field> {
    return this.fieldTable.fields();
  }

  save(): SavedSurvey {
    const fields = [...this.fields()];
    this.fieldTable.clear();
    this.lister.forgetPlaces();
    return { fields, figures: this.statistics?.save() ?? [] };
  }

  merge({ fields, figures }: SavedSurvey): void {
    const numbers = Int32Array.from(fields, (field) => this.fieldTable.merge(field));
    this.statistics?.merge(figures, numbers);
  }

  private see(field: number, value: Value): void {
    this.fieldTable.see(field, value, this.records);
    this.statistics?.add(field, value);
  }

  /** For the records that cannot be listed. Of duplicate names the last counts, in its own place. */
  private walk(node: Node, path: string): void {
    const { value, children } = node;
    if (!isContainer(value) || isEmptyContainer(value)) {
      this.see(this.fieldTable.numberOf(path || "."), value);
    } else if (kindOf(value) === Kind.Array) forEachElement(node, (element) => this.walk(element, `${path}[]`));
    else {
      for (const member of withoutDuplicates(children)) this.walk(member, appendName(path, stringOf(member.name)));
    }
  }
}

function withoutDuplicates(members: readonly Node[]): Node[] {
  const [names, name] = [new KeyTable(), new Builder()];
  const lastFirst = members.toReversed().filter((member) => {
    const known = names.size;
    name.clear().string(stringOf(member.name));
    return names.add(name.start, name.end) === known;
  });
  name.release();
  return lastFirst.reverse();
}

function placeBelow(parent: Place, name: Value): Place {
  return { path: name === MISSING ? `${parent.path}[]` : appendName(parent.path, stringOf(name)), field: NO_FIELD };
}

/** One leaf path, over all records. */
interface Field {
  readonly path: string;
  /** In the order of first sight. */
  readonly kinds: readonly Kind[];
  /** The records that have it. */
  readonly count: number;
  /** The first value that is not null, as JSON. */
  readonly example: string;
}

const BITS_PER_KIND = 3;
const KIND_MASK = 2 ** BITS_PER_KIND - 1;

/** Fields by number. They lie outside the JavaScript heap, since names may be data, and then there are millions. */
class FieldTable {
  private paths = new KeyTable();
  private readonly examples = new ByteList();
  private readonly text = new Builder();
  /** By field. Its kinds are digits of BITS_PER_KIND, the first lowest. */
  private readonly kinds = new NumberList();
  private readonly counts = new NumberList();
  private readonly lastRecords = new NumberList();
  /** The number of its example, or -1 while that is null. */
  private readonly exampleNumbers = new NumberList();

  numberOf(path: string): number {
    const { start, end } = this.text.clear().string(path);
    const field = this.paths.add(start, end);
    if (field < this.counts.length) return field;
    for (const list of [this.kinds, this.counts, this.lastRecords]) list.push(0);
    this.exampleNumbers.push(-1);
    return field;
  }

  see(field: number, value: Value, record: number): void {
    if (this.lastRecords.items[field] !== record) this.counts.items[field]++;
    this.lastRecords.items[field] = record;
    if (this.addKind(field, kindOf(value)) && !isNil(value)) this.offerExample(field, this.text.clear().value(value));
  }

  /** Returns its number here. */
  merge({ path, kinds, count, example }: Field): number {
    const field = this.numberOf(path);
    this.counts.items[field] += count;
    for (const kind of kinds) this.addKind(field, kind);
    if (example !== "null") this.offerExample(field, this.text.clear().text(example));
    return field;
  }

  *fields(): Iterable<Field> {
    for (let field = 0; field < this.counts.length; field++) {
      const kinds: Kind[] = [];
      for (let left = this.kinds.items[field]; left !== 0; left >>= BITS_PER_KIND) kinds.push(left & KIND_MASK);
      const path = stringOf(this.paths.keys.appendTo(this.text.clear(), field).seal());
      const number = this.exampleNumbers.items[field];
      const example = number === -1 ? "null" : textIn(this.examples.appendTo(this.text.clear(), number));
      yield { path, kinds, count: this.counts.items[field], example };
    }
  }

  clear(): void {
    this.paths = new KeyTable();
    this.examples.clear();
    for (const list of [this.kinds, this.counts, this.lastRecords, this.exampleNumbers]) list.length = 0;
  }

  /** Returns whether it is new. */
  private addKind(field: number, kind: Kind): boolean {
    const known = this.kinds.items[field] | 0;
    let shift = 0;
    for (; known >> shift !== 0; shift += BITS_PER_KIND) if (((known >> shift) & KIND_MASK) === kind) return false;
    this.kinds.items[field] = known | (kind << shift);
    return true;
  }

  private offerExample(field: number, { start, end }: Builder): void {
    if (this.exampleNumbers.items[field] === -1) this.exampleNumbers.items[field] = this.examples.add(start, end);
  }
}

// What `fields --stats` adds for each path. A field is a group here.

class FieldStatistics {
  private readonly aggregates: ReadonlyMap<string, Aggregate>;
  private readonly nulls = new Counts((values) => values.test(ColumnTest.IsSomething), FALSE);
  private readonly distinct = new DistinctCounts();
  private readonly extremes: readonly Extremes[];
  private readonly queue = new ValueQueue((input) => {
    this.resized();
    this.nulls.update(input);
    // A value that was seen before is not a new least or greatest.
    this.distinct.update(input, (fresh) => {
      for (const extreme of this.extremes) extreme.update(fresh);
    });
  });
  private fieldCount = 0;

  constructor(zone: Zone) {
    this.extremes = [new Extremes(-1, zone), new Extremes(1, zone)];
    const [min, max] = this.extremes;
    this.aggregates = new Map(Object.entries({ nulls: this.nulls, distinct: this.distinct, min, max }));
  }

  /** The value must last until `flush`. */
  add(field: number, value: Value): void {
    this.fieldCount = Math.max(this.fieldCount, field + 1);
    this.queue.addValue(field, value);
  }

  flush(): void {
    this.queue.flush();
  }

  save(): unknown[] {
    const exported = this.resized().map((aggregate) => aggregate.export(true));
    for (const aggregate of this.aggregates.values()) aggregate.clear();
    this.fieldCount = 0;
    return exported;
  }

  merge(exported: readonly unknown[], fields: Int32Array): void {
    this.fieldCount = fields.reduce((count, field) => Math.max(count, field + 1), this.fieldCount);
    for (const [index, aggregate] of this.resized().entries()) aggregate.import(exported[index], fields);
  }

  write(field: number, row: DocumentWriter): void {
    for (const [name, aggregate] of this.aggregates) {
      const datum = aggregate.finalize(field);
      row.name(name);
      if (datum instanceof Raw) row.value(datum.value);
      else
        row.scalar(typeof datum === "number" || typeof datum === "string" || typeof datum === "boolean" ? datum : null);
    }
  }

  private resized(): Aggregate[] {
    const aggregates = [...this.aggregates.values()];
    for (const aggregate of aggregates) aggregate.resize(this.fieldCount);
    return aggregates;
  }
}
