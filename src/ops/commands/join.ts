import { UsageError } from "../../base/failure";
import { Flow } from "../../base/flow";
import { counted } from "../../base/wording";
import { childrenOf, membersOf } from "../../json/children";
import { JsonRecord } from "../../json/record";
import { nameText } from "../../json/text";
import { endOf, Kind, kindOf, MISSING, type Value } from "../../json/value";
import { Ascii } from "../../kernel/ascii";
import { Builder } from "../../kernel/builder";
import { bytes } from "../../kernel/heap";
import { Trait } from "../../kernel/layout";
import { FirstTime } from "../../merging/tally";
import { TypeMismatches } from "../../query/findings/type-mismatches";
import { isEmptyCells } from "../../query/keys/group-key";
import { Combinations } from "../../query/paths/combinations";
import type { Path } from "../../query/paths/path";
import type { Selector } from "../../query/paths/selector";
import type { Scope } from "../../query/scope";
import { memberPath } from "../../query/syntax/path";
import { findOutsideBrackets, splitList } from "../../query/syntax/splitting";
import type { Receiver } from "../../results/result";
import { NumberList } from "../../tables/number-list";
import type { Arguments } from "../arguments";
import type { Context } from "../command";
import { defineCommand } from "../command";
import { JoinTable } from "../joining/join-table";
import { standingAlone, WholeRecords } from "../joining/unmatched";

export const join = defineCommand({
  name: "join",
  summary: "Add to each record the members of its match in another file",
  details:
    'The key 1 matches "1". Null, missing and empty cells match nothing. A record is copied for each match, ' +
    "and passes unchanged if it has none. If both have a member, the record's own value is kept.",
  examples: [
    "jsontool join users.json --on user=id then pick id,name,total orders.ndjson",
    "jsontool join users.json --on user=id --inner --as buyer orders.ndjson",
  ],
  operands: [{ name: "FILE", help: "the file to look the keys up in", isInput: true }],
  flags: [
    { name: "on", value: "KEYS", help: "the keys: id, or user=id for this side's and FILE's" },
    { name: "inner", help: "drop the records that have no match" },
    { name: "left", help: "keep the records that have no match, as by default, and give no note about them" },
    { name: "outer", alias: "full", help: "as --left, and then give FILE's records that matched nothing" },
    { name: "as", value: "NAME", help: "add the match whole, under this name, which may be that of the key" },
    { name: "other-at", value: "PATH", help: "take FILE's records from the array or object at PATH" },
  ],
  memory: "records",
  start(context) {
    const { args, scope, emit } = context;
    const [file, as, keys, kind] = [args.operand("FILE"), args.value("as"), keysOf(args), kindOfJoin(context)];
    const table = tableOf(
      context,
      keys.map(({ theirs }) => theirs),
      kind === "outer",
    );
    const selectors = keys.map(({ own }) => scope.selector(own));
    const [combinations, joiner] = [
      new Combinations(selectors),
      new Joiner(
        table,
        as,
        scope,
        selectors.find(({ memberName }) => as !== undefined && memberName === as),
      ),
    ];
    const unmatched = scope.occurrences((count, example) => ({
      text: `${counted(count, "record")} had no match in ${file}, such as ${example}`,
      hint: "such records pass unchanged; to drop them, add --inner; if that is meant, add --left",
      isNote: true,
    }));
    const notObjects = scope.occurrences((count, example) => ({
      text: `join can add members only to objects, so ${counted(count, "record")} passed unchanged, such as ${example}`,
      hint: "make objects of them first, as in: pick id=. then join",
    }));
    const mismatches = new TypeMismatches(scope, (values) => table.forEachMatch(values, () => true), {
      text: `no record has a match in ${file}`,
      hint: "to compare them as numbers, put toNumber( ) around both keys",
    });

    /** For an outer join, 1 for each entry of the table that has been a match. */
    const matched = kind === "outer" ? new NumberList() : undefined;
    let dropped = 0;
    let hasMatched = false;
    let current = new JsonRecord();
    let firstKey = MISSING;
    let matches = 0;
    let flow = Flow.More;
    // Several of a record's keys may lead to the same match.
    const given = combinations.isSingle ? undefined : new Set<number>();
    const give = (entry: number) => {
      if (given?.has(entry)) return false;
      given?.add(entry);
      matches++;
      matched?.extend(entry + 1);
      if (matched) matched.items[entry] = 1;
      if (kindOf(current.start) !== Kind.Object) return true;
      flow = emit(joiner.join(current, entry));
      return flow === Flow.Enough;
    };
    const lookUp = (values: readonly Value[]) => {
      firstKey ||= values[0];
      if (isEmptyCells(values, current)) return false;
      const isStopped = table.forEachMatch(values, give);
      if (matches > 0) mismatches.addMatch();
      else if (mismatches.isLooking) mismatches.addMiss(values, current);
      return isStopped;
    };
    const push = (record: JsonRecord) => {
      current = record;
      firstKey = MISSING;
      matches = 0;
      given?.clear();
      combinations.visit(record, lookUp);
      hasMatched ||= matches > 0;
      if (matches > 0 && kindOf(record.start) === Kind.Object) return flow;
      if (matches > 0) notObjects.add(record, record.start);
      else if (kind === "inner") {
        dropped++;
        return Flow.More;
      } else if (!kind) unmatched.add(record, firstKey);
      return emit(record);
    };
    const prepare = async () => joiner.prepare();
    if (matched) {
      const isMatched = (entry: number) => entry < matched.length && matched.items[entry] === 1;
      const passTo = (receiver: Receiver) =>
        table.wholeRecords?.eachUnmatched(isMatched, standingAlone(selectors, table.selectors, as, receiver.push));
      return { kind: "sequence", prepare, push, result: () => ({ kind: "records", passTo }) };
    }
    // To drop some records is the job of --inner, but to drop all is probably a mistake.
    const sideEffects = kind === "inner" ? () => (hasMatched ? 0 : dropped) : undefined;
    return { kind: "map", sideEffects, prepare, push };
  },
});

function kindOfJoin({ args, givesState }: Context): string | undefined {
  const [kind, other] = ["inner", "left", "outer"].filter((name) => args.has(name));
  if (other) throw new UsageError(`--${kind} and --${other} do not go together`, "choose one kind of join");
  if (kind === "outer" && givesState)
    throw new UsageError("--outer and --partial do not go together", "a part cannot tell what the others have matched");
  return kind;
}

function tableOf({ args, scope, createRecordList }: Context, keys: readonly string[], isOuter: boolean): JoinTable {
  const addsWhole = args.has("as");
  return scope.digest(
    { name: args.operand("FILE"), at: args.value("other-at") },
    JSON.stringify(["join", keys, addsWhole, isOuter]),
    (theirScope) =>
      new JoinTable(
        keys.map((text) => theirScope.selector(text)),
        addsWhole,
        scope.ignoreCase,
        createRecordList(),
        isOuter ? new WholeRecords(createRecordList()) : undefined,
      ),
  );
}

function keysOf(args: Arguments): { own: string; theirs: string }[] {
  if (!args.has("on")) {
    throw new UsageError("join needs --on KEYS", "write --on id, or --on user=id if FILE has another name for it");
  }
  return args
    .values("on")
    .flatMap(splitList)
    .map((text) => {
      const equals = findOutsideBrackets(text, (at) => text[at] === "=");
      if (equals === -1) return { own: text, theirs: text };
      return { own: text.slice(0, equals).trim(), theirs: text.slice(equals + 1).trim() };
    });
}

/** Makes copies of objects with what a match adds to them. A copy lasts until the next one is made. */
class Joiner {
  /** A path for each name that a match can add. Undefined if those are not known. */
  private addable: Path[] | undefined;
  /** With --as, what goes before the match. */
  private readonly opening: Builder | undefined;
  private readonly clashes = new FirstTime();
  private clash = "";
  private readonly json = new Builder();
  private readonly match = new Builder();
  private readonly view = new JsonRecord();

  constructor(
    private readonly table: JoinTable,
    private readonly as: string | undefined,
    private readonly scope: Scope,
    /** The key that --as names, whose place the match takes. */
    private readonly replaced: Selector | undefined,
  ) {
    this.opening = as === undefined ? undefined : new Builder().name(as);
    const hint = `to add the whole match under ${as === undefined ? "a name of its own" : "another name"}, add --as NAME`;
    scope.watchChosen({
      clues: this.clashes,
      finding: () => (this.clashes.count === 0 ? undefined : { text: this.clash, hint, isNote: true }),
    });
  }

  /** Has the kernel look out for the names that could clash. It must be called before the main input is read. */
  prepare(): void {
    const names = this.as === undefined ? this.table.memberNames : [this.as];
    this.addable = names?.map((name) => this.scope.optionalPath(memberPath([name])));
  }

  join(record: JsonRecord, entry: number): JsonRecord {
    const { json, match, opening } = this;
    const key = this.replaced?.get(record) ?? MISSING;
    if (record.contains(key)) {
      this.table.appendTo(json.clear().compact(record.start, key), entry).compact(endOf(key), record.end);
      return this.view.derive(record, json);
    }
    if (opening) this.table.appendTo(match.clear().byte(Ascii.OpenBrace).append(opening), entry).byte(Ascii.CloseBrace);
    else this.table.appendTo(match.clear(), entry);
    if (kindOf(match.start) !== Kind.Object || bytes[match.start + 1] === Ascii.CloseBrace) return record;

    if (record.traits & Trait.Spaced) json.clear().compact(record.start, record.end - 1);
    else json.clear().copy(record.start, record.end - 1);
    if (this.mayClash(record)) this.addNewMembers(record);
    else json.separate().copy(match.start + 1, match.end);
    return this.view.derive(record, json);
  }

  private mayClash(record: JsonRecord): boolean {
    const { addable } = this;
    if (!addable || record.row === 0) return true;
    for (let index = 0; index < addable.length; index++) if (addable[index].get(record) !== MISSING) return true;
    return false;
  }

  private addNewMembers(record: JsonRecord): void {
    const [own, added] = [membersOf(record.start), childrenOf(this.match.start)];
    for (let pair = 0; pair < added.length; pair += 2) {
      const name = nameText(added[pair]);
      if (!own.has(name)) this.json.separate().copy(added[pair], endOf(added[pair + 1]));
      else if (this.clashes.add()) this.clash = `the record at ${record.place} has ${name} already, and keeps its own`;
    }
    this.json.byte(Ascii.CloseBrace);
  }
}
