import { UsageError } from "../../base/failure";
import { Flow } from "../../base/flow";
import { counted } from "../../base/wording";
import { JsonRecord } from "../../json/record";
import { Kind, kindOf, MISSING, type Value } from "../../json/value";
import { TypeSlips } from "../../query/findings/type-slips";
import { Combinations } from "../../query/paths/combinations";
import { findOutsideBrackets, splitList } from "../../query/syntax/splitting";
import type { Arguments } from "../arguments";
import { defineCommand } from "../command";
import { JoinTable } from "../pairing/join-table";
import { Joiner } from "../pairing/joiner";

export const join = defineCommand({
  name: "join",
  summary: "Add to each record the members of its match in another file",
  details:
    "Keys match as group keys do, and null and missing match nothing. A record is copied for each of its matches, " +
    "and passes unchanged if it has none. A name that it has already keeps its value.",
  examples: [
    "jsontool join users.json --on user=id then pick id,name,total orders.ndjson",
    "jsontool join users.json --on user=id --inner --as buyer orders.ndjson",
  ],
  operands: [{ name: "FILE", help: "the file to look the keys up in", isInput: true }],
  flags: [
    { name: "on", value: "KEYS", help: "the keys: id, or user=id for this side's and FILE's" },
    { name: "inner", help: "drop the records that have no match" },
    { name: "as", value: "NAME", help: "add the match whole, under this name" },
    { name: "other-at", value: "PATH", help: "take FILE's records from the array or object at PATH" },
  ],
  memory: "records",
  start({ args, scope, emit, createShelf }) {
    const [file, as, isInner, keys] = [args.operand("FILE"), args.value("as"), args.has("inner"), keysOf(args)];
    const theirs = keys.map((key) => key.theirs);
    const table = scope.digest(
      { name: file, at: args.value("other-at") },
      JSON.stringify(["join", theirs, as !== undefined]),
      (theirScope) =>
        new JoinTable(
          theirs.map((text) => theirScope.selector(text)),
          as !== undefined,
          createShelf(),
        ),
    );
    const selectors = keys.map(({ own }) => scope.selector(own));
    const [combinations, joiner] = [new Combinations(selectors), new Joiner(table, as, scope)];
    const unmatched = scope.misfits((count, example) => ({
      text: `${counted(count, "record")} had no match in ${file}, such as ${example}`,
      hint: "such records pass unchanged; to drop them, add --inner",
      isNote: true,
    }));
    const notObjects = scope.misfits((count, example) => ({
      text: `join can add members only to objects, so ${counted(count, "record")} passed unchanged, such as ${example}`,
      hint: "make objects of them first, as in: pick id=. then join",
    }));
    const slips = new TypeSlips(scope, (values) => table.forEachMatch(values, () => true), {
      text: `no record has a match in ${file}`,
      hint: "to compare them as numbers, put toNumber( ) around both keys",
    });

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
      if (kindOf(current.start) !== Kind.Object) return true;
      flow = emit(joiner.join(current, entry));
      return flow === Flow.Enough;
    };
    const lookUp = (values: readonly Value[]) => {
      firstKey ||= values[0];
      const isStopped = table.forEachMatch(values, give);
      if (matches > 0) slips.addMatch();
      else if (slips.isLooking) slips.addMiss(values, current);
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
      else if (isInner) {
        dropped++;
        return Flow.More;
      } else unmatched.add(record, firstKey);
      return emit(record);
    };
    // To drop some records is the job of --inner, but to drop all is probably a mistake.
    const sideEffects = isInner ? () => (hasMatched ? 0 : dropped) : undefined;
    return { kind: "map", sideEffects, prepare: async () => joiner.prepare(), push };
  },
});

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
