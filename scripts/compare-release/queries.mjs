// Makes chains that put generated conditions, formulas and aggregates to work. Starting the program costs more than
// a small input does, so a chain asks several questions at once where it can.
import { stage } from "./commands.mjs";
import { expand } from "./grammar.mjs";
import { KEYS, makeConditions, ODD_KEYS } from "./vocabulary.mjs";

const BUCKETS = [
  ...["time 90s", "time 5m", "time 1h", "when 6h", "when 1d", "when 1d", "when 1w", "when 1mo", "until 3mo"],
  ...["when 1y", "ms 100", "price 2.5", "price 0.1", "code 50", "items[].qty 3"],
];

const ignoringCase = (random) => random.maybe(0.15, ["ignore-case"]);
const named = (random, most, text) => random.repeat(1, most, (index) => `v${index}=${expand(random, text)}`).join();
const sometimesFiltered = (random) => random.maybe(0.25, stage("filter", [], makeConditions(random)));

/** From a line such as "sortBy | #key | --desc": the command, and then its operands and options. */
export function stageFrom(random, line) {
  const [name, ...parts] = line.split(" | ");
  const words = parts.map((part) => expand(random, part));
  const options = words.filter((word) => word.startsWith("--")).map((word) => word.slice(2).split(/ (.*)/s, 2));
  const operands = words.filter((word) => !word.startsWith("--"));
  return stage(name, operands, options);
}

export function conditionStages(random) {
  const condition = () => [random.pick(["where", "where", "where", "not", "every"]), expand(random, "#condition")];
  const tests = (most) => [...random.repeat(1, most, condition), ...ignoringCase(random)];
  if (random.chance(0.5)) {
    const marks = random.repeat(2, 6, (index) => stage("set", [`met${index}`, "true"], tests(1)));
    return [...marks, stage("pick", ["id,met*"])];
  }
  const name = random.pick(["filter", "filter", "reject", "count", "partition"]);
  return [stage(name, [], [...tests(2), ...random.maybe(0.5, ["any"])])];
}

const FORMULA_USES = [
  ...["map | --expr #formula", "map | --expr [#value, #value, #value]", "filter | --expr #boolean"],
  ...["reject | --expr #value", "count | --expr #boolean", "set | out | --expr #formula", "set | ms | --expr #number"],
  ...["set | items[].out | --expr #each", "set | orders[].out | --expr #perOrder", "push | tags | --expr #value"],
  ...["fill | --expr #object", "sortBy | --expr #value", "sortBy | (#number):desc,#key", "uniqBy | #key"],
  ...["countBy | --expr #formula", "countBy | #key,#key", "countBy | service | --weight (#number)", "keyBy | #key"],
  ...["groupBy | #key", "sumBy | --expr #figure", "meanBy | (#figure) | --by #key", "minBy | --expr #value"],
  ...["maxBy | (#number)", "stats | (#figure),(#figure)", "take | 2 | --by #key", "rename | *=toUpper(%key)"],
  ...['rename | user.*=(%key + "_" + length(%key))', "every | --expr #boolean | --all"],
];

export function formulaStages(random, { isLarge }) {
  const first = random.chance(0.5)
    ? stage("pick", [`id,${named(random, isLarge ? 6 : 60, "(#formula)")}`])
    : stageFrom(random, random.pick(FORMULA_USES));
  first.options.push(...ignoringCase(random));
  return [...sometimesFiltered(random), first];
}

/** The keys of groups, and the options that go with them. */
function makeGroups(random) {
  const key = () => (random.chance(0.25) ? expand(random, "#key") : random.pick(random.pick([KEYS, ODD_KEYS])));
  if (random.chance(0.7)) return { keys: [...new Set(random.repeat(1, random.pick([1, 2, 3]), key))], options: [] };
  const [first, size] = random.pick(BUCKETS).split(" ");
  const options = [["bucket", size], ...random.maybe(0.3, ["fill-gaps"])];
  return { keys: [first, ...random.maybe(0.3, key())], options };
}

function aggregate(random, { isLarge }) {
  const { keys, options } = makeGroups(random);
  const columns = [
    named(random, isLarge ? 5 : random.pick([2, 30]), "#column"),
    ...random.maybe(0.3, expand(random, "#column")),
  ];
  return stage("aggregate", [columns.join()], random.chance(0.8) ? [["by", keys.join()], ...options] : []);
}

/** A command that supports --partial. */
export function summaryStage(random, input) {
  if (random.chance(0.55)) return aggregate(random, input);
  const { keys, options } = makeGroups(random);
  const by = random.chance(0.7) ? [["by", keys.join()], ...options] : [];
  const figure = expand(random, "#numberPath");
  return random.pick([
    stage("countBy", [keys.join()], options),
    stage("countBy", [keys.join()], [...options, ...random.maybe(0.6, ["weight", figure])]),
    stage("stats", [`${figure},id`], by),
    stage("stats", [figure], by),
    stage(random.pick(["sumBy", "meanBy"]), [figure], by),
    stage(random.pick(["minBy", "maxBy"]), [expand(random, "#anyPath")]),
    stage("keyBy", [keys[0]]),
    random.pick([stage("count", [], makeConditions(random)), stage("fields", [], random.maybe(0.7, ["stats"]))]),
  ]);
}

const AFTER_AGGREGATE = [
  ...["sortBy | v0:desc", "filter | --prop v0", "take | 5", "countBy | type(v0)", "set | v9 | --expr [v0]"],
  "aggregate | groups=count(),kinds=countDistinct(v0)",
];

export function aggregateStages(random, input) {
  const summary = summaryStage(random, input);
  const goesOn = summary.name === "aggregate" && random.chance(0.25);
  return [...sometimesFiltered(random), summary, ...(goesOn ? [stageFrom(random, random.pick(AFTER_AGGREGATE))] : [])];
}

/** The arrays to unwind in turn, and what can then be asked. */
const UNWOUND = {
  tags: ["countBy | tags,service", "uniqBy | tags,level", "pick | id,tags,n=length(tags)", "groupBy | tags"],
  nums: ["stats | nums | --by service", "sortBy | nums", "filter | --where nums>1", "set | nums | --expr nums * 2"],
  items: [
    ...["aggregate | total=sum(items.qty * items.price),n=count() | --by items.sku", "flattenKeys"],
    ...["pick | id,items.sku,cost=(items.qty * items.price)", "maxBy | items.price", "omit | items.qty"],
  ],
  "items tags": ["countBy | items.sku,tags", "sumBy | items.price | --by tags", "take | 2 | --by tags"],
  orders: ["map | --expr orders.total / sum(orders.lines[].qty)", "countBy | orders.lines[].sku"],
  "orders orders.lines": ["meanBy | orders.lines.qty | --by orders.lines.sku,service", "pick | %index,orders"],
  "mixed mixed": ["countBy | mixed", "map | .", "uniqBy | .", "pick | id,mixed"],
};

export function unwindStages(random) {
  const [paths, questions] = random.pick(Object.entries(UNWOUND));
  const unwinds = paths.split(" ").map((path) => stage("unwind", [path], random.maybe(0.15, ["where", "ms>300"])));
  const between = random.maybe(0.3, stageFrom(random, "set | extra | --expr #text"));
  const last = random.maybe(0.9, stageFrom(random, random.pick(questions)));
  return [...sometimesFiltered(random), ...unwinds, ...between, ...last];
}
