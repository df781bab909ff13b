import { isEmptyContainer } from "../../json/children";
import { LeafLister, NOT_LISTED } from "../../json/leaves";
import type { JsonRecord } from "../../json/record";
import type { Node } from "../../json/tree";
import { forEachElement, treeOf } from "../../json/tree";
import type { Value } from "../../json/value";
import { isContainer, Kind, kindOf, MISSING, stringOf } from "../../json/value";
import { Builder } from "../../kernel/builder";
import type { Mergeable } from "../../merging/mergeable";
import { appendName } from "../../query/syntax/path";
import { KeyTable } from "../../tables/key-table";
import type { Field } from "./field-table";
import { FieldTable } from "./field-table";

/** Where a leaf lies in records. The dotted and the nested spelling of a path are two places of one field. */
interface Place {
  readonly path: string;
  field: number;
}

const NO_FIELD = -1;

/** Finds the leaf paths of records. */
export class FieldSurvey implements Mergeable<Field[]> {
  private readonly fieldTable = new FieldTable();
  private readonly lister = new LeafLister<Place>({ path: "", field: NO_FIELD }, placeBelow, true);
  private records = 0;

  add(record: JsonRecord): void {
    const { lister, fieldTable } = this;
    this.records++;
    const count = isContainer(record.start) && !isEmptyContainer(record.start) ? lister.list(record.start) : NOT_LISTED;
    if (count === NOT_LISTED) this.walk(treeOf(record.start), "");
    for (let leaf = 0; leaf < count; leaf++) {
      const place = lister.placeOf(leaf);
      if (place.field === NO_FIELD) place.field = fieldTable.numberOf(place.path);
      fieldTable.see(place.field, lister.startOf(leaf), this.records);
    }
  }

  fields(): Iterable<Field> {
    return this.fieldTable.fields();
  }

  save(): Field[] {
    const saved = [...this.fields()];
    this.fieldTable.clear();
    this.lister.forgetPlaces();
    return saved;
  }

  merge(saved: Field[]): void {
    for (const field of saved) this.fieldTable.merge(field);
  }

  /** For the records that cannot be listed. Of duplicate names the last counts, in its own place. */
  private walk(node: Node, path: string): void {
    const { value, children } = node;
    if (!isContainer(value) || isEmptyContainer(value)) {
      this.fieldTable.see(this.fieldTable.numberOf(path || "."), value, this.records);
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
