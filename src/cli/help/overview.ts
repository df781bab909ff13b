// What `jsontool --help` shows. It must fit two screens, so it describes only what most people need first.

import { COMMAND_GROUPS } from "../../ops/registry";
import { commandEntry, type Section, TOPICS } from "./topics";

export const TAGLINE = "query JSON and NDJSON with lodash's collection operators";
export const SYNOPSIS = "jsontool [COMMAND] [ARG] [OPTIONS] [then COMMAND ...] [FILE|URL|- ...]";

export const EXAMPLES = [
  "jsontool .name users.json",
  "jsontool every --prop active users.json",
  "jsontool filter -w 'age>=18' then pick name,role -o table users.json",
  "jsontool countBy service --level warn app.log",
  "jsontool sortBy ms:desc then take 3 -o log app.log",
  "jsontool fields --at items pods.json",
];

/** The other commands are only named. */
const DESCRIBED =
  "every check filter find uniqBy take partition count countBy groupBy stats aggregate fields " +
  "pick omit map set push rename unwind join diff merge sortBy combine";

const CONDITIONS: Section = {
  heading: "Conditions, for the command before them (all must hold, or one with --any)",
  entries: [
    ["-w, --where COND", "name=Bob, level=error,warn, 'age>=18', 'msg~^time'"],
    ["--not COND", "COND does not hold"],
    ["-p, --prop PATH", "the value is truthy"],
    ["-e, --expr FORMULA", "'a > b && !c'; on map, set and sortBy, the value"],
  ],
};

const OPTIONS: Section = {
  heading: "Common options",
  entries: [
    ["--at PATH", "take the records from the array or object at PATH"],
    ["--by KEYS", "stats, aggregate or take for each group"],
    ["--bucket SIZE", "group times or numbers: countBy time --bucket 5m"],
    ["--string", "set a VALUE as text, even if it looks like a number"],
    ["-i, --ignore-case", "ignore letter case in text and in field names"],
    ["-o, --output FORMAT", "json, ndjson (also -c), table, csv, tsv, md or log"],
    ["-r, --raw", "one record a line, strings without quotes"],
    ["-t, --template TEXT", "this line for each record: '{name} is {age}'"],
    ["--in-place", "edit each input file; --dry-run shows the diff"],
    ["--level NAME", "log records of this severity or worse"],
    ["--since TIME", "log records from this time, or this long ago: 15m"],
    ["-f, --follow", "keep reading files as they grow"],
    ["--lenient", "skip bad lines; --keep-text shows them instead"],
  ],
};

export function overviewSections(): Section[] {
  const described = DESCRIBED.split(" ");
  const commands = [...COMMAND_GROUPS].map(([heading, group]): Section => {
    const entries = group.filter(({ name }) => described.includes(name)).map(commandEntry);
    const others = group.map(({ name }) => name).filter((name) => !described.includes(name));
    return { heading, entries: others.length > 0 ? [...entries, ["also", others.join(", ")]] : entries };
  });
  const more: Section = {
    heading: "More",
    entries: [
      ["help COMMAND", "a command's examples and options"],
      ["help TOPIC", [...TOPICS.keys()].join(", ")],
      ["completion SHELL", "a completion script for bash, zsh or fish"],
    ],
  };
  return [...commands, CONDITIONS, OPTIONS, more];
}
