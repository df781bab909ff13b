import { expect, test } from "vitest";
import { complete } from "../../src/cli/completion/candidates";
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
])("%j followed by %j offers %s", async (before, after, expected) => {
  const withFile = (text) => text.replace("FILE", `${scratch({ log: RECORD })}/log`);
  expect((await complete("zsh", withFile(before), withFile(after), "")).trim().replaceAll("\n", " ")).toBe(expected);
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
