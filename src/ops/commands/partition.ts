import { Flow } from "../../base/flow";
import { parseJson, stringValue } from "../../json/literal";
import type { JsonRecord } from "../../json/record";
import { Count, together } from "../../merging/mergeable";
import { LOG_TESTS } from "../../query/conditions/lowering";
import type { GroupVisitor } from "../../results/groups";
import type { Gives } from "../../results/result";
import type { Arguments } from "../arguments";
import { SHARE_FLAGS, shareOf } from "../chance";
import { RULES_CONDITION, withRules } from "../checks/quarantine";
import { type Context, defineCommand, type Operator } from "../command";

export const partition = defineCommand({
  name: "partition",
  summary: "Split the records into those that pass and those that fail",
  details:
    "With --pass or --fail it streams, and the records with no file go to stdout. With --ratio and conditions, a record must pass both.",
  examples: [
    "jsontool partition -p active users.json",
    "jsontool partition -w level=info --pass quiet.ndjson app.log",
    "jsontool partition --ratio 0.2 --by id --pass test.ndjson --fail train.ndjson users.json",
  ],
  flags: [
    { name: "pass", value: "FILE", help: "write the records that pass to this file", isSink: true },
    { name: "fail", value: "FILE", help: "write the records that fail to this file", isSink: true },
    RULES_CONDITION,
    ...SHARE_FLAGS,
  ],
  memory: "records",
  conditions: "own",
  logTests: (args) => (args.has("ratio") ? [] : LOG_TESTS),
  gives,
  start: (context) => (gives(context.args) === "groups" ? holdSides : streamSides)(context, testOf(context)),
});

function gives(args: Arguments): Gives {
  if (args.has("pass") && args.has("fail")) return "nothing";
  return args.has("pass") || args.has("fail") ? "records" : "groups";
}

type Test = (record: JsonRecord) => boolean;

function testOf(context: Context): Test {
  const predicate = withRules(context);
  const isInShare = shareOf(context);
  if (isInShare && !predicate.isGiven) return isInShare;
  return (record) => predicate.passes(record) && (isInShare?.(record) ?? true);
}

function streamSides({ emit, sinkOf }: Context, passes: Test): Operator {
  const [pass, fail] = [sinkOf("pass") ?? emit, sinkOf("fail") ?? emit];
  return {
    kind: "map",
    push(record) {
      (passes(record) ? pass : fail)(record);
      // The files must be complete, even if stdout has had enough.
      return Flow.More;
    },
  };
}

function holdSides({ createStore }: Context, passes: Test): Operator {
  const sides = ["true", "false"].map((matched) => ({
    value: parseJson(matched),
    name: stringValue(matched),
    count: new Count(),
    store: createStore(),
  }));
  const visit = (visitor: GroupVisitor) => {
    for (const [position, { value, name, count, store }] of sides.entries()) {
      visitor.begin({ lineage: [position], count: count.value, value: () => value, name: () => name });
      store.drain((record) => visitor.item(record));
      visitor.end();
    }
  };
  return {
    kind: "fold",
    state: together(sides.flatMap(({ count, store }) => [count, store])),
    columns: { order: [] },
    push(record) {
      const side = sides[passes(record) ? 0 : 1];
      side.count.value++;
      side.store.add(record);
      return Flow.More;
    },
    result: () => ({ kind: "groups", groups: { labels: ["matched"], hasItems: true, isList: true, visit } }),
  };
}
