// Makes chains whose result can replace their input. A warning stops an edit, so they keep to the common fields.
import { stage } from "./commands.mjs";
import { stageFrom } from "./queries.mjs";
import { joinStage, membershipStage, mergeStage } from "./second-inputs.mjs";

const CONDITIONS = ["service=api", "service!=db", "active=true", "id>=0", "id<5", "time:present"];

const SETTING = [
  ...["set | service | web", "set | id | 0", "set | code | 7 | --string", 'set | extra.note | {"a":[1.0]}'],
  ...["set | user.name,owner | Zoë", "set | items[].qty | 1", "set | items[].new | true | --create"],
  ...["set | id | --expr id + 1", "set | service | --expr toUpper(service)", "set | total | --expr sum(items[].qty)"],
  ...["set | ms | --expr ms * 2", "set | items[].qty | --expr items[].qty + 1", "set | out | --expr #formula"],
  ...["set | service | --expr extract(service, /^a(.*)/)", "set | tags[0] | first", "set | ports.2 | web"],
  ...['set | answers["1"] | gone', "set | req.method | GET", "fill | *** | --prop **.name", "fill | null | --end 2"],
  ...["push | tags | dev", "push | tags | dev | --if-absent", 'push | items | {"sku":"z"}', "push | log | --expr id"],
];
const RESHAPING = [
  ...["omit | time", "omit | id,code", "omit | user.name,tags[0]", "omit | **.id", "pick | service,id,user"],
  ...["pick | .,n=(id * 2)", "rename | service=app", "rename | id=code,code=id", "rename | user.name=login"],
  ...["rename | *=toUpper(%key)", "parse | encoded", "unwind | tags", "flattenKeys"],
];
const CHOOSING = [
  ...["sortBy | service", "sortBy | time:desc", "uniqBy | service", "take | 3", "takeRight | 2", "drop | 1", "view"],
  ...["shuffle | --seed 3", "sampleSize | 4 | --seed 3", "chunk | 2", "map | user"],
];

export function editStages(random, input) {
  const condition = () => ["where", random.pick(CONDITIONS)];
  const from = (lines) => () => {
    const made = stageFrom(random, random.pick(lines));
    return { ...made, options: [...made.options, ...random.maybe(0.2, condition())] };
  };
  const filtering = () => stage(random.pick(["filter", "reject"]), [], [condition()]);
  const withFile = () =>
    random.pick([joinStage, mergeStage, (...args) => membershipStage(...args, "filter")])(random, input);
  const first = random.repeat(0, random.pick([0, 1, 2]), () => random.pick([from(SETTING), filtering])());
  const last = random.pick([from(SETTING), from(RESHAPING), from(RESHAPING), from(CHOOSING), filtering, withFile])();
  return [...first, last, ...random.maybe(0.1, stageFrom(random, random.pick(SETTING)))];
}
