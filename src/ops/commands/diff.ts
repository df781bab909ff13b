import { Flow } from "../../base/flow";
import { Predicate } from "../../query/conditions/predicate";
import type { Scope } from "../../query/scope";
import { splitList } from "../../query/syntax/splitting";
import { defineCommand } from "../command";
import { editable, QUIET } from "../operands";
import { Comparison } from "../pairing/comparison";
import { OldRecords } from "../pairing/old-records";
import { PairingKey } from "../pairing/pairing-key";

export const diff = defineCommand({
  name: "diff",
  summary: "List what changed from another file to the input",
  details:
    "Each change is a record with change, key, path, old and new. Key order and number spelling do not count. " +
    "The status is 1 if anything differs. --at and the conditions apply to both sides.",
  examples: [
    "jsontool diff users.json --by id users-today.json",
    "jsontool diff users.json --by id --ignore age,tags users-today.json",
  ],
  operands: [{ name: "OLD", help: "the file to compare the input with", isInput: true }],
  flags: [
    { name: "by", value: "KEYS", help: "pair the records by these keys, and not by position" },
    { name: "ignore", value: "PATHS", help: "do not compare these paths" },
    QUIET,
  ],
  memory: "records",
  gives: "changes",
  start({ args, scope, predicate, emit, createShelf, inputFacts }) {
    const keys = args.values("by").flatMap(splitList);
    const pairingIn = (side: Scope, isUntyped: boolean) =>
      keys.length === 0
        ? undefined
        : new PairingKey(
            keys.map((text) => side.selector(text)),
            isUntyped,
          );
    const old = scope.digest({ name: args.operand("OLD"), isCounterpart: true }, "diff", (oldScope, isUntyped) => {
      const chooser = new Predicate(predicate.specs, oldScope, "some", args.has("any"));
      return new OldRecords(
        createShelf(),
        pairingIn(oldScope, isUntyped),
        (record) => !chooser.isGiven || chooser.passes(record),
      );
    });
    const pairing = pairingIn(scope, old.pairing?.isUntyped ?? false);
    const ignored = args
      .values("ignore")
      .flatMap(splitList)
      .map((text) => editable(scope.optionalPath(text)));
    const comparison = new Comparison(old, pairing, ignored, args.has(QUIET.name) ? () => Flow.More : emit);
    return {
      kind: "sequence",
      columns: { order: ["change", "key", "path", "old", "new"], carriesOn: true },
      appendKey: (record, key) => pairing?.append(key, record),
      push: (record, key) => comparison.add(record, key),
      result: () => ({ kind: "records", isFalse: comparison.finish(inputFacts().isLoneRecord) }),
    };
  },
});
