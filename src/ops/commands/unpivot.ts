import { Flow } from "../../base/flow";
import { counted } from "../../base/wording";
import { membersOf, nameOf } from "../../json/children";
import { JsonRecord } from "../../json/record";
import type { Value } from "../../json/value";
import { endOf, Kind, kindOf } from "../../json/value";
import { Ascii } from "../../kernel/ascii";
import { Builder } from "../../kernel/builder";
import type { Operand } from "../arguments";
import { appendPart, occurrencesOf } from "../changing/splicer";
import { defineCommand } from "../command";
import { editable, listed, PROP } from "../operands";

const KEPT: Operand = { name: "KEPT", help: "the members that every row keeps, separated by commas", or: ["prop"] };

const ADDED = ["name", "value"];

export const unpivot = defineCommand({
  name: "unpivot",
  summary: "Turn columns into rows: one for each member that is not in KEPT",
  details:
    "Each row has the KEPT members, plus name and value. A kept member with one of those names gets a trailing _.",
  examples: ["jsontool pick id,age,role then unpivot id users.json"],
  operands: [KEPT],
  flags: [PROP],
  memory: "constant",
  replacesRecords: true,
  start({ args, scope, emit }) {
    const paths = listed(args, KEPT).map((text) => editable(scope.path(text)));
    const notObjects = scope.occurrences((count, example) => ({
      text: `only an object has members, so unpivot left out ${counted(count, "record")}, such as ${example}`,
    }));
    const [opening, json, view] = [new Builder(), new Builder(), new JsonRecord()];
    const beforeValue = new Builder().byte(Ascii.Comma).name("value");

    const push = (record: JsonRecord): Flow => {
      if (kindOf(record.start) !== Kind.Object) {
        notObjects.add(record, record.start);
        return Flow.More;
      }
      const members = membersOf(record.start);
      const places = occurrencesOf(paths, record);
      const others: Value[] = [];
      opening.clear().byte(Ascii.OpenBrace);
      for (const [name, value] of members) {
        const end = endOf(value);
        if (places.some((place) => place >= value && place < end))
          opening.separate().name(freeName(name, members)).value(value);
        else others.push(value);
      }
      opening.separate().name("name");
      for (const value of others) {
        const name = nameOf(value);
        json.clear().append(opening).copy(name, endOf(name)).append(beforeValue);
        appendPart(json, record, value, endOf(value)).byte(Ascii.CloseBrace);
        if (emit(view.derive(record, json)) === Flow.Enough) return Flow.Enough;
      }
      return Flow.More;
    };
    return { kind: "map", columns: { order: [] }, push };
  },
});

function freeName(name: string, members: ReadonlyMap<string, Value>): string {
  if (!ADDED.includes(name)) return name;
  let free = `${name}_`;
  while (members.has(free)) free += "_";
  return free;
}
