// The forms that help explains by example, each with its meaning.

import type { Flag } from "../../ops/arguments";
import type { Command } from "../../ops/command";
import { WINDOWS_BY } from "../../ops/operands";
import { COMMAND_GROUPS } from "../../ops/registry";
import { CONDITION_FLAGS, describeFlag, RUN_FLAG_GROUPS, spellFlag } from "../../planning/flags";
import { JQ_OPTIONS } from "../../planning/foreign-names";
import { signatureOf as usageOfFunction } from "../../query/formula/functions/entry";
import { functionsByKind } from "../../query/formula/functions/table";

const PATH_FORMS = [
  ["user.name", 'a nested field, or one that is named "user.name"'],
  [".", "the record itself"],
  ["tags[0], tags[-1]", "an element; tags.length counts them"],
  ["items[].id, deps.*", "every element or member; two paths through one [] use the same element"],
  ["utm_*", "the members whose names fit the pattern"],
  ["**.password", "a member at any depth"],
  ["items[type=a].id", "the elements that meet a condition, as a list; first(…) gives one value"],
  ['["a=b"]', "a name taken literally"],
  ["%index, %line, %file", "the record's position from 0, its line and its file"],
  ["%key", "the name of a record under --at over an object, or of a member in a condition such as deps[%key~^@]"],
  ["%path", "the record's path in its document, such as items[3]"],
  ["%prefix", "the text before the JSON on its line, with --lenient"],
] as const;

const CONDITION_FORMS = [
  ["name=Bob, name!=Bob", 'equal, not equal; n=5 matches both 5 and "5"'],
  ["level=error,warn", "one of these"],
  ["status=500..599", "a range of numbers or times; either end may be left out"],
  ["name==TEXT", `one value, never a list or range; for a variable, use -e 'name == env("V")'`],
  ["'ms>250'", `also >=, <, <=; compares a number, time, version, duration or "quoted text"`],
  ["'start<%{end}'", "compares with another field"],
  ["'msg~REGEX'", "a regular expression matches; !~ is the opposite; '**~REGEX' searches every field"],
  [
    "email:TYPE",
    "string, number, integer, boolean, null, array, object, primitive, missing, present, nil, empty, json or time",
  ],
  ["'(a > b * 2)'", "a formula is truthy"],
] as const;

export const FORMULA_USES = [
  ["filter -e 'end - start > 5m'", "a condition"],
  ["set total -e 'price * qty'", "a value"],
  ["map -e '{id, n: length(tags)}'", "a new record"],
  ["countBy 'toLower(host)'", "a key"],
  ["view -t '{round(ms / 1000)} s'", "in a template"],
  ["aggregate 'n=count(),top=max(ms)'", "over all records, or each group of --by"],
] as const;

const FORMULA_FORMS = [
  ["a.b, items[].price", 'a path; write an unusual name as .["x-id"]'],
  ['1.5, "text", null, 5m', "a literal; a duration is a number of seconds"],
  ["[a, b], {id, n: 1, ...user}", "an array or object; [items[].sku] collects the values"],
  // biome-ignore lint/suspicious/noTemplateCurlyInString: it shows a formula's template
  ["`a ${b}`, /regex/i", "text with values in it; a regular expression"],
  ["+ - * / %", "arithmetic, which is exact for integers and short decimals"],
  ["== != < <= > >= ~ !~", "comparisons"],
  ["&& || !, a ? b : c", "logic; also and, or, not"],
  ["a ?? b", "b if a is null or missing"],
  ["f(x, y), x.f(y)", "a call"],
] as const;

export const JQ_PROGRAMS = [
  [".", "jsontool FILE"],
  [".db.host", "jsontool .db.host FILE"],
  [".[]", "view -c"],
  [".[].name", "map name"],
  [".[0]", "take 1"],
  [".items[]", "view --at items"],
  ["select(.age > 18)", "filter -w 'age>18'"],
  ['select(.msg | test("x"))', "filter -w 'msg~x'"],
  ["{id, who: .user.name}", "pick id,who=user.name"],
  ["del(.token)", "omit token"],
  [".port = 80", "set port 80"],
  [".n |= . + 1", "set n -e 'n + 1'"],
  ['.tags += ["x"]', "push tags x"],
  ['.a // "none"', `map -e 'a ?? "none"'`],
  ['"\\(.a) is \\(.b)"', "view -t '{a} is {b}'"],
  ["length", "count"],
  ["keys", "map %key --at ."],
  ["to_entries[]", "pick %key,value=. --at ."],
  ["from_entries", "aggregate 'fromPairs(key, value)' -c"],
  ["with_entries(select(.value > 1))", "pick '[.>1]'"],
  ['with_entries(select(.key != "x"))', "pick '[%key!=x]'"],
  ["del(.. | nulls)", "omit '**[.:null]'"],
  [". + [1]", "push . 1 --whole"],
  ["flatten", "paths then map value"],
  ["unique", "uniqBy . then sortBy ."],
  [".. | .id?", "map '**.id'"],
  ["sort_by(.a) | reverse", "sortBy a:desc"],
  ["unique_by(.a)", "uniqBy a"],
  ["group_by(.a) | map(length)", "countBy a"],
  ["map(.n) | add", "sumBy n"],
  ["max_by(.n)", "maxBy n"],
  ["INDEX(.id)", "keyBy id"],
  [".[0] * .[1]", "merge FILE FILE"],
  ["[.a, .b] | @csv", "pick a,b -o csv"],
  ["-e 'all(.ok)'", "every -p ok"],
] as const;

const EXIT_STATUS = [
  ["0", "done, or true"],
  ["1", "false, or not found"],
  ["2", "wrong usage, or input that is unreadable or invalid"],
  ["130", "interrupted by Ctrl-C"],
] as const;

// The topics of `jsontool help`, which the man page shows too.

export type HelpEntry = readonly [term: string, meaning: string];

export interface HelpSection {
  readonly heading: string;
  /** It stands before the entries. */
  readonly text?: string;
  readonly entries: readonly HelpEntry[];
}

export function usageOf({ name, operands = [] }: Command): string {
  return [name, ...operands.map((operand) => operand.name)].join(" ");
}

export function commandEntry(command: Command): HelpEntry {
  return [usageOf(command), command.summary];
}

export function flagSection(heading: string, flags: readonly Flag[]): HelpSection {
  return { heading, entries: flags.map((flag) => [spellFlag(flag), describeFlag(flag)]) };
}

function commands(): HelpSection[] {
  return [...COMMAND_GROUPS].map(([heading, group]) => ({ heading, entries: group.map(commandEntry) }));
}

function paths(): HelpSection[] {
  const text =
    "A path starts at the record, and the elements of a top-level array are the records. PATHS and KEYS are paths " +
    "separated by commas. To see the paths in a file, run jsontool fields FILE.";
  return [{ heading: "Paths", text, entries: PATH_FORMS }];
}

function conditions(): HelpSection[] {
  const text = "If a path has several values, one match is enough. In every, check and --every, all must match.";
  return [
    flagSection("Conditions, for the command before them (all must hold)", CONDITION_FLAGS),
    { heading: "COND", text, entries: CONDITION_FORMS },
  ];
}

function formulas(): HelpSection[] {
  const functions = Object.entries(functionsByKind()).map(([kind, entries]) => ({
    heading: `Functions (${kind})`,
    text:
      kind === "windows"
        ? `These read other records, in input order. Add ${spellFlag(WINDOWS_BY)} to stay within each group.`
        : undefined,
    entries: entries.map(
      (entry): HelpEntry => [
        usageOfFunction(entry),
        entry.help + (entry.aliases ? ` (also ${entry.aliases.join(", ")})` : ""),
      ],
    ),
  }));
  const text =
    "A formula reads like a JavaScript expression whose variables are paths. Write it after -e, or, if it " +
    "has parentheses, in place of a path. A missing value, or one of the wrong type, gives a missing result.";
  return [
    { heading: "Formulas", text, entries: FORMULA_USES },
    { heading: "Syntax", entries: FORMULA_FORMS },
    ...functions,
  ];
}

function options(): HelpSection[] {
  const groups = [...RUN_FLAG_GROUPS].map(([heading, flags]) => flagSection(heading, flags));
  return [...groups, { heading: "Exit status", entries: EXIT_STATUS }];
}

function jq(): HelpSection[] {
  const text = "The elements of a top-level array are the records, so .[] is not needed. For |, write then.";
  return [
    { heading: "Programs of jq", text, entries: JQ_PROGRAMS },
    { heading: "Options of jq", entries: JQ_OPTIONS.map(([names, advice]) => [names.replaceAll(" ", ", "), advice]) },
  ];
}

export const TOPICS: ReadonlyMap<string, () => HelpSection[]> = new Map(
  Object.entries({ commands, paths, conditions, formulas, options, jq }),
);
