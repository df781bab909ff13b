// How a check names its files, and those that it did not read.
import { expect, test } from "vitest";
import { scratch } from "../support/scratch";
import { shell } from "../support/shell";

const repository = () => scratch({ "repo/pkg/data/x.json": "0", "repo/pkg/..y.json": "0", "repo2/z.json": "0" });

test.each([
  ["$top/repo", "./data", "pkg/data/x.json"],
  ["$top/repo/", "$top/repo/pkg/data/x.json --baseline $top/known.json", "pkg/data/x.json"],
  ["$top/link", "data/x.json", "pkg/data/x.json"],
  ["$top/repo/pkg", "../pkg/..y.json", "..y.json"],
  ["$top/repo", "./../../repo2/z.json", "../../repo2/z.json"],
  ["$top/repo", "--whole ./gone.json", "pkg/gone.json"],
  ["", ".//./data/./x.json", "data/x.json"],
])("with GITHUB_WORKSPACE=%s, -o github gives %s as %s", async (workspace, typed, path) => {
  const { stdout } = await shell(
    `top=$PWD; ln -s repo link; echo '{"version":2,"failures":[]}' > known.json; cd repo/pkg
    GITHUB_WORKSPACE=${workspace} jsontool check -w .=1 -o github ${typed}`,
    repository(),
  );
  expect(/^::error file=([^,]*)/.exec(stdout)?.[1]).toBe(path);
});

test("the failures that get no annotation have the same path", async () => {
  const command =
    "seq 11 > repo/n.json; GITHUB_WORKSPACE=$PWD/repo jsontool check -w .=0 --all -o github ./repo/n.json";
  expect((await shell(command, repository())).stdout).toContain("  - n.json:11: ");
});

const RULES = "{version: 2, checks: [{name: a, files: d, whole: true}, {name: b, files: 'd/*.yml', whole: true}]}";

test.each([
  ["check --whole d", "3 files of YAML, CSV or TSV: d/a.yml, d/b.csv, d/sub/c.TSV"],
  ["check --whole d ./d/a.yml", "2 files of YAML, CSV or TSV: d/b.csv, d/sub/c.TSV"],
  ["check --whole d --from yaml", "2 files of YAML, CSV or TSV: d/b.csv, d/sub/c.TSV"],
  ["view d then check -p a", "3 files of YAML, CSV or TSV: d/a.yml, d/b.csv, d/sub/c.TSV"],
  ["check", "2 files of YAML, CSV or TSV: d/b.csv, d/sub/c.TSV"],
  ["check --whole d --no-notes", undefined],
  ["check --whole 'd/*.json'", undefined],
  ["count d", undefined],
])("%s notes that it left out %s", async (command, files) => {
  const data = { "d/x.json": '{"a":1}', "d/a.yml": "a: 1", "d/b.csv": "", "d/sub/c.TSV": "", "d/.git/e.yml": "" };
  const { stderr, status } = await shell(`jsontool ${command}`, scratch({ ...data, "jsontool.yaml": RULES }));
  expect([status, /left out (.*)/.exec(stderr)?.[1]]).toEqual([0, files]);
});
