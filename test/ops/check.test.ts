import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { jsontool } from "../support/in-process";
import { lines, ROOT, scratch } from "../support/scratch";

async function failures(command, input) {
  const { stdout, stderr } = await jsontool(`check -o json ${command}`, input);
  expect(stderr).toBe("");
  return JSON.parse(stdout).rules.map(({ examples }) => examples.map(({ line }) => line));
}

test("a rules file of version 1 with every key is read", async () => {
  const folder = join(ROOT, "test/fixtures/rules-v1");
  const { stdout, status } = await jsontool(
    `check -o json --rules ${folder}/rules.yaml`,
    readFileSync(`${folder}/people.ndjson`),
  );
  expect(status).toBe(1);
  expect(JSON.parse(stdout).rules.map(({ name, examples }) => [name, ...examples.map(({ line }) => line)])).toEqual([
    ["where age>=18", 2],
    ["not role=root", 2],
    ["prop active", 2],
    ['match {"team":{"id":9007199254740993}}', 2],
    ['match ["role", "admin"]', 2],
    ["unique name", 3],
    ["unique name,role"],
    ["sorted id", 3],
    ["schema schema.json", 2, 3],
    ["in manager=people.ndjson:id", 3],
    ["min-records 2"],
    ["max-records 2", 3],
    ["admins are over 40", 1],
    ["where id:integer"],
  ]);
});

test.each([
  ["rules:\n  - where: a=1\n    prop: b", "rules.yaml:2:5: a rule needs exactly one test"],
  ["rules:\n  - where: a", "rules.yaml:2:5: the condition"],
  ["rules:\n  - prop: a\n    severity: low", "rules.yaml:3:5: severity"],
  ["rules:\n  - prop: !!js/function f", "rules.yaml:2:11:"],
  ["rules: []", "at least one rule"],
  ["version: 3\nrules: [{prop: a}]", "rules.yaml:1:1: this release reads versions 1 and 2"],
  ["rules:\n  - expr: a", "rules.yaml:2:5: unknown key expr\n  hint: it needs version: 2"],
  ["rules:\n  - in: a=nowhere.json:id", "rules.yaml:2:5: cannot read"],
])("the rules file %j is refused with its place", async (rules, complaint) => {
  const result = await jsontool(`check --rules ${scratch({ "rules.yaml": rules })}/rules.yaml`, '{"a":1}');
  expect(result).toMatchObject({ status: 2, stdout: "", stderr: expect.stringContaining(complaint) });
});

test("a rule that only warns passes, also under --strict", async () => {
  const folder = scratch({ "rules.json": '{"rules":[{"where":"a=2","severity":"warn"}]}' });
  expect(await jsontool(`check --strict --rules ${folder}/rules.json`, '{"a":1}')).toMatchObject({
    status: 0,
    stdout: expect.stringContaining("WARN"),
  });
});

test("--unique skips null and missing, compares strictly, and looks into arrays", async () => {
  expect(await failures("--unique a", lines([{ a: null }, { a: null }, {}, { a: 1 }, { a: "1" }, { a: 1 }]))).toEqual([
    [6],
  ]);
  expect(await failures("--unique t[]", lines([{ t: [1, 2] }, { t: [3] }, { t: [4, 2] }]))).toEqual([[3]]);
});

test("only the first ten failures are shown, and all are counted", async () => {
  const { stdout } = await jsontool("check -w .>100", lines([...Array(25).keys()]));
  expect(stdout).toMatch(/25 records failed\n(\s+in:\d+: found \d+\n){10}\s+and 15 more\n/);
});

describe("a schema", () => {
  const withSchema = (schema, more = {}) => `--schema ${scratch({ "s.json": JSON.stringify(schema), ...more })}/s.json`;

  test.each([
    [{ $schema: "http://json-schema.org/draft-07/schema#", properties: { t: { items: [{ type: "integer" }] } } }],
    [{ $schema: "https://json-schema.org/draft/2019-09/schema", properties: { t: { contains: { type: "integer" } } } }],
    [{ properties: { t: { prefixItems: [{ type: "integer" }] } } }],
    [{ properties: { t: { items: [{ type: "integer" }] } } }],
    [{ properties: { t: { items: { $ref: "integer.json" } } } }],
  ])("%j is applied", async (schema) => {
    expect(
      await failures(withSchema(schema, { "integer.json": '{"type":"integer"}' }), '{"t":[1]}\n{"t":["x"]}'),
    ).toEqual([[2]]);
  });

  test.each([
    [{ multipleOf: 0.01 }, "19.99", "0.075"],
    [{ pattern: "^.$" }, '"😀"', '"ab"'],
    [{ enum: [{ a: 1 }] }, '{"a":1.0}', '{"toString":1}'],
    [
      { properties: { t: { uniqueItems: true } } },
      '{"t":[{"valueOf":1},{"valueOf":2}]}',
      '{"t":[{"a":1,"b":2},{"b":2,"a":1}]}',
    ],
    [{ type: "integer" }, "1.0", "Infinity"],
    [{ format: "idn-email" }, '"zoë@example.com"', '"zoë"'],
  ])("%j takes %s and refuses %s", async (schema, good, bad) => {
    expect(await failures(withSchema(schema), `${good}\n${bad}`)).toEqual([[2]]);
  });

  test("with an unknown format gets a warning", async () => {
    expect(await jsontool(`check ${withSchema({ format: "phone" })}`, '"x"')).toMatchObject({
      status: 0,
      stderr: expect.stringContaining("phone is unknown"),
    });
  });

  test("sees only a record's own names, and cannot hang on a pattern", async () => {
    expect(await failures(withSchema({ required: ["constructor"] }), "{}")).toEqual([[1]]);
    expect(await failures(withSchema({ pattern: "^(a+)+$" }), `"${"a".repeat(60)}!"`)).toEqual([[1]]);
  });

  test("with a mistyped keyword gets a warning, and a broken one its place", async () => {
    expect((await jsontool(`check ${withSchema({ requird: ["a"] })}`, "{}")).stderr).toContain("did you mean required");
    expect(await jsontool(`check ${withSchema({ type: "text" })}`, "{}")).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("s.json"),
    });
    expect((await jsontool(`check --schema ${scratch({ "s.json": '{\n"a":,}' })}/s.json`, "{}")).stderr).toContain(
      "s.json:2:5",
    );
  });
});

test("reports for CI keep users' text as text", async () => {
  const [input, options] = ['{"v":"<&\uffff%0A"}', { name: "a,b:c" }];
  const junit = (await jsontool(["check", "-w", 'v="\\n]]>"', "-o", "junit"], input, options)).stdout;
  expect(junit).toContain('name="where v=&#34;\\n]]&#62;&#34;"');
  expect(junit).toContain(">a,b:c:1: v: found &#34;&#60;&#38;\\uffff%0A&#34;</failure>");
  const [annotation] = (await jsontool(["check", "-w", "v==x\n::y", "-o", "github"], input, options)).stdout.split(
    "\n",
  );
  expect(annotation).toBe(
    '::error file=a%2Cb%3Ac,line=1,title=where v==x%0A%3A%3Ay::where v==x%0A::y: v: found "<&\uffff%250A"',
  );
});

test("records count towards a limit in percent whether their batch has a failure or not", async () => {
  const directory = scratch({ "rules.yaml": "version: 2\nrules:\n  - where: n>=10\n    max-failures: 0.1%\n" });
  const input = (count) => Array.from({ length: count }, (_, n) => `{"n":${n}}\n`).join("");
  const statusFor = async (count) => (await jsontool(`check --rules ${directory}/rules.yaml`, input(count))).status;
  expect([await statusFor(10_000), await statusFor(9999)]).toEqual([0, 1]);
});

test("a rule that every record passes is still skipped if it was about none of them", async () => {
  const directory = scratch({
    "rules.yaml":
      "version: 2\nrules:\n  - { where: a>0, when: a=9, optional: true }\n  - { where: 'zzz!=1', optional: true }\n",
  });
  const { stdout } = await jsontool(`check --rules ${directory}/rules.yaml -o json`, '{"a":1}\n{"a":2}\n');
  expect(JSON.parse(stdout).rules.map(({ skipped }) => skipped)).toEqual([true, true]);
});
