// Makes chains that read another file: join, --in, diff and merge.
import { stage } from "./commands.mjs";
import { gzip } from "./compression.mjs";
import { LAYOUTS } from "./layouts.mjs";
import { stageFrom } from "./queries.mjs";
import { indented, makeRecord, object, revise } from "./records.mjs";

const OTHER_LAYOUTS = ["ndjson", "ndjson", "ndjson", "pretty array", "csv", "tsv", "yaml"];
const MOST_RECORDS = 300;
/** As this side's key and the other's. */
const KEY_PAIRS = [
  ...["id id", "id id", "uid uid", "time time", "user.id id", "code code", "ms num", "num num", "big big", "dec dec"],
  ...[
    "mixed mixed",
    "text text",
    "user.name user.name",
    "code ms",
    "toLower(service) service",
    "tags[] tags[0]",
    "toString(id) id",
  ],
].map((pair) => pair.split(" "));
const AFTER_JOIN = ["countBy | region", "aggregate | n=count(),total=sum(rate * ms) | --by region", "sortBy | rate"];

function otherFile(random, records, layout = random.pick(OTHER_LAYOUTS)) {
  const { extensions, write } = LAYOUTS[layout];
  const [name, data] = [`other${random.pick(extensions)}`, Buffer.from(write(records, random))];
  return random.chance(0.1) ? { name: `${name}.gz`, data: gzip(data) } : { name, data };
}

/** Some of the input's records, with members that it lacks. */
function lookupTable(random, { records }, most) {
  const extra = () => [
    ["region", `"r${random.integer(1, 4)}"`],
    ["rate", String(random.integer(1, 400) / 100)],
  ];
  const chosen = random.repeat(1, most, () => random.pick(records));
  return chosen.map(({ members }) => object([...members, ...extra()]));
}

export function joinStage(random, input) {
  const isWrapped = random.chance(0.15);
  const file = otherFile(random, lookupTable(random, input, 25), isWrapped ? "wrapper" : undefined);
  const keys = random.several(KEY_PAIRS, 2).map(([ours, theirs]) => (ours === theirs ? ours : `${ours}=${theirs}`));
  const options = [
    ["on", keys.join()],
    ...(isWrapped ? [["other-at", "data.rows"]] : []),
    ...random.maybe(0.4, ["inner"]),
    ...random.maybe(0.25, ["as", "match"]),
    ...random.maybe(0.1, ["ignore-case"]),
  ];
  return stage("join", [file.name], options, [file]);
}

export function membershipStage(random, input, name) {
  const file = otherFile(random, lookupTable(random, input, 40));
  const [ours, theirs] = random.pick(KEY_PAIRS);
  return stage(name, [], [[random.pick(["in", "in", "not-in"]), `${ours}=${file.name}:${theirs}`]], [file]);
}

function diffStage(random, { records }) {
  const file = otherFile(random, revise(random, records.slice(0, MOST_RECORDS)));
  const options = [
    ...random.maybe(0.7, ["by", random.pick(["time", "time", "id,time", "toEpoch(time)"])]),
    ...random.maybe(0.3, ["ignore", random.pick(["ms", "user.*,tags", "items[].qty", "**.id"])]),
    ...random.maybe(0.15, ["where", "service=api"]),
    ...random.maybe(0.05, ["quiet"]),
  ];
  return stage("diff", [file.name], options, [file]);
}

export function mergeStage(random) {
  const members = makeRecord(random, 0).members.filter(([name]) => name === "user" || random.chance(0.2));
  const file = { name: "override.json", data: Buffer.from(indented(object(members))) };
  return stage("merge", [], [["with", file.name]], [file]);
}

export function secondInputStages(random, input) {
  const join = () => {
    const first = joinStage(random, input);
    const isFlat = !first.options.some(([name]) => name === "as");
    return [first, ...random.maybe(isFlat ? 0.4 : 0, stageFrom(random, random.pick(AFTER_JOIN)))];
  };
  const membership = () => [membershipStage(random, input, random.pick(["filter", "reject", "count", "partition"]))];
  const diff = () => [diffStage(random, input), ...random.maybe(0.2, stage("countBy", ["change,path"]))];
  const merge = () => [random.chance(0.5) ? mergeStage(random) : stage("merge")];
  return random.pick([join, join, join, membership, membership, diff, diff, merge])();
}
