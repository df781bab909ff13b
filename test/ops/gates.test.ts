// Whole documents, missing collections, and what a failure names.
import { describe, expect, test } from "vitest";
import { jsontool, quietly } from "../support/in-process";
import { lines, scratch } from "../support/scratch";

const reportOf = async (command, input) => JSON.parse((await jsontool(`check -o json ${command}`, input)).stdout);
const fileWith = (name, text) => `${scratch({ [name]: text })}/${name}`;

describe("--whole", () => {
  test("makes each input one record, even an array", async () => {
    expect(await quietly("map length --whole", ["[1,2]", "[\n3\n]"], { name: "a.ndjson" })).toBe("2\n1");
    expect(await quietly("count --whole --at [].a", '[{"a":[1,2]},{"a":[3]}]')).toBe("3");
  });

  test.each(["", "1\n2", '{"a":1}\n\nx', "[1,"])("refuses %j before any command sees it", async (input) => {
    expect(await jsontool("some --whole", input)).toMatchObject({ status: 2, stdout: "" });
  });

  test("is the first rule of check, and a file that fails it hides no other", async () => {
    const damagedGzip = Buffer.from([0x1f, 0x8b, 8, 0]);
    const inputs = ["", '{"a":0}\n{"a":0}', '{\n"a":', damagedGzip, '{"a":0}'];
    const { records, rules } = await reportOf("-p a --whole --allow-empty /no/such/file", inputs);
    expect(records).toBe(1);
    expect(rules.map(({ name, examples }) => [name, ...examples.map(({ file, line }) => `${file}:${line}`)])).toEqual([
      ["valid", "/no/such/file:null", "0-in:null", "1-in:2", "2-in:2", "3-in:null"],
      ["prop a", "4-in:1"],
    ]);
  });

  test("does not take a fault of the run for one of a file", async () => {
    expect(await jsontool("check --whole --fn r=>r.a.b", "{}")).toMatchObject({ status: 2, stdout: "" });
  });

  test("is named by the note on a file that gave no record", async () => {
    expect((await jsontool("check -p a", ['{"a":1}', "[]", ""])).stderr).toMatch(/from 1-in, 2-in\n.*--whole/);
    await quietly("count", ['{"a":1}', ""]);
  });

  test.each([
    ["", '[{"b":1}]', 2],
    ["", ["{}", '[{"b":1}]'], 2],
    ["--whole", '[{"b":1}]', 1],
    ["", '[[{"a":1}],2]', 0],
    ["--at x", '{"x":[{"b":1}]}', 0],
    ["", '{"b":1}', 0],
  ])("a schema about arrays, with %j on %s, exits with %i", async (options, input, status) => {
    const result = await jsontool(
      `check --schema ${fileWith("s.json", '{"items":{"required":["a"]}}')} ${options}`.trim(),
      input,
    );
    expect([result.status, result.stderr.includes("--whole")]).toEqual([status, status === 2]);
  });
});

describe("--allow-missing", () => {
  const OPTIONS = "--at Results[].Findings -w level=high --allow-missing";

  test.each([
    '{"Results":[{"Target":"a"}]}',
    '{"Results":null,"errors":[]}',
    '{"message":"done","status":200}',
    '{"Results":[{"Findings":[]}]}',
    '{"error":"a"}\n{"Results":[]}',
  ])("passes %s", async (input) => {
    expect(await quietly(`none ${OPTIONS}`, input)).toBe("true");
    expect(await quietly(`check ${OPTIONS}`, input)).toMatch(/^skip/);
  });

  test.each([
    ["", "no JSON"],
    ['{"errors":[{"code":1}]}', "looks like an error"],
    ['{\n"message": "Not Found",\n"status": "404"\n}', "looks like an error"],
    ['{"Results":[{"Target":"a"},{"findings":[{"level":"high"}]}]}', "Results[].findings"],
    ['{"data":{"Results":[{"Findings":[]}]}}', "deeper"],
  ])("gives no verdict on %j", async (input, reason) => {
    const result = await jsontool(`none ${OPTIONS}`, input);
    expect(result).toMatchObject({ status: 2, stdout: "", stderr: expect.stringContaining(reason) });
  });

  test("sees a typo after a long list of other things", async () => {
    const input = JSON.stringify({ Results: [{ Packages: Array(30_000).fill({ a: 1 }) }, { findings: [] }] });
    expect((await jsontool(`none ${OPTIONS}`, input)).stderr).toContain("Results[].findings");
  });

  test("still finds a collection, and takes a literal name as it is", async () => {
    expect(
      await quietly("count --at a[k=1].b --allow-missing", '{"x":{"y":1},"a":[{"b":[1]},{"k":1,"b":[2,3]}]}'),
    ).toBe("2");
    expect(await quietly(`none --at '["findings"]' --allow-missing`, '{"Findings":[1]}')).toBe("true");
  });
});

describe("a failure", () => {
  const ORDER = '{"id":"o7","items":[\n{"price":1,"max":2},\n{"price":-1,"max":-2,"price2":0},\n{"max":2}\n]}';

  test.each([
    ["-w items[].price>0", "in:3: [o7] items[1].price: found -1"],
    ["-w items[].price<5", "in:4: [o7] items[2].price is missing"],
    ["--every items[].max=2", "in:3: [o7] items[1].max: found -2"],
    ["--not **.price2~0", "in:3: [o7] items[1].price2: found 0"],
    ["-w items[].price<%{items[].max}", "in:3: [o7] items[1].price: found -1"],
    ["-e 'items[].price < items[].max'", "in:3: [o7] items[1].price is -1; items[1].max is -2"],
    ["-w items.length=1", "in:1: [o7] items.length: found 3"],
    ["--unique items[].max", "in:4: [o7] items[2].max: found 2 again"],
  ])("of %s is told as %s", async (rule, told) => {
    expect((await jsontool(`check --label id ${rule}`, ORDER)).stdout).toContain(told);
  });

  test("has the value's line in every report, and the record's in the JSON", async () => {
    const command = `--label id --schema ${fileWith("s.json", '{"properties":{"items":{"items":{"required":["price"]}}}}')}`;
    expect((await reportOf(command, ORDER)).rules[0].examples).toMatchObject([{ line: 1, valueLine: 4, label: "o7" }]);
    expect((await jsontool(`check -o github ${command}`, ORDER)).stdout).toMatch(/file=in,line=4,.*\[o7\] items\[2\]/);
    expect((await jsontool(`check -o junit ${command}`, ORDER)).stdout).toContain(">in:4: [o7] items[2]");
  });

  test("of a verdict is labelled by its key", async () => {
    const { stderr } = await jsontool("every --at . -w pct>=80", '{"a.js":{\r\n"pct":70}}');
    expect(stderr).toContain("in:2: [a.js] fails --where pct>=80: found 70");
  });

  test("keeps its label as text", async () => {
    const input = lines(Array(11).fill({ id: "<\n::error::##[x]\u001b", n: 0 }));
    const [text, junit, github] = await Promise.all(
      ["text", "junit", "github"].map(
        async (format) => (await jsontool(`check -p n --all --label id -o ${format}`, input)).stdout,
      ),
    );
    expect(text).toContain("[<\\n::error::##[x]\\u001b]");
    expect(junit).toContain("[&#60;\\n::error::");
    expect(github.split("\n").filter((line) => !line.startsWith("::error file=") && /^\s*::|##\[/.test(line))).toEqual(
      [],
    );
  });
});

test.each([
  ['{"a":{"b":1,\n"\\u0062":2}}', ["2: a.b"]],
  ['{"a":[{"b":1},{"b":{"b":1}}],"b":1}', []],
  [`{${Array.from({ length: 40 }, (_, n) => `"k${n}":0`)},"k35":0}`, ["1: k35"]],
])("--no-duplicate-keys on %s finds %j", async (input, found) => {
  const { stdout } = await jsontool("check --no-duplicate-keys", input);
  expect([...stdout.matchAll(/in:(.*) is in its object/g)].map(([, place]) => place)).toEqual(found);
});

test.each([
  ["--unique b", true],
  ["--unique n", true],
  ["--sorted b", true],
  ["--not b=1", true],
  ["--not b:present", undefined],
  ["-w b:missing", undefined],
  ["-w b=1", undefined],
  ["--unique a", undefined],
])("the rule %s is skipped: %s", async (rule, skipped) => {
  expect((await reportOf(rule, '{"a":1,"n":null}')).rules[0].skipped).toBe(skipped);
});

test("the JSON has warnings only if there are any", async () => {
  expect((await reportOf("--unique b", '{"a":1}')).warnings).toEqual(["no record has b"]);
  expect(await reportOf("--unique a", '{"a":1}')).not.toHaveProperty("warnings");
});

test("the failing rules share GitHub's ten annotations, and --all lists the rest", async () => {
  const input = lines([...Array(25).keys()]);
  const { stdout } = await jsontool("check -w .<0 -w .>0 -w .>99 --all -o github", input);
  const count = (pattern) => stdout.match(pattern).length;
  expect([/title=where \.<0/g, /title=where \.>0/g, /title=where \.>99/g].map(count)).toEqual([5, 1, 4]);
  expect(count(/found \d+$/gm)).toBe(51);
});

describe("--rules as a condition", () => {
  const RULES = "rules: [{where: n>0}, {unique: id}, {min-records: 9}, {prop: ok, severity: warn}]";
  const INPUT = lines([
    { id: 1, n: 0, ok: 1 },
    { id: 1, n: 1 },
    { id: 2, n: 2 },
    { id: 3, n: 3 },
  ]);

  test.each([
    ["filter", "map n", "2\n3"],
    ["reject", "map n", "0\n1"],
    ["partition", "map count", "2\n2"],
    ["filter -w n<3", "map n", "2"],
    ["filter -w n=0 --any", "map n", "0\n1\n2\n3"],
  ])("%s then %s gives %j", async (command, next, expected) => {
    expect(await quietly(`${command} --rules ${fileWith("r.yaml", RULES)} then ${next}`, INPUT)).toBe(expected);
  });

  test("reads the records as the gate does, and refuses several checks", async () => {
    const rules = fileWith("r.yaml", "{version: 2, at: a, rules: [{where: .<2}]}");
    expect(await quietly(`filter --rules ${rules}`, '{"a":[0,1,2]}')).toBe("0\n1");
    const checks = fileWith("r.yaml", "{version: 2, checks: [{name: a, whole: true}, {name: b, whole: true}]}");
    expect((await jsontool(`filter --rules ${checks}`, "1")).stderr).toContain("several checks");
  });
});
