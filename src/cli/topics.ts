// The prose that help and the man page share.

export const TAGLINE = "query JSON and NDJSON with lodash's collection operators";
export const SYNOPSIS = "jsontool COMMAND [ARG] [OPTIONS] [then COMMAND ...] [FILE|URL|- ...]";

export const EXAMPLES = [
  "jsontool every --prop active users.json",
  "jsontool filter -w 'age>=18' then pick name,role -o table users.json",
  "jsontool countBy service --level warn app.log",
  "jsontool sortBy ms:desc then take 3 then pick time,req.path,ms app.log",
  "jsontool fields --at items pods.json",
];

export type Topic = readonly (readonly [term: string, meaning: string])[];

export const TOPICS: ReadonlyMap<string, Topic> = new Map<string, Topic>([
  [
    "Paths",
    [
      ["user.name", "a field; . alone is the record itself"],
      ["tags[0], tags[-1]", "an element; tags.length counts them"],
      ["items[].id, deps.*", "every element or member"],
      ["utm_*, **.password", "names by pattern; at any depth"],
      ["items[type=a].id", "the elements that meet a condition"],
      ['["a=b"]', "a name taken literally"],
      ["%index, %key", "the record's position; its name under --at. Also %file, %line, %prefix"],
    ],
  ],
  [
    "Conditions (COND)",
    [
      ["name=Bob, name!=Bob", "equal, as the field's type reads it; not equal"],
      ["level=error,warn", "one of these"],
      ["status=500..599", "a range of numbers or times; either end may be left out"],
      ["name==TEXT", "exactly this one value, for shell variables"],
      ["'ms>250'", `also >=, <, <=; against a number, a time or "quoted text"`],
      ["'start<%{end}'", "against another field"],
      ["'msg~REGEX'", "a regular expression matches; !~ for does not"],
      [
        "email:TYPE",
        "string, number, integer, boolean, null, array, object, primitive, missing, present, nil, empty, json or time",
      ],
    ],
  ],
  [
    "Exit status",
    [
      ["0", "done, or true"],
      ["1", "false, or not found"],
      ["2", "could not tell: a usage error, or input that is unreadable or invalid"],
    ],
  ],
]);

export const MEMORY_NOTES = {
  constant: "It streams, in constant memory.",
  keys: "Its memory grows with the number of distinct keys.",
  values: "It keeps every number, so that percentiles are exact.",
  records: "It holds records, and spills them to disk past --memory.",
};

export const EXTRA_COMMANDS: Topic = [
  ["help COMMAND", "Show a command's examples and options"],
  ["completion SHELL", "Print a completion script for bash, zsh or fish"],
];
