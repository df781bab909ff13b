import { expect, test } from "vitest";
import { scratch } from "../support/scratch";
import { shell } from "../support/shell";

const FILES = { "in.json": '[{"db":{"host":"a"}},{"db":{"host":"b"}}]', ".hidden": '{"hidden":1}', plain: "7" };
const run = (command) => shell(command, scratch(FILES));

test.each([
  ["jsontool plain", "7"],
  ["cat plain | jsontool", "7"],
  ["jsontool . - < plain", "7"],
  ["jsontool -w db.host=b -c < in.json", '{"db":{"host":"b"}}'],
  ["jsontool -r .db.host in.json", "a\nb"],
  ["jsontool in.json then count", "2"],
  ["jsontool .hidden", '{"hidden":1}'],
  ["jsontool ./plain", "7"],
  ["jsontool .db.host -c -o json in.json", '["a","b"]'],
])("%s", async (command, expected) => {
  expect(await run(command)).toEqual({ stdout: `${expected}\n`, stderr: "", status: 0 });
});

test.each([
  ["jsontool < /dev/null", "Usage:"],
  ["jsontool -e .db in.json", "every -e"],
  ["jsontool -er .db < in.json", "every -e"],
  ["jsontool cuont in.json", "did you mean count"],
  ["jsontool db.host in.json", "write .db.host"],
  ["jsontool absent.json", "cannot read absent.json"],
  ["jsontool '.[] | .db' in.json", "jq program"],
  ["jsontool 'unique_by(.db)' in.json", "uniqBy KEYS"],
  ["jsontool toUpper in.json", "map -e 'toUpper("],
  ["jsontool --arg a 1 .db in.json", "env("],
  ["jsontool -S . in.json", "--sort-keys"],
])("%s is refused, with advice", async (command, advice) => {
  expect(await run(command)).toEqual({ stdout: "", stderr: expect.stringContaining(advice), status: 2 });
});

test("jq's .[] gets a note on an array of objects, and only there", async () => {
  expect((await run("jsontool '.[]' in.json")).stderr).toContain("view -c");
  for (const input of ['{"a":1}', "[[1],[2]]"]) expect((await run(`echo '${input}' | jsontool '.[]'`)).stderr).toBe("");
});
