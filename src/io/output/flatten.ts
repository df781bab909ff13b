import { isEmptyContainer, membersOf } from "../../json/children";
import { Kind, kindOf, type Value } from "../../json/value";

/** A record's values by column: nested objects give dotted names, and a record that is no object gives `value`. */
export function flatten(record: Value): Map<string, Value> {
  const cells = new Map<string, Value>();
  const addMembers = (object: Value, prefix: string) => {
    for (const [name, value] of membersOf(object)) {
      let column = prefix + name;
      if (kindOf(value) === Kind.Object && !isEmptyContainer(value)) addMembers(value, `${column}.`);
      else {
        while (cells.has(column)) column += "_";
        cells.set(column, value);
      }
    }
  };
  if (kindOf(record) === Kind.Object) addMembers(record, "");
  else cells.set("value", record);
  return cells;
}
