// Every command, output format and kind of path, once each. A path that nobody has timed can be very slow unnoticed.
import { JSONTOOL, timeInTurns } from "./measure.mjs";
import { printHeader, printRow, seconds, verdict } from "./table.mjs";

/** Only --fn and --schema may take more than this many times as long as countBy. */
const LIMIT = 10;

const COMMANDS = [
  ...["some -w level=x", "none -w level=x", "find -w id=-1", "reject -w level=info", "count --every 'tags[]~a'"],
  ...["uniqBy user.id", "take 9999999", "take 3 --by user.id", "takeRight 500000", "drop 1", "partition -w level=info"],
  ...["groupBy user.id", "countBy service,level --weight duration_ms", "countBy trace", "fields --stats"],
  ...["sumBy duration_ms", "meanBy duration_ms --by service", "minBy duration_ms", "maxBy time", "keyBy user.id"],
  ...["set a.b 1", "fill 0 --start -5", "parse msg", "unwind tags", "push tags x", "rename msg=text", "flattenKeys"],
  ...[
    "paths",
    "merge",
    "shuffle",
    "chunk 100",
    "partition --ratio 0.1 --by user.id --fail /dev/null",
    "sortBy msg,time",
  ],
  ...[
    "check --unique id --sorted time",
    "check --no-duplicate-keys",
    "stats duration_ms --partial",
    "filter -w level=error -C 2",
  ],
];
const FORMATS = [
  "-o json",
  "-o tsv",
  "-o md",
  "-o table",
  "-o yaml",
  "-r",
  "--sort-keys",
  "--color always",
  "--columns id,req.ua -o csv",
];
const PATHS = ["tags[-1]", "tags.length", "req.*", "u*", "**.id", "tags[.=beta]", "%line", "toUpper(level)"];

export function survey(data) {
  const [baseline] = timeInTurns([`${JSONTOOL} countBy level ${data.lines}`], 3);
  printHeader("Survey", ["Command", "Time", "Multiple of countBy", "At most"]);
  const lines = [
    ...COMMANDS,
    ...FORMATS.map((format) => `view ${format}`),
    ...PATHS.flatMap((path) => [`map '${path}'`, `pick 'id,${path.includes("(") ? "x=" : ""}${path}'`]),
  ];
  for (const line of lines) {
    const [time] = timeInTurns([`${JSONTOOL} ${line} ${data.lines}`], 1, [0, 1]);
    printRow([`\`${line}\``, seconds(time), (time / baseline).toFixed(1), verdict(LIMIT, time / baseline <= LIMIT)]);
  }
}
