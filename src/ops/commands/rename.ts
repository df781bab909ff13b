import { Failure, UsageError } from "../../base/failure";
import { shellWord } from "../../base/wording";
import { nameOf, walkChildren } from "../../json/children";
import { JsonRecord } from "../../json/record";
import { nameText, rawTextOf } from "../../json/text";
import { endOf, isContainer, Kind, kindOf, MISSING, type Value } from "../../json/value";
import { Splicing } from "../../kernel/batch-layout";
import { Builder } from "../../kernel/builder";
import { wordAt } from "../../kernel/heap";
import type { NameIndex } from "../../kernel/name-index";
import { Tally } from "../../merging/tally";
import { namedPaths } from "../../query/conditions/evidence";
import { showValue } from "../../query/findings/finding";
import { isFormula, readFormula } from "../../query/formula/reading";
import type { Path } from "../../query/paths/path";
import { nameSearch } from "../../query/paths/steps";
import { rememberedBySpelling } from "../../query/scalars/remembered";
import type { Scope } from "../../query/scope";
import { hasWindows } from "../../query/scope";
import { unquote } from "../../query/syntax/quotes";
import { findOutsideBrackets } from "../../query/syntax/splitting";
import type { Operand } from "../arguments";
import { changesAt, obstacleAt, type PlainChange, splicingAll } from "../changing/splice-template";
import { appendPart } from "../changing/splicer";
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
  start(context) {
    const { args, scope, names, emit } = context;
    const rules = listed(args, PAIRS).map((item) => parseRule(item, scope, names));
    const [json, renamed] = [new Builder(), new JsonRecord()];
    return {
      kind: "map",
      pushAll: areApart(rules)
        ? splicingAll(
            rules.map(({ plain }) => plain),
            context,
          )
        : undefined,
      push(record) {
        const renamings = renamingsIn(record, rules);
        if (renamings.length === 0) return emit(record);
        if (mayClash(record, renamings)) refuseClashes(record, renamings);
        return emit(renamed.derive(record, writeRenamed(record, renamings, json.clear()), record.lineage));
      },
    };
  },
});

interface Rule {
  readonly path: Path;
  readonly nameFor: (record: JsonRecord, old: Value) => string;
  /** For a fixed name: false if it is sure that no member beside the one with this name has it. */
  readonly mayBeTaken?: (record: JsonRecord, old: Value) => boolean;
  /** For a fixed name and a member that the index holds: its change, and then what stands in the way of that. */
  readonly plain?: readonly PlainChange[];
}

/** Whether no two rules have the same member, or the same new name. */
function areApart(rules: readonly Rule[]): boolean {
  const slots = rules.flatMap(({ plain = [] }) => plain.map(({ slot }) => slot));
  return new Set(slots).size === slots.length;
}

interface Renaming {
  /** The address of the old name. */
  readonly old: Value;
  readonly name: string;
  readonly rule: Rule;
}

function parseRule(item: string, scope: Scope, names: NameIndex): Rule {
  const equals = findOutsideBrackets(item, (at) => item[at] === "=");
  const [old, text] = [item.slice(0, Math.max(equals, 0)).trim(), item.slice(equals + 1).trim()];
  if (old === "" || text === "")
    throw new UsageError(`rename needs OLD=NEW, not ${item}`, "for example: rename name=user");
  const path = editable(scope.path(old));
  if (path.steps.length === 0) throw new UsageError("the record itself has no name", "name a member of it");
  if (isFormula(text) || text.includes("%key")) return { path, nameFor: computedName(text, scope) };
  const name = unquote(text.replace(/^\[(.*)\]$/s, "$1")) ?? text;
  if (name === text && /[^.]\.[^.]/.test(name)) noteNothingMoves(old, name, scope);
  // Beside a member that the index holds, it can hold the rival too.
  const slots = path.slotsInObjects;
  const rival = slots && !names.isFull ? names.slotFor([...slots.names.slice(0, -1), name]) : undefined;
  const plain = rival === undefined ? undefined : changesAt(path, Splicing.Rename, name)?.concat(obstacleAt(rival));
  return { path, nameFor: () => name, mayBeTaken: rivalTest(path, name, rival), plain };
}

/** Where the rival's slot cannot tell, the name is looked for at any depth. */
function rivalTest({ slotsInObjects: slots }: Path, name: string, rival: number | undefined): Rule["mayBeTaken"] {
  const search = nameSearch(name, [{ matches: (other) => nameText(other) === name }]);
  const isAnywhere = ({ start }: JsonRecord) => !search || search(start).values.length > 0;
  if (!slots || rival === undefined) return isAnywhere;
  return (record, old) => {
    const indexed = record.row && wordAt(record.row + slots.nested);
    const isIndexed = indexed > old && nameOf(indexed) === old;
    return isIndexed ? wordAt(record.row + rival) !== MISSING : isAnywhere(record);
  };
}

function noteNothingMoves(old: string, name: string, scope: Scope): void {
  const finding = {
    text: `rename moves nothing, so ${old} stays where it is, under the one name "${name}"`,
    hint: [
      `to move it, write: set ${shellWord(name)} -e ${shellWord(old)} then omit ${shellWord(old)}`,
      `for a name with a dot, write ${shellWord(`${old}=[${JSON.stringify(name)}]`)}`,
    ],
    isNote: true,
  };
  scope.watchChosen({ clues: new Tally(), finding: () => finding });
}

function computedName(text: string, scope: Scope): Rule["nameFor"] {
  // A selector would take a mistake in the formula for a field's name.
  readFormula(text);
  const formula = scope.selector(`(${text})`, ({ syntax }) => syntax.meta !== "key");
  if (!formula.isSingle) throw new UsageError(`${text} can give several names`, "a member has one");
  const member = new JsonRecord();
  let current = member;
  const compute = (old: Value) => {
    Object.assign(member, current).key = old;
    const name = formula.get(member);
    if (kindOf(name) === Kind.String || kindOf(name) === Kind.Number) return rawTextOf(name);
    throw new Failure(`${text} gives ${showValue(name)} as the name for ${nameText(old)}`, { place: current.place });
  };
  const readsOnlyKey = !hasWindows(scope) && namedPaths(formula).every(({ path }) => path.syntax.meta === "key");
  const nameFor = readsOnlyKey ? rememberedBySpelling(compute) : compute;
  return (record, old) => {
    current = record;
    return nameFor(old);
  };
}

/** In the order of the record. Of several rules for one member, the first that changes its name counts. */
function renamingsIn(record: JsonRecord, rules: readonly Rule[]): Renaming[] {
  const renamings: Renaming[] = [];
  const renamed = rules.length > 1 ? new Set<Value>() : undefined;
  for (const rule of rules) {
    const { path } = rule;
    const places: Value[] = [];
    path.addOccurrences(record, places);
    for (const place of places) {
      const old = place === record.start ? MISSING : nameOf(place);
      if (old === MISSING && path.isSingle) {
        throw new Failure(`${path.text} is an element of an array, so it has no name`, { place: record.place });
      }
      if (old === MISSING || renamed?.has(old)) continue;
      const name = rule.nameFor(record, old);
      if (name === nameText(old)) continue;
      renamings.push({ old, name, rule });
      renamed?.add(old);
    }
  }
  return renamings.length > 1 ? renamings.sort((left, right) => left.old - right.old) : renamings;
}

/** The names change all at once, so two can be swapped. */
function writeRenamed(record: JsonRecord, renamings: readonly Renaming[], json: Builder): Builder {
  let copied = record.start;
  for (const { old, name } of renamings) {
    appendPart(json, record, copied, old).string(name);
    copied = endOf(old);
  }
  return appendPart(json, record, copied, record.end);
}

/** New names that all differ and are free spare it the walk. */
function mayClash(record: JsonRecord, renamings: readonly Renaming[]): boolean {
  if (renamings.length > 1 && new Set(renamings.map(({ name }) => name)).size < renamings.length) return true;
  return renamings.some(({ rule, old }) => rule.mayBeTaken?.(record, old) ?? true);
}

function refuseClashes(record: JsonRecord, renamings: readonly Renaming[]): void {
  let done = 0;
  const visit = (container: Value): number => {
    const [olds, news]: string[][] = [[], []];
    let hasChanged = false;
    const end = walkChildren(container, (name, child) => {
      if (name !== MISSING) {
        const isRenamed = done < renamings.length && renamings[done].old === name;
        olds.push(nameText(name));
        news.push(isRenamed ? renamings[done++].name : olds[olds.length - 1]);
        hasChanged ||= isRenamed;
      }
      return done < renamings.length && isContainer(child) ? visit(child) : 0;
    });
    if (hasChanged && new Set(news).size < news.length) refuseTakenName(record, olds, news);
    return end;
  };
  visit(record.start);
}

/** Members that had one name before may have one name afterwards. */
function refuseTakenName(record: JsonRecord, olds: readonly string[], news: readonly string[]): void {
  const owners = new Map<string, string>();
  for (const [position, old] of olds.entries()) {
    const now = news[position];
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
