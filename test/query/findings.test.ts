import { describe, expect, test } from "vitest";
import { Predicate } from "../../src/query/conditions/predicate";
import { errorBodyFinding } from "../../src/query/findings/error-body";
import { jsontool, quietly } from "../support/in-process";
import { findingsAfter, newScope, recordOf } from "../support/scopes";

test.each([
  ["m[].r=a,b", '[{"r":"a"},{"r":"b"}]', "1"],
  ["m[].r=a,b", '[{"r":"a"},{"r":"c"}]', "0"],
  ["m[].r=a", '[{"r":"a"},{}]', "0"],
  ["m[]!=a", "[]", "0"],
  ["m[].r:missing", "[]", "0"],
  ["m[].r:missing", "[{}]", "1"],
])("--every %s on %s counts %s", async (condition, list, count) => {
  expect((await jsontool(["count", "--every", condition], `{"m":${list}}`)).stdout).toBe(`${count}\n`);
});

describe("a value that nearly equals", () => {
  test.each([
    ["s=down", '"\\u001b[31mdown\\u001b[39m"', "colour codes"],
    ["s=down", '"d\\u001b[1mown"', "colour codes"],
    ["s=down", '"down\\r\\n"', "white space"],
    ["s=down -i", '" DOWN"', "white space"],
    ["s=500", '["500\u00a0"]', "white space"],
    ["**=down", '"Down "', "white space"],
    ["s=été", '"ÉTÉ"', "letter case"],
  ])("%s on %s withholds a verdict", async (condition, value, cause) => {
    const stderr = expect.stringContaining(cause);
    expect(await jsontool(`none -w ${condition}`, `{"s":${value}}`)).toMatchObject({ status: 2, stdout: "", stderr });
  });

  test.each(["s==down", "s=dow", `'s="down  "'`])("%s passes", async (condition) => {
    expect(await quietly(`none -w ${condition}`, '{"s":"down "}')).toBe("true");
  });

  test("is counted across workers, but only told after all the input", () => {
    const [main, pipeline] = [newScope(), newScope()];
    const read = (scope, values) => {
      const predicate = new Predicate([{ kind: "where", text: ".=a" }], scope, "some", false);
      return findingsAfter(scope, values, (record) => predicate.passes(record));
    };
    expect(read(main, ['"A"'])).toMatchObject([{ literalSpelling: "-w .==a" }]);
    read(pipeline, ['"a"', '"a "', '"A"', '"b"']);
    main.noticed.merge(pipeline.noticed.save(undefined), undefined);
    expect(main.findings(true)).toMatchObject([{ isNote: true, text: expect.stringContaining("3 values") }]);
    expect(main.findings(false)).toEqual([]);
  });
});

describe("a note", () => {
  test.each([
    ["count -w l[]!=wip", '{"l":["bug","wip"]}', "--not 'l[]=wip'"],
    ["every -w a=x,y", '{"a":["z","x"]}', "'a[]=x,y'"],
    ["check -w a=x,y", '{"a":["z","x"]}', "'a[]=x,y'"],
    ["count -w r=admin", '{"r":"admin"}\n{"r":"Admin"}\n{"r":"admin "}', "2 values"],
    [`count -w 'v>="4.17.21"'`, '{"v":"4.9.0"}', "'v>=4.17.21'"],
    ["count -w .~x", '{"a":"x"}', "'**~x'"],
  ])("on %s leaves --strict content", async (command, input, advice) => {
    expect(await jsontool(`${command} --strict`, input)).toMatchObject({
      status: 0,
      stderr: expect.stringContaining(advice),
    });
  });

  test.each([
    ["count -w l[]!=wip", '{"l":["bug"]}\n{"l":["wip"]}'],
    ["count --not l[]!=wip", '{"l":["bug","wip"]}'],
    ["count -w a=x,y", '{"a":["z","x"]}'],
    ["every -w a=x,y", '{"a":["y","x"]}'],
    ["every -w a=x", '{"a":["z","x"]}'],
    ["count -i -w r=admin", '{"r":"admin"}\n{"r":"Admin"}'],
    ["find -w r=admin", '{"r":"Admin"}\n{"r":"admin"}'],
    [`count -w 'v>="m"'`, '{"v":"4.9.0"}'],
    ["count -w .~x", '"x"'],
  ])("stays away from %s on %s", async (command, input) => {
    expect((await jsontool(command, input)).stderr).toBe("");
  });

  test("on != stays away from a verdict", () => {
    const scope = newScope();
    const predicate = new Predicate([{ kind: "where", text: "l[]!=x" }], scope, "some", false, true);
    expect(findingsAfter(scope, ['{"l":["x","y"]}'], (record) => predicate.passes(record))).toEqual([]);
  });
});

test.each([
  ["where", "a.b>0", '{"error":{"code":1}}', true],
  ["not", "a=1", '{"errors":["x"]}', true],
  ["match", '{"a":1}', '{"errorMessage":"x"}', true],
  ["prop", "**.a", '{"message":"Not Found","status":"404","documentation_url":"u"}', true],
  ["prop", "a", '{"message":"Forbidden"}', true],
  ["prop", "a", '{"message":"fine","status":"OK"}', false],
  ["prop", "a", '{"message":"moved","code":301}', false],
  ["prop", "a", '{"message":"hi","id":1}', false],
  ["prop", "a", '{"errors":[],"error":null,"errorMessage":""}', false],
  ["prop", "a.b", '{"error":"x","a":null}', false],
  ["where", "a=%{error}", '{"error":"x"}', false],
  ["prop", '["a"]', '{"error":"x"}', false],
  ["prop", ".", '{"error":"x"}', false],
])("--%s %s on %s is withheld as an error body: %s", (kind, text, json, isWithheld) => {
  const { paths } = new Predicate([{ kind, text }], newScope(), "some", false);
  expect(errorBodyFinding(paths, recordOf(json)) !== undefined).toBe(isWithheld);
});

test("a path that goes on from a length is not offered as its own correction", async () => {
  const { stderr } = await jsontool("map a.length.b", '{"a":[1]}');
  expect(stderr).toContain("no record has a.length.b");
  expect(stderr).not.toContain("did you mean");
});
