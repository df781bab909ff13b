import { expect, test } from "vitest";
import { complete } from "../../src/cli/completion/candidates";
import { COMMANDS } from "../../src/ops/registry";
import { flagsOf, RUN_FLAGS } from "../../src/planning/flags";
import { functionsByKind } from "../../src/query/formula/functions/table";
import { scratch } from "../support/scratch";
import { shell } from "../support/shell";

const RECORD = JSON.stringify({ level: 1, req: { path: "/" }, items: [{ id: 1 }], "$(touch x) y": 1, "esc\u001b": 1 });

test.each([
  ["jsontool coun", "", "words count countBy"],
  ["jsontool take 1 then sortB", "", "words sortBy"],
  ["jsontool countBy a --bu", "", "words --bucket"],
  ["jsontool check -o j", "", "words json junit"],
  ["jsontool count ", "", "files"],
  ["jsontool countBy r", " FILE", "fields req req.path"],
  ["jsontool pick level,it", " FILE", "fields level,items level,items[] level,items[].id"],
  ["jsontool count FILE --at items -w ", "", "fields id"],
  ["jsontool pick 'lev", " FILE", "fields level"],
  ["jsontool pick 'lev", "' FILE", "fields level"],
  ["jsontool pick e", " FILE", "fields"],
  ["jsontool help form", "", "words formulas"],
  ["jsontool .re", " FILE", "fields .req .req.path"],
  ["jsontool ./", "", "files"],
  ["jsontool FILE -w lev", "", "fields level"],
  ["jsontool map -e 'a + le", "' FILE", "fields a + level a + length("],
  ["jsontool countBy 'trim(toL", "' FILE", "fields trim(toLower("],
  ["jsontool keyBy lev", " FILE", "fields level"],
  ["jsontool unpivot lev", " FILE", "fields level"],
  ["jsontool view -t 'at {lev", "' FILE", "fields at {level"],
  ["jsontool view -t 'at lev", "' FILE", "words"],
  ["jsontool view --tz Asia/Tok", "", "words Asia/Tokyo"],
])("%j followed by %j offers %s", async (before, after, expected) => {
  const withFile = (text) => text.replace("FILE", `${scratch({ log: RECORD })}/log`);
  expect((await complete("zsh", withFile(before), withFile(after), "")).trim().replaceAll("\n", " ")).toBe(expected);
});

test.each([
  ["--names first,second", "1,2\n", "first second"],
  ["--delimiter :", "a:b\n1:2\n", "a b"],
  ["--ragged", "a,b\n1,2\n1,2,3\n", "a b column3"],
])("the fields of a table follow %s", async (option, table, expected) => {
  const after = ` ${option} ${scratch({ "t.csv": table })}/t.csv`;
  expect((await complete("zsh", "jsontool pick ", after, "")).trim().replaceAll("\n", " ")).toBe(`fields ${expected}`);
});

test("every command, option, choice and function is offered", async () => {
  const offered = async (line) => (await complete("zsh", `jsontool ${line}`, "", "")).split("\n");
  expect(await offered("")).toEqual(expect.arrayContaining(COMMANDS.map(({ name }) => name)));
  for (const command of COMMANDS) {
    const options = [...flagsOf(command), ...RUN_FLAGS].map(({ name }) => `--${name}`);
    expect(await offered(`${command.name} --`)).toEqual(expect.arrayContaining(options));
  }
  for (const { name, choices } of RUN_FLAGS)
    if (choices) expect(await offered(`view --${name} `)).toEqual(expect.arrayContaining([...choices]));
  const functions = Object.values(functionsByKind()).flatMap((entries) => entries.map(({ name }) => `${name}(`));
  expect(await offered("map -e ")).toEqual(expect.arrayContaining(functions));
});

test.each([
  ["\\$", ""],
  ["'$", "'"],
  ['"\\$', '"'],
])("in bash, a field name completed from %s stays text", async (typed, quote) => {
  const folder = scratch({ log: RECORD, typed: `jsontool pick ${typed}` });
  const script = `eval "$(jsontool completion bash)"; compopt() { :; }
    before=$(cat typed); COMP_LINE="$before${quote && `\\${quote}`.replace("\\'", "'")} log"; COMP_POINT=\${#before}
    word=\${before##* }; _jsontool jsontool "\${word#[\\'\\"]}"
    q=$'\\x${(quote || " ").charCodeAt(0).toString(16)}'; eval "printf '%s\\n' $q\${COMPREPLY[0]}$q"; ls`;
  expect((await shell(script, folder)).stdout).toBe("$(touch x) y\nlog\ntyped\n");
});
