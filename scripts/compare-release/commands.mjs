// Makes the stages of a chain. A stage is { name, operands, options, files }, and an option is [name, value].
import {
  ALWAYS,
  FIELDS,
  FUNCTIONS,
  KEYS,
  makeConditions,
  NEVER,
  NUMBERS,
  ODD_KEYS,
  PLACES,
  SLIPS,
} from "./vocabulary.mjs";

export const stage = (name, operands = [], options = [], files = []) => ({ name, operands, options, files });

const SORT_KEYS = [
  ...["ms", "ms:desc", "price", "time:desc", "code", "code:num", "mixed", "user.name", "level", "tags", "big", "dec"],
  ...["num:num", "text", "text:desc", "when", "version:version", "nums[]"],
];
const TARGETS = ["level", "user.email", "extra.note", "tags[]", "items[].qty", "**.email", "tags[0]"];
const VALUES = ["***", "0", "-5", "-1.5e3", "null", '{"a":[1.0]}', "007", "two words"];
const SIDE_EXTENSIONS = [".ndjson", ".ndjson", ".json", ".csv", ".txt"];

const list = (random, paths, most) =>
  [...random.several(paths, most), ...random.maybe(0.04, random.pick(SLIPS))].join();
const count = (random) => String(random.pick([0, 1, 2, 5, 5, 30, 1000, 140_000]));
const choosing = (random, taken) => (random.chance(0.25) ? makeConditions(random, taken) : []);
const tested = (random) => ({ options: random.chance(0.95) ? makeConditions(random) : [] });
const counting = (random) => ({ operands: [count(random)], options: choosing(random) });

/** A command whose paths may also come by --prop. */
function withPaths(random, paths, options = []) {
  const all = [...options, ...choosing(random, ["prop", "fn"])];
  return random.chance(0.15) ? { options: [["prop", paths], ...all] } : { operands: [paths], options: all };
}

/** A command whose keys may also come by --fn. */
function withKeys(random, keys, options = []) {
  if (random.chance(0.1)) return { options: [["fn", random.pick(FUNCTIONS)], ...options] };
  return withPaths(random, keys, options);
}

function bucketed(random) {
  const [key, size] = random.pick(["time 5m", "time 1d", "ms 100", "price 2.5", "epoch 1h"]).split(" ");
  return { keys: [key, ...random.maybe(0.3, "level")].join(), options: [["bucket", size]] };
}

function grouping(random, options = []) {
  if (random.chance(0.8)) return withKeys(random, list(random, KEYS, 2), options);
  const bucket = bucketed(random);
  return withPaths(random, bucket.keys, [...bucket.options, ...options]);
}

function stats(random) {
  const { keys, options } = random.chance(0.2) ? bucketed(random) : { keys: list(random, KEYS, 2), options: [] };
  return withPaths(random, list(random, NUMBERS, 2), random.chance(0.6) ? [["by", keys], ...options] : []);
}

function verdict(random, undecided, flags) {
  const conditions = random.chance(0.6) ? [["where", random.pick(undecided)]] : tested(random).options;
  return { options: [...conditions, ...flags.flatMap((flag) => random.maybe(0.2, [flag]))] };
}

function partition(random, position) {
  if (random.chance(0.2)) return byChance(random);
  const side = (name) => random.maybe(0.4, [name, `${name}${position}${random.pick(SIDE_EXTENSIONS)}`]);
  return { options: [...makeConditions(random), ...side("pass"), ...side("fail")] };
}

function filling(random, operands, options) {
  const range = ["start", "end"].flatMap((name) => random.maybe(0.3, [name, String(random.integer(-6, 12))]));
  const all = [...options, ...range, ...choosing(random, ["prop", "fn"])];
  if (random.chance(0.15)) return { operands, options: [...all, ["fn", random.pick(FUNCTIONS)]] };
  return { operands: [...operands, random.pick(VALUES)], options: [...all, ...random.maybe(0.15, ["string"])] };
}

function search(random) {
  const id = random.pick([-3, -1, 0, 1, 4, 17, 100_000]);
  const [path, value] = random.chance(0.8) ? ["id", String(id)] : ["time", "2026-03-01T10:00:07.300Z"];
  return { operands: [value], options: [["prop", path], ...choosing(random, ["prop", "fn"])] };
}

function withContext(random) {
  const context = random.maybe(0.2, [random.pick(["context", "before-context", "after-context"]), "2"]);
  return { options: [...tested(random).options, ...context] };
}

const seeded = (random) => ["seed", String(random.integer(0, 99))];

function byChance(random) {
  return { options: [["ratio", random.pick(["0.1", "50%"])], seeded(random), ...random.maybe(0.4, ["by", "uid"])] };
}

/** Their records still have the fields that the vocabulary names. */
const KEEPING = {
  filter: withContext,
  reject: tested,
  view: (random) => ({ options: choosing(random) }),
  take: counting,
  takeRight: counting,
  drop: (random) => ({ operands: [String(random.integer(0, 4))], options: choosing(random) }),
  omit: (random) => withPaths(random, list(random, FIELDS, 3)),
  set: (random) => filling(random, [random.several(TARGETS, 2).join()], []),
  fill: (random) => filling(random, [], random.maybe(0.7, ["prop", random.pick(TARGETS)])),
  unwind: (random) => withPaths(random, random.pick(["tags", "items", "items[]", "mixed"])),
  parse: (random) => withPaths(random, random.pick(["payload", "payload,msg", "*"])),
  sortBy: (random) => withKeys(random, list(random, SORT_KEYS, 2), random.maybe(0.2, ["desc"])),
  uniqBy: (random) => withKeys(random, list(random, [...KEYS, ...ODD_KEYS, "."], 2)),
  push: (random) => ({
    operands: ["tags", random.pick([...VALUES, "dev"])],
    options: random.maybe(0.5, ["if-absent"]),
  }),
  sampleSize: (random) => ({ operands: [count(random)], options: [seeded(random), ...choosing(random)] }),
  shuffle: (random) => ({ options: [seeded(random)] }),
};

const RESHAPING = {
  find: tested,
  partition,
  pick: (random) => withPaths(random, list(random, [...FIELDS, ...PLACES, ".", "who=user.name", "n=items[].qty"], 4)),
  map: (random) => withKeys(random, random.pick([...FIELDS, ...PLACES, "."])),
  groupBy: (random) => grouping(random),
  countBy: (random) => grouping(random, random.maybe(0.25, ["weight", random.pick(NUMBERS)])),
  stats,
  keyBy: (random) => withKeys(random, random.pick([...KEYS, ...ODD_KEYS])),
  minBy: (random) => withKeys(random, list(random, [...NUMBERS, ...ODD_KEYS], 2)),
  maxBy: (random) => withKeys(random, list(random, [...NUMBERS, ...ODD_KEYS], 2)),
  rename: (random) => ({ operands: [random.pick(["ms=took", "id=code,code=id", "items[].sku=name", "user.id=name"])] }),
  flattenKeys: (random) => ({ options: choosing(random) }),
  paths: (random) => ({ options: choosing(random) }),
  chunk: (random) => ({ operands: [random.pick(["1", "7", "1000"])] }),
  fields: (random) => ({ options: choosing(random) }),
};

const ENDING = {
  every: (random) => verdict(random, ALWAYS, ["quiet", "all"]),
  none: (random) => verdict(random, NEVER, ["quiet", "all"]),
  some: (random) => verdict(random, NEVER, ["quiet"]),
  count: (random) => ({ options: random.chance(0.7) ? makeConditions(random) : [] }),
  sortedIndexOf: search,
  sortedLastIndexOf: search,
};

/** They write their records to files, and so end a chain too. */
const INTO_FILES = [
  stage("chunk", ["5000"], [["into", "parts/{n}.jsonl"]]),
  stage("groupBy", ["level"], [["into", "parts/{level}.csv"]]),
  stage("groupBy", ["text"], [["into", "parts/{text}.ndjson"]]),
];

const MAKERS = { ...KEEPING, ...RESHAPING, ...ENDING };
const COMMAND_NAMES = Object.keys(MAKERS);
export const endsChain = ({ name, options }) =>
  name in ENDING || (/^(sum|mean)By$/.test(name) && !options.some(([option]) => option === "by"));

/** What can follow records of any shape, and what can follow rows with a count. */
const FOR_ANY = ["take 3", "takeRight 2", "drop 1", "uniqBy .", "sortBy .", "count", "fields", "view", "find"];
const FOR_ROWS = ["sortBy count", "pick count", "omit items", "stats count", "unwind items", "map count", "take 2"];

export function makeStages(random) {
  const names = random.repeat(0, random.pick([0, 0, 1, 2]), () => random.pick(Object.keys(KEEPING)));
  names.push(random.pick([...COMMAND_NAMES, "partition", "pick", "countBy", "groupBy", "stats"]));
  const stages = names.map((name, position) => ({ ...stage(name), ...MAKERS[name](random, position) }));

  const last = names.at(-1);
  if (last in KEEPING && random.chance(0.08)) stages.push(random.pick(INTO_FILES));
  if (last in RESHAPING && random.chance(0.35)) {
    const [name, ...operands] = random.pick(/groupBy|countBy|stats|fields/.test(last) ? FOR_ROWS : FOR_ANY).split(" ");
    stages.push(stage(name, operands));
  }
  return stages;
}
