// CSV and YAML where files, pipes and several inputs meet.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { scratch } from "../support/scratch";
import { shell, start } from "../support/shell";

const FILES = { "a.csv": "id;n\n1;x\n", "b.yaml": "id: 1\n", "c.ndjson": '{"id":1}\n{"id":2}\n' };

test.each([
  ["jsontool filter --in id=a.csv:id c.ndjson", '{"id":1}\n'],
  ["jsontool filter --in id=b.yaml:id c.ndjson", '{"id":1}\n'],
  ["jsontool count --from csv --in id=c.ndjson:id < a.csv", "1\n"],
  ["jsontool count --in id=<(cat a.csv):id a.csv", "1\n"],
  ["jsontool count --in id=<(cat c.ndjson):id a.csv", "1\n"],
  ["printf 'id\\n1\\n\\n2\\n' | jsontool view --from csv --whole", '[{"id":"1"},{"id":"2"}]\n'],
  ["jsontool view a.csv --out o.json; cat o.json", '[{"id":"1","n":"x"}]\n'],
  ["jsontool view b.yaml --out o.json; cat o.json", '{"id":1}\n'],
  ["LOG_STREAM=stdout LOG_TOKENS=1 jsontool view b.yaml", '{"id":1}\n'],
  ["jsontool view -o csv --columns id --bom --no-header c.ndjson", "\ufeff1\n2\n"],
])("%s", async (command, stdout) => {
  expect(await shell(command, scratch(FILES))).toEqual({ stdout, stderr: "", status: 0 });
});

test.each([
  ["jsontool set id 2 --sort-keys --out b.yaml b.yaml", "would drop its comments"],
  ["jsontool count -f b.yaml", "--from yaml"],
  ["jsontool count --last 1 b.yaml", "takeRight 1"],
  ["jsontool count --delimiter ab a.csv", "one ASCII character"],
  ["jsontool view --out-delimiter ';' a.csv", "add -o csv"],
  ["jsontool view --bom -o json a.csv", "add -o csv"],
  ["jsontool count < a.csv", "--from csv"],
  ["jsontool count < b.yaml", "--from yaml"],
  ["echo 2 >> a.csv; jsontool count --in id=a.csv:id c.ndjson", "a.csv:3: this row has 1 cell"],
])("%s is refused", async (command, cause) => {
  const stderr = expect.stringContaining(cause);
  expect(await shell(command, scratch(FILES))).toEqual({ stdout: "", stderr, status: 2 });
});

test.each([
  ["t.csv", "", "\ufeffa;b\n+1 555;x\n", "\ufeffa;b\n+1 555;y\n", 0],
  ["t.csv", "--bom --out-delimiter ,", "\ufeffa;b\n1;x\n", "\ufeffa,b\n1,y\n", 0],
  ["t.txt", "--from tsv", "a\tb\n1\\n2\tx\n", "a\tb\n1\\n2\ty\n", 0],
  ["t.csv", "", "Title\na,b\n1,x\n", "Title\na,b\n1,x\n", 2],
  ["t.csv", "", "a,b\n1,x\n2\n", "a,b\n1,x\n2\n", 2],
])("--out onto %s %s that holds %j", async (name, options, before, after, status) => {
  const folder = scratch({ [name]: before });
  expect(await shell(`jsontool set b y ${options} --out ${name} ${name}`, folder)).toMatchObject({ status });
  expect(readFileSync(join(folder, name), "utf8")).toBe(after);
});

test.each([
  ["csv", "a,b\n1,2\n", '{"a":"1","b":"2"}\n'],
  ["yaml", "a: 1\n---\n", '{"a":1}\n'],
])("a record of %s leaves before its pipe ends", async (format, text, record) => {
  const run = start(`jsontool view --from ${format}`);
  await run.send(text);
  await run.shows(record);
  run.child.stdin.end();
  expect(await run.ended).toEqual({ stdout: record, stderr: "", status: 0 });
});
