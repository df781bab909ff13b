import { Failure, UsageError } from "../../base/failure";
import { nameOf, walkChildren } from "../../json/children";
import { JsonRecord } from "../../json/record";
import { nameText, rawTextOf } from "../../json/text";
import { endOf, isContainer, Kind, kindOf, MISSING, type Value } from "../../json/value";
import { Builder } from "../../kernel/builder";
import { showValue } from "../../query/findings/finding";
import { isFormula, readFormula } from "../../query/formula/reading";
import type { Path } from "../../query/paths/path";
import type { Scope } from "../../query/scope";
import { unquote } from "../../query/syntax/quotes";
import { findOutsideBrackets } from "../../query/syntax/splitting";
import type { Operand } from "../arguments";
import { defineCommand } from "../command";
import { editable, listed, PROP } from "../operands";

const PAIRS: Operand = {
  name: "OLD=NEW",
  help: "a path and its new name; several are separated by commas",
  or: ["prop"],
};

export const rename = defineCommand({
  name: "rename",
  summary: "Give members new names, keeping their places",
  details: "NEW is one name, or a formula in which %key is the old name. A name that is taken is an error.",
  examples: ["jsontool rename name=user,email=mail users.json", "jsontool rename '*=toUpper(%key)' users.json"],
  operands: [PAIRS],
  flags: [PROP],
  memory: "constant",
  changesRecords: true,
  start({ args, scope, emit }) {
    const rules = listed(args, PAIRS).map((item) => parseRule(item, scope));
    const renamer = new Renamer();
    return {
      kind: "map",
      push(record) {
        const newNames = new Map<Value, string>();
        for (const rule of rules) addNewNames(rule, record, newNames);
        return emit(renamer.rename(record, newNames));
      },
    };
  },
});

interface Rule {
  readonly path: Path;
  readonly nameFor: (record: JsonRecord, old: Value) => string;
}

function parseRule(item: string, scope: Scope): Rule {
  const equals = findOutsideBrackets(item, (at) => item[at] === "=");
  const [old, text] = [item.slice(0, Math.max(equals, 0)).trim(), item.slice(equals + 1).trim()];
  if (old === "" || text === "")
    throw new UsageError(`rename needs OLD=NEW, not ${item}`, "for example: rename name=user");
  const path = editable(scope.path(old));
  if (path.steps.length === 0) throw new UsageError("the record itself has no name", "name a member of it");
  if (isFormula(text) || text.includes("%key")) return { path, nameFor: computedName(text, scope) };
  const name = unquote(text.replace(/^\[(.*)\]$/s, "$1")) ?? text;
  return { path, nameFor: () => name };
}

function computedName(text: string, scope: Scope): Rule["nameFor"] {
  // A selector would take a mistake in the formula for a field's name.
  readFormula(text);
  const formula = scope.selector(`(${text})`, ({ syntax }) => syntax.meta !== "key");
  if (!formula.isSingle) throw new UsageError(`${text} can give several names`, "a member has one");
  const member = new JsonRecord();
  return (record, old) => {
    Object.assign(member, record).key = old;
    const name = formula.get(member);
    if (kindOf(name) === Kind.String || kindOf(name) === Kind.Number) return rawTextOf(name);
    throw new Failure(`${text} gives ${showValue(name)} as the name for ${nameText(old)}`, { place: record.place });
  };
}

function addNewNames({ path, nameFor }: Rule, record: JsonRecord, newNames: Map<Value, string>): void {
  const places: Value[] = [];
  path.addOccurrences(record, places);
  for (const place of places) {
    const old = place === record.start ? MISSING : nameOf(place);
    if (old === MISSING && path.isSingle) {
      throw new Failure(`${path.text} is an element of an array, so it has no name`, { place: record.place });
    }
    if (old === MISSING || newNames.has(old)) continue;
    const name = nameFor(record, old);
    if (name !== nameText(old)) newNames.set(old, name);
  }
}

/** Makes copies of records in which members have other names. A copy lasts until the next one is made. */
class Renamer {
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
