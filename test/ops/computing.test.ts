import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { jsontool, quietly } from "../support/in-process";
import { scratch } from "../support/scratch";

const ORDER = '{"id":1,"a":[{"s":"p","x":1,"y":2},{"s":"q","x":5,"y":3}]}';
const ROWS = '{"k":"a","v":3}\n{"k":"b","v":"10"}\n{"k":"a","v":null}\n{"k":"a","v":10.0}';
const MONTHS = '{"t":"2026-01-31T23:30:00Z","k":"a","v":1}\n{"t":"2026-03-02T00:00:00Z","k":"b","v":2}';
const TERMINAL = { terminal: { columns: 100, rows: 40 } };

function examples(title, cases) {
  describe(title, () => {
    test.each(cases)("%s", async (command, input, ...lines) =>
      expect(await quietly(command, input)).toBe(lines.join("\n")),
    );
  });
}

examples("formulas stand where paths and --fn do", [
  ["count -e 'v * 2 > 7'", ROWS, "2"],
  ["count -w '(v * 2)>7' -w '(k == \"a\")'", ROWS, "1"],
  ["count -w 'v>(1 + 2)' -w 'v=%{(5 * 2)}'", ROWS, "2"],
  ["count --every '(a[].x > 0)' --not '(id > 1)' -p 'length(a)'", ORDER, "1"],
  ["map 'a[(x > y)].s'", ORDER, '"q"'],
  ["countBy -e 'v > 5' -o ndjson", ROWS, '{"key":false,"count":2}', '{"key":true,"count":2}'],
  ["pick 'n=sum(a[].x),d=(a[].x * 2),length(a)'", ORDER, '{"n":6,"d":[2,10],"length(a)":2}'],
  ["pick 'b.f(x),b.toLower(x)'", '{"b":{"f(x)":1,"toLower(x)":2}}', '{"b":{"f(x)":1,"toLower(x)":2}}'],
  ["view -t '{join(a[].s, \"}\")}!'", ORDER, "p}q!"],
  ["view --columns 'id,max(id, 4)' -o tsv", ORDER, "id\tmax(id, 4)", "1\t4"],
  ["fill -e 'id + 1'", ORDER, "2"],
  ["set n -e 'a[].x' then map n", ORDER, "[1,5]"],
]);

examples("paths through the same [] move together", [
  ["countBy a[].s,a[].x", ORDER, '{"p":{"1":1},"q":{"5":1}}'],
  ["countBy a[].s --weight '(a[].x * a[].y)'", ORDER, '{"q":15,"p":2}'],
  ["stats a[].x --by a[].s then map sum", ORDER, "1", "5"],
  [
    "sumBy 'o[].i[].n.length' --by o[].k then map sum",
    '{"o":[{"k":1,"i":[{"n":"a"},{"n":"bbb"}]},{"k":2,"i":[]}]}',
    "4",
    "0",
  ],
  ["count -w 'a[].x=%{(a[].y + 3)}'", ORDER, "0"],
  [
    "sortBy a[].x,a[].y --no-notes then map id",
    '{"id":1,"a":[{"x":1,"y":9},{"x":1}]}\n{"id":2,"a":[{"x":1,"y":0},{"x":2}]}',
    "2",
    "1",
  ],
  [
    "uniqBy a[].s,a[].b[] then count",
    '{"a":[{"s":1,"b":[1,2]},{"s":2,"b":[3]}]}\n{"a":[{"s":1,"b":[1]},{"s":2,"b":[2,3]}]}',
    "2",
  ],
  ["set a[].x,a[].z -e 'a[].x * 2' then map -e '[a[].x, a[].z]'", ORDER, "[2,10,2,10]"],
  ["set '**.n' -e '**.n + 1'", '{"n": 1, "b": [{"n": 2}, {}]}', '{"n":2,"b":[{"n":3},{}]}'],
  ["set 'a[s=q].t.u' -e 'a[].x' then map a[1].t", ORDER, '{"u":5}'],
]);

examples("--tz", [
  ["count -w t=2026-02-01 --tz Europe/Berlin", MONTHS, "1"],
  ["count -w t=2026-03-29 --tz Europe/Berlin", '{"t":"2026-03-29T22:30:00Z"}\n{"t":"2026-03-29 23:59:00"}', "1"],
  ["count -w 'a<%{b}' --tz Asia/Tokyo", '{"a":"2026-03-01 10:00:00","b":"2026-03-01T02:00:00Z"}', "1"],
  ["count --since 2026-02-01 --until 2026-02-02 --time t --tz Europe/Berlin", MONTHS, "1"],
  ["sortBy . --tz Asia/Tokyo then take 1", '"2026-03-01T02:00:00Z"\n"2026-03-01 10:00:00"', '"2026-03-01 10:00:00"'],
]);

examples("summaries", [
  ["sumBy v", ROWS, "23"],
  ["meanBy .", "0.1 0.1 0.1", "0.1"],
  ["meanBy v -w k=z", ROWS, "null"],
  ["meanBy v --by k", ROWS, '{"k":"a","mean":6.5}', '{"k":"b","mean":10}'],
  ["maxBy v then pick k,%line", ROWS, '{"k":"b","line":2}'],
  ["minBy k:desc,v", ROWS, '{"k":"b","v":"10"}'],
  ["maxBy l[] then map id", '{"id":1,"l":[5,6]}\n{"id":2,"l":[1,null,7]}', "2"],
  ["keyBy a[].s then map q.id", ORDER, "1"],
  [
    "keyBy k --no-notes --sort-keys",
    '{"k":"b"}\n{"k":"a","v":1}\n{"v":22,"k":"a"}',
    '{"a":{"k":"a","v":22},"b":{"k":"b"}}',
  ],
  ["take 2 --by k then map v", ROWS, "3", '"10"', "null"],
  ["take 1 --by l[] then map id", '{"id":1,"l":[1,2]}\n{"id":2,"l":[2]}\n{"id":3,"l":[2,3]}', "1", "3"],
  ["aggregate 'n=count(),m=max(v)' -w k=z", ROWS, '{"n":0,"m":null}'],
  ["aggregate 'k=count(),fromPairs(\"k\", v)' --by k -w k=b", ROWS, '{"k_":"b","k":1,"k__":"10"}'],
  [
    "fields --stats then pick nulls,distinct,min,max",
    ROWS,
    '{"nulls":0,"distinct":2,"min":"a","max":"b"}',
    '{"nulls":1,"distinct":3,"min":3,"max":"10"}',
  ],
  ["fields --stats then pick min,max", '{"a":"x"} {"a":""}', '{"min":"","max":"x"}'],
  ["flattenKeys", '{"a":{"b":1.0,"c":{}},"a.b":[ 2 ]} 7', '{"a.b":1.0,"a.c":{},"a.b_":[2]}', '{"value":7}'],
]);

examples("--fill-gaps", [
  ["countBy v,k --bucket 0.5 --fill-gaps", MONTHS, '{"1":{"a":1},"1.5":{},"2":{"b":1}}'],
  ["groupBy v --bucket 0.5 --fill-gaps then map items.length", MONTHS, "1", "0", "1"],
  ["stats v --by t --bucket 1mo --fill-gaps then map count", MONTHS, "1", "0", "1"],
  [
    "aggregate n=count(),m=median(v) --by t --bucket 1mo --fill-gaps then drop 1 then take 1",
    MONTHS,
    '{"t":"2026-02-01T00:00:00Z","n":0,"m":null}',
  ],
]);

test("a terminal's table has the gaps, unless they are beyond the limit", async () => {
  expect(await quietly("countBy t --bucket 1mo", MONTHS, TERMINAL)).toContain("2026-02-01");
  expect(await quietly("countBy t --bucket 1mo -o table", MONTHS)).not.toContain("2026-02-01");
  expect((await quietly("countBy . --bucket 1", "1 1e9", TERMINAL)).split("\n").length).toBeLessThan(6);
});

test("each path that `paths` gives leads to its value", async () => {
  const input = '{"a.b":1,"a":{"b":2,"":3,"0":4},"x,y":[[5],{},{"*":6}],"%key":7,"f(x)":8,"length":9,"a\\"":10}';
  const leaves = (await quietly("paths", input)).split("\n").map((line) => JSON.parse(line));
  expect(leaves).toHaveLength(11);
  for (const { path, value } of leaves) expect(JSON.parse(await quietly(["map", path], input))).toEqual(value);
});

test.each([
  ["set t 'id*id'", ORDER, 0, "-e 'id*id'"],
  ["map 'id*2'", ORDER, 0, "'(id*2)'"],
  ["countBy k -i", '{"k":"Bob"}{"k":"bob"}', 0, "toLower(k)"],
  ["uniqBy k -i", '{"k":"Bob"}{"k":"bob"}', 0, "toLower(k)"],
  ["count -w ip=10.0.0.0/8", '{"ip":"10.1.2.3"}', 0, "inSubnet(ip"],
  ["count -w t>2026-01-01", '{"t":"2026-03-01 10:00:00 CST"}', 0, "--tz"],
  ["keyBy k", ROWS, 0, 'left out 2 records for a later one with the same key, such as "a"'],
  ["sumBy k", ROWS, 0, "skipped 4 values"],
  ["aggregate 'x=(sum(v) / count(z ?? null))' --strict", ROWS, 2, "divides by zero"],
  ["maxBy z", ROWS, 1, "no record has z"],
  ["countBy k --fill-gaps", ROWS, 2, "--bucket"],
  ["countBy . --bucket 1 --fill-gaps", "1 1e9", 2, "limit"],
  ["count --tz Berlin", ROWS, 2, "Europe/Berlin"],
  ["check --unique a[].s,a[].x -q", `${ORDER}\n{"a":[{"s":"p","x":5},{"s":"q","x":5}]}`, 1, ""],
  ["none -e 'status == 1'", '{"error":"denied"}', 2, "no verdict"],
])("%s tells what it noticed", async (command, input, status, text) => {
  expect(await jsontool(command, input)).toMatchObject({ status, stderr: expect.stringContaining(text) });
});

test.each([
  ["set t a-b", ORDER],
  ["set t 'id*id' --string", ORDER],
  ["countBy k", '{"k":"Bob"}{"k":"bob"}'],
  ["count -w net=10.0.0.0/8", '{"net":"10.1.0.0/16"}'],
])("%s gets no note", (command, input) => quietly(command, input));

test("a rules file may hold formulas, which cannot read the environment", async () => {
  const check = (formula) =>
    jsontool(
      [
        "check",
        "--rules",
        join(scratch({ "rules.json": JSON.stringify({ version: 2, rules: [{ expr: formula }] }) }), "rules.json"),
      ],
      ORDER,
      {
        environment: { ID: "1" },
      },
    );
  expect((await check("a[].x > 1")).status).toBe(1);
  expect(await check('id == env("ID")')).toMatchObject({ status: 2, stderr: expect.stringContaining("rules file") });
});

test.each([
  ["a[p<10].p,a[p<10].q", "a[].p * 2", '[{"p":12,"q":12},{"p":4,"q":4},{"p":14}]'],
  ["a[].p,a[p<10].q", "20 - a[].p", '[{"p":14,"q":14},{"p":18,"q":18},{"p":6}]'],
])("set %s chooses its elements in the record as it was", async (paths, formula, result) => {
  const changed = await quietly(`set '${paths}' -e '${formula}'`, '{"a":[{"p":6},{"p":2},{"p":14}]}');
  expect(changed).toBe(`{"a":${result}}`);
});

test("lengths under ** come in the order of the record", async () => {
  expect(await quietly("map '**.t.length'", '{"t":[1],"a":{"t":"ab"},"z":{"t":[1,2,3]}}')).toBe("1\n2\n3");
});
