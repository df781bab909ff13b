import { describe, expect, test } from "vitest";
import { jsontool, quietly } from "../support/in-process";

describe("a condition", () => {
  test.each([
    ["v=500", '500|500.0|"500"|[1,[500]]', '"500.0"|501|null'],
    ["v=007", '"007"', "7"],
    ["v=true", 'true|"true"', "1|false"],
    ["v=9007199254740993", "9007199254740993", "9007199254740992"],
    ["v=é", '"é"|"e\\u0301"|"\\u00e9"', '"e"'],
    ["v=a,b", '"a"|"b"|"a,b"', '"ab"'],
    [`v=${[..."abcdefghijklmnopqé1"]}`, '"q"|"e\\u0301"|1.0', '"z"|"1.0"|2'],
    ["v=a, b", '"a, b"', '"a"'],
    ["v=1,5..6", '1|5.5|"6"', "2|null"],
    ["v=-2..-1", "-2|-1", "0"],
    ["v=a..b", '"a..b"', '"a"'],
    ["v=2026-03-01", '"2026-03-01T23:59:59.9Z"|1772359200|"1 Mar 2026"', '"2026-03-02"|"2026-03-01T00:30:00+01:00"'],
    ["v==1..2", '"1..2"', "1"],
    ["v==null", 'null|"null"', "0"],
    ['v="1"', '"1"', "1"],
    ["v!=a", '"b"|null|["b"]', '"a"|["a","b"]'],
    ["v>9", '10|"010"|"+1e1"|[1,10]|Infinity', "9|null"],
    ["v<=2026-03-01", '"2026-03-01T23:00:00Z"', '"2026-03-02T00:00:00Z"'],
    ['v>"\uffff"', '"😀"', '"z"'],
    ["v~^1\\.0$", '1.0|"1.0"|["1.0"]', "1|null"],
    ['v~"1"', '"1"', "1"],
    ["v:integer", "1|1.0|12345678901234567890", '1.5|"1"|NaN'],
    ["v:empty", 'null|""|[ ]|{}', '0|" "|[0]'],
    ["v:time", '"2026-03-01"', '1772359200|"soon"'],
    ["v.length=2", '"😀"|[1,2]|{"length":2}', '"abc"|2'],
    ["v[k>1].k=2", '[{"k":2}]|{"x":{"k":2}}', '[{"k":1}]'],
    ["v.a<%{v.b}", '{"a":9,"b":"10"}|{"a":"x","b":"y"}|{"a":"1 Mar 2026","b":1772359200}', '{"a":1,"b":1}|{"a":1}'],
    ["v.a=%{v.b}", '{"a":1,"b":"1"}|{"a":[1],"b":[1.0]}|{"a":2,"b":[1,2]}', '{"a":[1,2],"b":[2]}|{"a":1}'],
  ])("%s holds for %s and not for %s", async (condition, passing, failing) => {
    const asRecords = (values) => values.split("|").map((value) => `{"v":${value}}`);
    const input = [...asRecords(failing), ...asRecords(passing)].join("\n");
    expect(await quietly(["filter", "-w", condition], input)).toBe(asRecords(passing).join("\n"));
  });

  test.each([
    ["age", "'age>18'"],
    ["id=", "id=="],
    ["a===1", "a==1"],
    ["a=~x", "'a~x'"],
    ["a=>1", "'a>=1'"],
    ["a=1 && b=2", "its own --where"],
    ["v>=beta", `'v>="beta"'`],
    ["a=9..1", "1..9"],
    ["a:strng", "did you mean string"],
    ["a[0=1", "no operator"],
  ])("%s is a usage error that suggests %s", async (condition, suggestion) => {
    expect(await jsontool(["count", "-w", condition], "{}")).toMatchObject({
      status: 2,
      stdout: "",
      stderr: expect.stringContaining(suggestion),
    });
  });

  test("on several values needs one, but in every all", async () => {
    const input = '{"p":[{"up":1},{}]}';
    expect(await quietly("some -p p[].up", input)).toBe("true");
    expect((await jsontool("every -p p[].up", input)).stderr).toContain("p[1].up is missing");
    expect((await jsontool("every --not p[].up=1", input)).status).toBe(1);
  });

  test.each([
    ["n=5xx", "500..599"],
    ["n=[500]", "--match"],
    ["n=1 .. 999", "no spaces"],
    ["n=<999", "<="],
  ])("%s, which is only text, gets a warning", async (condition, hint) => {
    expect(await jsontool(["count", "-w", condition], '{"n":500}')).toMatchObject({
      stdout: "0\n",
      stderr: expect.stringContaining(hint),
    });
  });

  test("counts the values that it could not compare", async () => {
    const { stdout, stderr } = await jsontool("count -w n>1", '{"n":2}\n{"n":"n/a"}\n{"n":true}\n{"n":null}');
    expect(stdout).toBe("1\n");
    expect(stderr).toContain('2 values could not be compared, such as "n/a" at in:2');
  });
});

describe("a likely typo", () => {
  const input = '{"status":"Failed","tags":[{"kind":"a"}],"log":"{\\"inner\\":1}","req":{"path":"/"},"id":1}';

  test.each([
    ["-w stauts=Failed", "did you mean status"],
    ["-p ID", "did you mean id"],
    ["-w status=failed", "letter case"],
    ["-p path", "req.path"],
    ["-p tags.kind", "tags[].kind"],
    ["-p tags[knid=a]", "tags[kind=a]"],
    ["-p tags[kind=A]", "letter case"],
    ["-p tags.lenght", "tags.length"],
    ["-p req[paht]", "req[path]"],
    [`-m '{"req":{"paht":"/"}}'`, "did you mean req.path"],
    ["-p log.inner", "parse log then"],
    [`-m '{"stauts":"Failed"}'`, "did you mean status"],
  ])("%s withholds a verdict, and only warns otherwise", async (condition, hint) => {
    const stderr = expect.stringContaining(hint);
    expect(await jsontool(`none ${condition}`, input)).toMatchObject({ status: 2, stdout: "", stderr });
    expect(await jsontool(`count ${condition}`, input)).toMatchObject({ status: 0, stdout: "0\n", stderr });
  });

  test("in a list is overruled member by member", async () => {
    expect((await jsontool("none -w status=failed,lost", input)).stderr).toContain(
      "--any -w status==failed -w status==lost",
    );
  });

  test("in an earlier command withholds it too", async () => {
    expect((await jsontool("filter -p stauts then none", input)).status).toBe(2);
  });

  test.each([`-p '["stauts"]'`, "-w status==failed", "-p **.stauts", "--not stauts:missing", "--not stauts=null"])(
    "%s is taken as it stands",
    async (condition) => {
      expect(await quietly(`none ${condition}`, input)).toBe("true");
    },
  );

  test("is not a path that only rejected records have, or one after an early stop", async () => {
    expect(await quietly("count -w a=1 -p b", '{"a":1}\n{"b":1}')).toBe("0");
    expect(await quietly("pick b then take 1", '{"a":1}\n{"b":1}')).toBe("{}");
  });
});

test("a number is found in a list by its value, and a long one by all its digits", async () => {
  const input = ["1.0", "-0", "2", '"1"', "9007199254740993", "9007199254740992", "NaN", "true"].join("\n");
  const { stdout } = await jsontool("filter -w .=1,0,9007199254740993,NaN,true -o ndjson", input);
  expect(stdout).toBe('1.0\n-0\n"1"\n9007199254740993\nNaN\ntrue\n');
});

test.each([
  "count -w 't[.>1]:present'",
  "count -w 't[.>1]=5'",
  "count -w 't[.>1]=5xx'",
  "check -w 't[.>1]:present'",
  "check --sorted 't[.>1]'",
  "sortBy 't[.>1]'",
])("%s counts only once a value that the condition in brackets cannot compare", async (command) => {
  const { stderr } = await jsontool(command, '{"t":["x",0]}\n{"t":["x",5]}\n');
  expect(stderr).toContain("2 values could not be compared");
});
