import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, test } from "vitest";
import { jsontool, quietly } from "../../support/in-process";

const folder = mkdtempSync(join(tmpdir(), "jsontool-windows-"));
afterAll(() => rmSync(folder, { recursive: true }));

function file(name, text) {
  writeFileSync(join(folder, name), text);
  return join(folder, name);
}

const ROWS = '{"h":"a","n":5}\n{"h":"b","n":1}\n{"h":"a"}\n{"h":"a","n":9}\n';
const PATHS = '{"paths":{"pets":{"get":{},"put":{"ok":1}},"a.b":{"get":{"ok":1}}},"l":[{"m":[7,8]}]}';
const OTHER = file("other.json", '[{"k":2,"b":"x"},{"k":3,"b":"y"},{"b":"keyless"},{"k":3,"b":"z"}]');
const OLD = file(
  "old.json",
  '{"env":[{"name":"a b","v":1},{"name":80,"v":1},{"name":"GONE"}],"l":[{"name":1},{"name":1}]}',
);

test.each([
  ["map -e 'prev(n)' -w h=a", ROWS, "null 5 null"],
  ["map n -w 'prev(h)=b'", ROWS, "null"],
  ["set p -e 'prev(h)' -w 'n>5' then map p", ROWS, 'null null null "a"'],
  ["pick 'n=running(last(n))' --by h then map n", ROWS, "5 1 5 9"],
  ["pick 'n=(n ?? prev(n))' then map n", ROWS, "5 1 1 9"],
  ["map -e '[%index, overall(count())]'", ROWS, "[0,4] [1,4] [2,4] [3,4]"],
  ["map -e 'overall(sum(n))'", ROWS, "15 15 15 15"],
  ["count -w 'n>%{overall(min(n))}'", ROWS, "2"],
  ["partition -e 'n == overall(max(n))' --by h --fail /dev/null then map n", ROWS, "1 9"],
  ["rename 'h=(running(count()))' then map -e 'keys(.)[0]'", ROWS, '"1" "2" "3" "4"'],
  ["map -e 'length + overall(sum(a.b))'", '{"a":{"b":1},"length":2,"c":3}\n{"a.b":4}\n', "7 null"],
  ["map -e 'length + overall(count())'", '{"length":2}\n"ab"\n', "4 4"],
  ["map -e 'stddev(.)' --whole", "[9007199254740993,9007199254740994,9007199254740995]", "1"],
  ["map -e 'prev(l[].x)'", '{"l":[{"x":1},{"x":2}]} {"l":[]}', "null [1,2]"],
  ["map -e 'l[] - prev(n)'", '{"n":1,"l":[]} {"n":2,"l":[5,6]}', "4 5"],
  ["map -e 'moving(count(), 10, km)'", '{"km":0} {"km":9.5} {"km":10} {}', "1 2 2 null"],
  [
    "aggregate 'n=count(n > prev(n))' --by t --bucket 10 then map n",
    '{"t":1,"n":1} {"t":2,"n":2} {"t":11,"n":3}',
    "1 0",
  ],
  ["map -e '[variance(.), stddev(.), corr(., .)]' --whole", "[0.1,0.2,0.3]", "[0.01,0.1,1]"],
  ["aggregate 's=stddev(n),r=corr(n, 1)' -w h=b", ROWS, '{"s":null,"r":null}'],
  [
    "map -e '[match(., /(a)|(b)/), match(., /z/), capture(., /(?<x>a)(?<y>b)?/), capture(., /(?<x>z)/)]'",
    '"ca"',
    '[["a","a",null],null,{"x":"a","y":null},null]',
  ],
  [
    `map -e '[indexOf(s, "b"), indexOf(s, "b", 2), indexOf(s, "B")]'`,
    '{"s":"abab"} {"s":["a","b"]}',
    "[1,3,-1] [1,-1,-1]",
  ],
  [
    "map -e '[toFixed(., 2), toFixed(.)]'",
    '1.005 -0.001 "-2.5" 1e21',
    '["1.01","1"] ["0.00","0"] ["-2.50","-2"] ["1000000000000000000000.00","1000000000000000000000"]',
  ],
  [
    "map -e '[camelCase(.), snakeCase(.), kebabCase(.)]'",
    '"HTTP statusCode"',
    '["httpStatusCode","http_status_code","http-status-code"]',
  ],
  [
    "map -e 'diff(prev(.), .)'",
    '{"a":1} {"a":1.0} {"a":null}',
    '[{"change":"added","new":{"a":1}}] [] [{"change":"changed","path":"a","old":1.0,"new":null}]',
  ],
  ["map %path -r --at 'paths.*.*'", PATHS, 'paths.pets.get paths.pets.put paths["a.b"].get'],
  ["sortBy .:desc then map %path -r --at 'l[].m'", PATHS, "l[0].m[1] l[0].m[0]"],
  ["maxBy . then map %path -r --at a.b", '[{"a":{"b":[1]}},{"a.b":[3,2]}]', '[1]["a.b"][0]'],
  ["map %path -r", "[1,2]", "[0] [1]"],
  ["map %path -r", "{} {}", ". ."],
  [
    `join ${OTHER} --on u.id=k --full`,
    '{"u":{"id":2}} {"u":{"id":9}}',
    '{"u":{"id":2},"b":"x"} {"u":{"id":9}} {"u":{"id":3},"b":"y"} {"b":"keyless"} {"u":{"id":3},"b":"z"}',
  ],
  [
    `join ${OTHER} --on id=k --outer --as o`,
    '{"id":3}',
    '{"id":3,"o":{"k":3,"b":"y"}} {"id":3,"o":{"k":3,"b":"z"}} {"id":2,"o":{"k":2,"b":"x"}} {"o":{"b":"keyless"}}',
  ],
  [`join ${OTHER} --on id=k --left`, '{"id":9}', '{"id":9}'],
  [
    "unwind a.l --keep-empty",
    '{"a":{"l":[],"b":1}} {"a":{"l":[1]}} {"a":{ "l" : [ ] }}',
    '{"a":{"b":1}} {"a":{"l":1}} {"a":{}}',
  ],
  [
    "unpivot name,u.id",
    '{"name":"n","x":null,"u":{"id":1},"value":2}',
    '{"name_":"n","u":{"id":1},"name":"x","value":null} {"name_":"n","u":{"id":1},"name":"value","value":2}',
  ],
])("%s", async (command, input, expected) => {
  const { stdout } = await jsontool(`${command} -c`, input);
  expect(stdout.trim().replaceAll("\n", " ")).toBe(expected);
});

test("--left and --outer give no note about records without a match", async () => {
  for (const kind of ["--left", "--outer"]) await quietly(`join ${OTHER} --on id=k ${kind}`, '{"id":2} {"id":9}');
});

test("diff --pair-by pairs where each element has its own, and otherwise goes by position", async () => {
  const { stdout } = await jsontool(
    `diff ${OLD} --pair-by name then map path -r`,
    '{"env":[{"name":80,"v":2},{"name":"a b","v":3}],"l":[{"name":1},{"name":2}]}',
  );
  expect(stdout).toBe('env[name=80].v\nenv[name="a b"].v\nenv[name=GONE]\nl[1].name\n');
});

test.each([
  ["map -e 'running(sum(prev(n)))'", /inside another.*\^/s],
  ["map -e 'prev(prev(n))'", /inside another/],
  ["map -e 'moving(sum(n), 0)'", /whole and positive.*\^/s],
  ["map -e 'prev(n, -1)'", /whole and positive/],
  ["map -e 'moving(sum(n), 0s, t)'", /positive duration/],
  ["map -e 'moving(sum(n), 5m)'", /needs each record's time/],
  ["map -e 'running(n)'", /n stands outside a list function/],
  ["aggregate 'prev(n)'", /prev stands outside a list function/],
  ["map -e 'corr(n)'", /cannot take 1 argument/],
  ["set p -e 'prev(n)' then count --partial", /--partial sees only a part/],
  ["maxBy n --by h --partial", /--partial does not go with maxBy --by/],
  ["map 'l[(prev(n) > 1)]'", /cannot be done here/],
  ["map -e 'prev(n)' --by 'l[]'", /one group for each record/],
  ["map n --by h", /no formula here has one/],
  [`check --rules ${file("rules.yaml", "rules:\n  - where: n>0\n    when: (prev(n) > 1)\n")}`, /a rule's when/],
  [`join ${OTHER} --on k --inner --outer`, /do not go together/],
  ["map -e 'lead(n)'", /sortBy %index:desc/],
  ["map -e 'cumsum(n)'", /running\(sum/],
  ["map -e 'rank()'", /running\(count/],
  ["map -e 'sum(n) OVER (PARTITION BY h)'", /--by for PARTITION BY/],
  ["melt h", /unpivot/],
  ["set p -e 'prev(n)' --start -2", /negative --start/],
  [`join ${OTHER} --on k --outer then count --partial`, /--outer and --partial/],
])("%s is refused", async (command, message) => {
  const { stdout, stderr, status } = await jsontool(command, ROWS);
  expect({ stdout, status }).toEqual({ stdout: "", status: 2 });
  expect(stderr).toMatch(message);
});

test.each([
  ["map -e 'moving(count(), 1m, t)'", '{"t":1772000100} {"t":1772000000}', /goes back in 1 record/],
  ["map -e 'moving(count(), 1m, t)'", '{"t":"soon"}', /1 value could not be used/],
  ["map -e 'moving(median(.), 3)'", '"a" 1 2 3', /: 1 value could not be used/],
  ["map -e 'running(sum(.))'", '"a" 1 2 3', /: 1 value could not be used/],
  ["every -e 'running(count()) < 3'", ROWS, /running\(count\(\)\) is 3/],
  ["count -w 'h!=prev(h)'", ROWS, /h!=%\{prev\(h\)\}/],
  [`diff ${OLD} --pair-by nmae`, '{"env":[]}', /has nmae/],
  ["count -e 'n > mean(n)'", ROWS, /overall\(mean/],
  ["every -p ok --at 'paths.*.*'", PATHS, /paths\.pets\.get/],
  ["check -p ok --at 'paths.*.*'", PATHS, /paths\.pets\.get/],
])("%s tells of it", async (command, input, message) => {
  const { stdout, stderr } = await jsontool(command, input);
  expect(stdout + stderr).toMatch(message);
});

test("a report's label stays the key", async () => {
  const { stdout } = await jsontool("check -p ok --at 'paths.*.*' -o json", PATHS);
  expect(stdout).toContain('"label":"get"');
});

test("a value past the last record that is wanted gives no warning", async () => {
  expect(await quietly("map -e 'running(sum(.))' then take 2", '1\n2\n"a"\n')).toBe("1\n3");
});

test("a frame that is computed anew for each record has a limit", async () => {
  const { stderr, status } = await jsontool("count -e 'running(list(l[]))'", '{"l":[]}\n'.repeat(10_001));
  expect(status).toBe(2);
  expect(stderr).toMatch(/in:10001: .*limit of 10,000/);
});

test.each([
  ["set s -e 'n / overall(sum(n))'", '[\n  {"n": 1, "s": 0.25}, // one\n  {"n": 3, "s": 0.75}\n]\n'],
  ["set s -e 'running(sum(n))'", '[\n  {"n": 1, "s": 1}, // one\n  {"n": 3, "s": 4}\n]\n'],
])("%s edits a file in place", async (command, expected) => {
  await quietly(`${command} --in-place`, '[\n  {"n": 1}, // one\n  {"n": 3}\n]\n', {
    directory: folder,
    name: "edited.jsonc",
  });
  expect(readFileSync(join(folder, "edited.jsonc"), "utf8")).toBe(expected);
});
