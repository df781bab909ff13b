import { Failure } from "../../base/failure";
import { someChild } from "../../json/children";
import { endOf, Kind, kindOf, MISSING, type Value } from "../../json/value";
import { Ascii } from "../../kernel/ascii";
import { Builder } from "../../kernel/builder";
import { showValue } from "../../query/findings/finding";
import { appendIdentity } from "../../query/keys/identity";
import type { Path } from "../../query/paths/path";
import type { Operand } from "../arguments";
import type { Put } from "../changing/assigner";
import { FILLING, fillRecords, VALUE_FLAGS } from "../changing/filling";
import { defineCommand } from "../command";
import { listed, PROP } from "../operands";

const PATH: Operand = { name: "PATH", help: "the path of an array", or: ["prop"] };

export const push = defineCommand({
  name: "push",
  summary: "Append a value to an array in each record",
  details: "The array is created if it is missing. Records that fail the conditions are written unchanged.",
  examples: ["jsontool push tags new -w name=Bob users.json", "jsontool push tags dev --if-absent users.json"],
  operands: [PATH, FILLING],
  flags: [PROP, ...VALUE_FLAGS, { name: "if-absent", help: "append only what the array does not hold yet" }],
  memory: "constant",
  changesRecords: true,
  conditions: "own",
  start(context) {
    // `tags[]` can only mean the array here.
    const paths = listed(context.args, PATH).map((text) => text.replace(/\[\]$/, "") || ".");
    const ifAbsent = context.args.has("if-absent");
    return fillRecords(context, paths, { creates: true, replaces: false, putAt: (path) => appending(path, ifAbsent) });
  },
});

function appending(path: Path | undefined, ifAbsent: boolean): Put {
  const [wanted, found] = [new Builder(), new Builder()];
  const holds = (array: Value, value: Value) => {
    appendIdentity(wanted.clear(), value);
    return someChild(array, (element) => appendIdentity(found.clear(), element).view().equals(wanted.view()));
  };
  return (json, value, old, record) => {
    if (old === MISSING) json.byte(Ascii.OpenBracket).value(value).byte(Ascii.CloseBracket);
    else if (kindOf(old) !== Kind.Array) {
      throw new Failure(`push needs an array at ${path?.text}, and found ${showValue(old)}`, {
        place: record.place,
        hint: "to replace the value, use set",
      });
    } else if (ifAbsent && holds(old, value)) json.value(old);
    else
      json
        .compact(old, endOf(old) - 1)
        .separate()
        .value(value)
        .byte(Ascii.CloseBracket);
  };
}
