import { UsageError } from "../../base/failure";
import type { Path } from "../../query/paths/path";
import { findOutsideBrackets, unquote } from "../../query/paths/syntax";
import type { Scope } from "../../query/scope";
import { Builder } from "../../scan/builder";
import { membersOf } from "../../scan/children";
import { JsonRecord } from "../../scan/record";
import { Kind, kindOf, MISSING, type Value } from "../../scan/value";
import { defineCommand } from "../command";
import { listed, PATHS, PROP } from "../support/operands";
import { Picked } from "../support/picked";

export const pick = defineCommand({
  name: "pick",
  summary: "Keep only some paths of each record",
  details: "new=path gives a value a new name, and . stands for every field.",
  examples: ["jsontool pick name,age users.json", "jsontool pick time,status=req.status,ms -o table app.log"],
  operands: [PATHS],
  flags: [PROP],
  memory: "constant",
  start({ args, scope, emit }) {
    const items = listed(args, PATHS);
    if (items.every((item) => item === ".")) return { push: emit };
    const pickers = items.map((item) => pickerFor(item, scope));
    const [json, view] = [new Builder(), new JsonRecord()];
    return {
      push(record) {
        const picked = new Picked(record.start);
        for (const picker of pickers) picker(record, picked);
        picked.write(json.clear());
        return emit(view.derive(record, json));
      },
    };
  },
});

type Picker = (record: JsonRecord, picked: Picked) => void;

function pickerFor(item: string, scope: Scope): Picker {
  const equals = findOutsideBrackets(item, (at) => item[at] === "=");
  if (equals === 0) throw new UsageError(`${item} has no new name`, "write it as new=path");
  const path = scope.path(item.slice(equals + 1).trim());
  if (equals !== -1) {
    const name = item.slice(0, equals).trim();
    return adding(unquote(name.replace(/^\[(.*)\]$/s, "$1")) ?? name, path, true);
  }
  if (path.syntax.meta) return adding(item.slice(1), path, false);
  if (path.steps.length === 0) return keepEverything;

  const addComputed = adding(item, path, false);
  return (record, picked) => {
    const isInRecord = (value: Value) => value >= record.start && value < record.end;
    for (const value of path.isSingle ? [path.get(record)] : path.all(record)) {
      if (isInRecord(value)) picked.keep(value, path.knownAncestors(record, value), !path.isSingle);
      else if (value !== MISSING) return addComputed(record, picked);
    }
  };
}

function adding(name: string, path: Path, replaces: boolean): Picker {
  return (record, picked) => {
    const content = path.isSingle ? path.get(record) : path.all(record).filter((value) => value !== MISSING);
    if (typeof content === "number" ? content !== MISSING : content.length > 0) picked.add(name, content, replaces);
  };
}

function keepEverything({ start }: JsonRecord, picked: Picked): void {
  if (kindOf(start) !== Kind.Object) picked.add("value", start, false);
  else for (const value of membersOf(start).values()) picked.keep(value, []);
}
