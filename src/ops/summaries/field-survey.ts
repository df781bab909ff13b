import type { Batch } from "../../json/batch";
import { isEmptyContainer } from "../../json/children";
import { LeafLister, NOT_LISTED } from "../../json/leaves";
import type { JsonRecord } from "../../json/record";
import { forEachElement, type Node, treeOf } from "../../json/tree";
import { isContainer, Kind, kindOf, MISSING, stringOf, type Value } from "../../json/value";
import { Builder } from "../../kernel/builder";
import type { Mergeable } from "../../merging/mergeable";
import { appendName } from "../../query/syntax/path";
import { KeyTable } from "../../tables/key-table";
import type { FieldFigures } from "./field-figures";
import { type Field, FieldTable } from "./field-table";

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
export class FieldSurvey implements Mergeable<SavedSurvey> {
  private readonly fieldTable = new FieldTable();
  private readonly lister = new LeafLister<Place>({ path: "", field: NO_FIELD }, placeBelow, true);
  private records = 0;

  constructor(readonly figures?: FieldFigures) {}

  add(batch: Batch): void {
    for (let position = 0; position < batch.size; position++) this.addRecord(batch.record(position));
    this.figures?.flush();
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
    return { fields, figures: this.figures?.save() ?? [] };
  }

  merge({ fields, figures }: SavedSurvey): void {
    const numbers = Int32Array.from(fields, (field) => this.fieldTable.merge(field));
    this.figures?.merge(figures, numbers);
  }

  private see(field: number, value: Value): void {
    this.fieldTable.see(field, value, this.records);
    this.figures?.add(field, value);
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
