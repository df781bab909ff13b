import { Failure } from "../../base/failure";
import { walkChildren } from "../../json/children";
import { nameText } from "../../json/name-text";
import { JsonRecord } from "../../json/record";
import { endOf, isContainer, MISSING, type Value } from "../../json/value";
import { Builder } from "../../kernel/builder";

/** Makes copies of records in which members have other names. A copy lasts until the next one is made. */
export class Renamer {
  private readonly json = new Builder();
  private readonly view = new JsonRecord();

  /** `newNames` has the addresses of the old names. They change all at once, so two can be swapped. */
  rename(record: JsonRecord, newNames: ReadonlyMap<Value, string>): JsonRecord {
    if (newNames.size === 0) return record;
    const json = this.json.clear();
    let copied = record.start;
    let left = newNames.size;
    const visit = (container: Value): number => {
      const names: Value[] = [];
      let hasChanged = false;
      const end = walkChildren(container, (name, child) => {
        const newName = newNames.get(name);
        if (name !== MISSING) names.push(name);
        if (newName !== undefined) {
          json.compact(copied, name).string(newName);
          copied = endOf(name);
          hasChanged = true;
          left--;
        }
        return left > 0 && isContainer(child) ? visit(child) : 0;
      });
      if (hasChanged) refuseClashes(record, names, newNames);
      return end;
    };
    visit(record.start);
    return this.view.derive(record, json.compact(copied, record.end), record.lineage);
  }
}

/** Members that had one name before may have one name afterwards. */
function refuseClashes(record: JsonRecord, names: readonly Value[], newNames: ReadonlyMap<Value, string>): void {
  const owners = new Map<string, string>();
  for (const name of names) {
    const old = nameText(name);
    const now = newNames.get(name) ?? old;
    const rival = owners.get(now) ?? old;
    if (rival !== old) {
      throw new Failure(`cannot rename ${now === old ? rival : old} to ${now}, because that name is taken`, {
        place: record.place,
        hint: "to replace the other member, remove it first with omit",
      });
    }
    owners.set(now, old);
  }
}
