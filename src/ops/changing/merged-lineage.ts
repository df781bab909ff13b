import { childrenOf, membersOf } from "../../json/children";
import { type Lineage, NEW, Tracer } from "../../json/lineage";
import { nameText } from "../../json/name-text";
import type { JsonRecord } from "../../json/record";
import { Kind, kindOf, type Value } from "../../json/value";

/** During an edit, the lineage of a deep merge. Each member is that of the last record which has it. */
export class MergedLineage {
  private lineage = NEW;
  private readonly members = new Map<string, MergedLineage>();

  add({ start, end, lineage }: JsonRecord): void {
    if (lineage) this.merge(start, new Tracer(start, end, lineage));
  }

  /** `merged` is the result of merging the same records. */
  of(merged: Value): Lineage {
    if (this.members.size === 0) return this.lineage;
    const names = childrenOf(merged);
    const children: Lineage[] = [];
    for (let pair = 0; pair < names.length; pair += 2) {
      children.push(this.members.get(nameText(names[pair]))?.of(names[pair + 1]) ?? NEW);
    }
    return { item: this.lineage.item, value: this.lineage.value, children };
  }

  private merge(value: Value, tracer: Tracer): void {
    this.lineage = tracer.of(value);
    if (kindOf(value) !== Kind.Object) {
      this.members.clear();
      return;
    }
    for (const [name, child] of membersOf(value)) {
      const member = this.members.get(name) ?? new MergedLineage();
      this.members.set(name, member);
      member.merge(child, tracer);
    }
  }
}
