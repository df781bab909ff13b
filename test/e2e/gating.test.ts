// The two stored formats of a gate: the rules file, version 2, and the baseline.
import { cpSync, existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { ENTRY_KEYS, SECTION_KEYS } from "../../src/ops/checks/rules-file";
import { jsontool } from "../support/in-process";
import { lines, ROOT, scratch } from "../support/scratch";
import { shell } from "../support/shell";

const FIXTURES = join(ROOT, "test/fixtures");
const read = (...path) => readFileSync(join(...path), "utf8");
const withRules = (text, input = '{"a":1}') =>
  jsontool(`check --rules ${scratch({ "r.yaml": `version: 2\n${text}` })}/r.yaml`, input);

describe("the rules file, version 2", () => {
  test("is read with every key, from any folder", async () => {
    const { stdout, stderr, status } = await shell(
      "jsontool check --no-notes -o json --rules rules-v2/checks.yaml",
      FIXTURES,
    );
    const outcomes = JSON.parse(stdout).rules.map(({ check, name, ok, known, skipped, examples }) =>
      [check, name, skipped ? "skip" : ok, known && "known", ...examples.map(({ line }) => line)]
        .filter((part) => part !== undefined)
        .join(" | "),
    );
    expect({ stderr, status }).toEqual({ stderr: "", status: 1 });
    expect(outcomes).toEqual([
      "documents | valid | true",
      "orders | where total>=0 | true | known",
      "orders | not role=root | false | 4",
      "orders | prop paid | false | 4",
      'orders | match {"paid":true} | false | 4',
      "orders | expr total > id | false | 4",
      "orders | every items[].qty>0 | false | 4 | 5",
      "orders | unique id | false | 5",
      "orders | sorted id,total | true",
      "orders | schema schema.json | true",
      "orders | in id=data/list.json:id | false | 4 | 5",
      "orders | not-in role=data/list.json:banned | false | 4",
      "orders | no-duplicate-keys | false | 5",
      "orders | min-records 2 | true",
      "orders | max-records 2 | false | 5",
      "orders | most are paid | true | 4",
      "orders | nearly all are paid | false | 4",
      "orders | where total>5 | false | 3",
      "orders | unique sku | skip",
    ]);
    expect(await shell("jsontool check --no-notes --rules rules-v2/alone.yaml", FIXTURES)).toEqual({
      stdout: "ok    valid\nok    where total>=0: 1 known failure\n2 rules passed on 3 records, with 1 known failure\n",
      stderr: "",
      status: 0,
    });
  });

  test("has the keys of its schema", () => {
    const { properties, definitions } = JSON.parse(read(ROOT, "rules.schema.json"));
    expect(Object.keys(definitions.rule.properties).sort()).toEqual(ENTRY_KEYS.toSorted());
    expect(Object.keys(definitions.check.properties)).toEqual(["name", ...SECTION_KEYS]);
    expect(Object.keys(properties)).toEqual(["version", "checks", ...SECTION_KEYS]);
  });

  test.each([
    ["rules:\n  - prop: a\n    max-failures: 1.5", "r.yaml:4:5: max-failures"],
    ["rules:\n  - no-duplicate-keys: false", "r.yaml:3:5: no-duplicate-keys"],
    ["whole: yes", "r.yaml:2:1: whole"],
    ["whole: true\nfiles: []", "r.yaml:3:1: files"],
    ["checks:\n  - whole: true", "r.yaml:3:5: a check needs a name"],
    ["checks:\n  - name: a", "r.yaml:3:5: a rules file holds rules"],
    ["label: a\nchecks: [{name: a, whole: true}]", "r.yaml:2:1: unknown key label"],
  ])("%j is refused with its place, and by the schema", async (text, complaint) => {
    expect(await withRules(text)).toMatchObject({ status: 2, stdout: "", stderr: expect.stringContaining(complaint) });
    const bySchema = await jsontool(`check --schema ${ROOT}/rules.schema.json`, `version: 2\n${text}`, {
      name: "r.yaml",
    });
    expect(bySchema.status).toBe(1);
  });

  test.each([
    ['rules:\n  - expr: a == env("HOME")', /r.yaml:3:5: .*env/],
    ['whole: true\nlabel: (env("HOME"))', /r.yaml:3:1: .*env/],
    ["whole: true\nat: a[", /r.yaml:3:1: /],
    ["whole: true\nbaseline: gone.json", /r.yaml:3:1: the baseline .* is not there/],
    ["checks: [{name: a, whole: true}, {name: a, whole: true}]", /r.yaml:2:35: two checks/],
    ["rules:\n\t- prop: a", /r.yaml:3:1: .*tab/],
  ])("%j is refused with its place", async (text, complaint) => {
    expect(await withRules(text)).toMatchObject({ status: 2, stdout: "", stderr: expect.stringMatching(complaint) });
  });

  test.each([
    ["{unique: b}", 1],
    ["{unique: b, optional: true}", 0],
    ["{unique: nmae, optional: true}", 2],
    ["{prop: a, when: a=2}", 1],
    ["{where: 'b:missing'}", 0],
  ])("the rule %s exits with %i", async (rule, status) => {
    expect((await withRules(`rules: [${rule}]`, '{"a":1,"name":1}')).status).toBe(status);
  });

  test.each([
    [57, 0],
    [58, 1],
  ])("a share allows exactly its failures: %i of 10,000 exit with %i", async (failing, status) => {
    const input = lines(Array.from({ length: 10_000 }, (_, index) => index));
    expect((await withRules(`rules: [{where: .>=${failing}, max-failures: 0.57%}]`, input)).status).toBe(status);
  });

  test("names its files, unless the command line does", async () => {
    const folder = scratch({
      "jsontool.yaml": "version: 2\nfiles: ['d/*.json']\nrules: [{prop: a}]",
      "b.json": '{"a":1}',
    });
    expect((await shell("jsontool check", folder)).stderr).toContain(
      "jsontool.yaml:2:1: cannot read d/*.json: it is a glob",
    );
    expect((await shell("jsontool check --whole 'd/*.json'", folder)).status).toBe(2);
    expect((await shell("jsontool check b.json", folder)).status).toBe(0);
  });

  test("never has a report replace the input of any of its checks", async () => {
    const checks = "version: 2\nchecks: [{name: a, files: a.json, whole: true}, {name: b, files: b.json, whole: true}]";
    const folder = scratch({ "jsontool.yaml": checks, "a.json": "1", "b.json": "2" });
    expect((await shell("jsontool check --out a.json", folder)).status).toBe(2);
    expect((await shell("jsontool check -", folder)).stderr).toContain("cannot all read stdin");
    expect((await shell("jsontool check --out report.json", folder)).status).toBe(0);
    expect([read(folder, "a.json"), JSON.parse(read(folder, "report.json")).records]).toEqual(["1", 2]);
  });
});

describe("a baseline", () => {
  const CHECK = "jsontool check -p ok --baseline known.json";

  test("of version 1 with every key is read with a note, and written again as version 2", async () => {
    const folder = scratch();
    cpSync(join(FIXTURES, "baseline-v1"), folder, { recursive: true });
    const result = await shell("jsontool check --rules ../rules.yaml", join(folder, "data"));
    expect(result).toMatchObject({ status: 0, stdout: expect.stringContaining("4 known failures") });
    expect(result.stderr).toMatch(/^.*is of version 1.*\n.*--update-baseline.*\n$/);
    await shell("jsontool check --rules rules.yaml --update-baseline", folder);
    expect(read(folder, "known.json")).toBe(read(FIXTURES, "baseline-v1/known.json").replace(": 1,", ": 2,"));
  });

  test("of version 2 with every key is read, and written again byte for byte", async () => {
    const folder = scratch();
    cpSync(join(FIXTURES, "baseline-v2"), folder, { recursive: true });
    const result = await shell("jsontool check --rules rules.yaml", folder);
    expect(result).toMatchObject({ status: 0, stderr: "", stdout: expect.stringContaining("5 known failures") });
    await shell("rm known.json; jsontool check --rules rules.yaml --update-baseline", folder);
    expect(read(folder, "known.json")).toBe(read(FIXTURES, "baseline-v2/known.json"));
  });

  test.each([
    ["", '{"n":2}\n{ "n": 1.0, "ok": 0 }', 0, ""],
    ["", '{"n":2}\n{"ok":0,"n":1}\n{"n":2}', 1, ""],
    ["", '{"n":2,"more":1}\n{"ok":0,"n":1}', 1, "gone"],
    ["--label n", '{"n":2,"more":1}\n{"ok":0,"n":1}', 0, ""],
    ["--label n", '{"n":2,"ok":1}\n{"ok":0,"n":1}', 0, "1 known failure in known.json is gone"],
  ])("with %j, later data %j exits with %i", async (options, later, status, note) => {
    const folder = scratch({ "d.json": '{"ok":0,"n":1}\n{"n":2}', later });
    const result = await shell(
      `${CHECK} ${options} --update-baseline d.json && mv later d.json && ${CHECK} ${options} d.json`,
      folder,
    );
    expect(result).toMatchObject({ status, stderr: note ? expect.stringContaining(note) : "" });
  });

  test("knows a failure only in its file, and keeps what it knows of a file that was not read", async () => {
    const folder = scratch({ a: '{"ok":0}', b: '{"ok":0}', c: '{"ok":0}' });
    expect((await shell(`${CHECK} --update-baseline a b; ${CHECK} c`, folder)).status).toBe(1);
    await shell(`rm b; ${CHECK} --update-baseline c`, folder);
    expect(JSON.parse(read(folder, "known.json")).failures.map(({ file }) => file)).toEqual(["a", "c"]);
  });

  test.each([
    ['{"version":1,\n<<<<<<<', "known.json:2:1: the baseline is not valid JSON"],
    ['[{"id":1}]', "known.json:1:1: this is no baseline"],
    ['{"version":3}', "known.json:1:12: this release reads versions 1 and 2"],
    ['{"version":1,"failures":[\n{"rule":"a","keyword":"type"}]}', "known.json:2:1: unknown key keyword"],
    ['{"version":1,"failures":[\n{"rule":"a","count":0}]}', "known.json:2:1: count"],
    ['{"version":1,"failures":[\n{"rule":"a","line":"3"}]}', "known.json:2:1: unknown key line"],
  ])("%j is refused, and not replaced", async (text, complaint) => {
    const folder = scratch({ "known.json": text, d: '{"ok":0}' });
    const result = await shell(`${CHECK} --update-baseline d`, folder);
    expect(result).toMatchObject({ status: 2, stdout: "", stderr: expect.stringContaining(complaint) });
    expect(read(folder, "known.json")).toBe(text);
  });

  test.each(["", "[]", '{"ok":0}\n{'])("is not written from the input %j", async (input) => {
    const folder = scratch({ d: input });
    expect((await shell(`${CHECK} --update-baseline d`, folder)).status).toBe(2);
    expect(existsSync(join(folder, "known.json"))).toBe(false);
  });

  test("excuses the same failures on any number of threads", async () => {
    const input = (count) => lines(Array.from({ length: count }, (_, index) => ({ key: index % 50, ok: index % 3 })));
    const command = `check -p ok --label key --baseline ${scratch()}/known.json`;
    const tuning = { segmentSize: 500, bytesPerThread: 1 };
    await jsontool(`${command} --update-baseline -j 3`, input(2000), { tuning });
    const { stdout } = await jsontool(`${command} -j 3`, input(3000), { tuning });
    expect(stdout).toContain("333 records failed, 667 known failures");
    expect(stdout).toBe((await jsontool(`${command} -j 1`, input(3000))).stdout);
  });
});
