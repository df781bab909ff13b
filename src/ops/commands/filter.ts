import { Flow } from "../../base/flow";
import { requireInteger } from "../../base/units";
import type { Arguments } from "../arguments";
import { choosing, RULES_CONDITION, withRules } from "../checks/quarantine";
import { type Context, defineCommand, type Sequencer } from "../command";
import { Lookback } from "../lookback";

export const filter = defineCommand({
  name: "filter",
  summary: "Keep the records that pass",
  examples: [
    "jsontool filter -w level=error,warn app.log",
    "jsontool filter -w 'age>=18' -p active users.json",
    "jsontool filter -w level=error -B 2 -o log app.log",
  ],
  flags: [
    { name: "context", short: "C", value: "N", help: "also keep the N records before and after each that passes" },
    { name: "after-context", short: "A", value: "N", help: "also keep the N records after it" },
    { name: "before-context", short: "B", value: "N", help: "also keep the N records before it" },
    RULES_CONDITION,
  ],
  memory: "constant",
  onlyChooses: true,
  conditions: "own",
  logTests: (args) => (keepsNeighbours(args) ? ["level"] : []),
  comparesRecords: keepsNeighbours,
  start(context) {
    const { args } = context;
    const countOf = (option: string) => args.parsed(option, (text, flag) => requireInteger(text, flag, 0));
    const around = countOf("context") ?? 0;
    const [before, after] = [countOf("before-context") ?? around, countOf("after-context") ?? around];
    if (before > 0 || after > 0) return withNeighbours(context, before, after);
    return choosing(context, true);
  },
});

function keepsNeighbours(args: Arguments): boolean {
  return ["context", "after-context", "before-context"].some((name) => args.has(name));
}

/** The test is the record's key, so that it still runs on all cores. Only a record that passes has a key. */
function withNeighbours(context: Context, before: number, after: number): Sequencer {
  const { emit, emitGap, createStore } = context;
  const predicate = withRules(context);
  const skipped = new Lookback(createStore, before);
  let owed = 0;
  /** How many records have come since the last one that was kept. */
  let passed = -Infinity;
  return {
    kind: "sequence",
    appendKey(record, key) {
      if (predicate.passes(record)) key.byte(1);
    },
    push(record, key) {
      if (key.length > 0) {
        if (passed > before) emitGap();
        passed = 0;
        owed = after;
        return skipped.drainLast(emit) === Flow.More ? emit(record) : Flow.Enough;
      }
      if (owed === 0) passed++;
      if (owed === 0) return before > 0 ? skipped.add(record) : Flow.More;
      owed--;
      return emit(record);
    },
  };
}
