import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { shellWord } from "../../src/base/wording";
import { scratch } from "../support/scratch";
import { shell } from "../support/shell";

const NAMES = `d/b.json d/C.JSONL d/.top.json d/part.json/0.ndjson d/sub/a.jsonc d/notes.txt d/.git/x.json
  d/sub/node_modules/y.json odd[1](2)/a(1).json star*.json stars.json none/a.txt`.split(/\s+/);
const tree = () => scratch({ ...Object.fromEntries(NAMES.map((name) => [name, "{}"])), "d/z.json.gz": gzipSync("{}") });

test.each([
  ["d", "d/.top.json d/C.JSONL d/b.json d/part.json/0.ndjson d/sub/a.jsonc d/z.json.gz"],
  ["./d/sub/ d/b.json", "./d/sub/a.jsonc d/b.json"],
  ["d/part.json d/.git", "d/part.json/0.ndjson d/.git/x.json"],
  ["'d/*.json'", "d/b.json"],
  ["'./d/**/*.{txt,jsonc}'", "./d/notes.txt ./d/sub/a.jsonc"],
  ["'{none,d}/*.txt'", "d/notes.txt none/a.txt"],
  ["'d/sub/../*.txt'", "d/sub/../notes.txt"],
  ["'odd[1](2)/*(1).json'", "odd[1](2)/a(1).json"],
  ["'star*.json'", "star*.json"],
])("%s stands for %s", async (names, files) => {
  const stdout = `${files.replaceAll(" ", "\n")}\n`;
  expect(await shell(`jsontool map %file -r ${names}`, tree())).toEqual({ stdout, stderr: "", status: 0 });
});

test("a link to a file counts, and a link to a directory is not followed", async () => {
  const command = "ln -s ../stars.json none/link.json; ln -s .. none/up; jsontool map %file -r none";
  expect((await shell(command, tree())).stdout).toBe("none/link.json\n");
});

test.each([
  ["none", "it is a directory with no file to read in it"],
  ["none/*.json", "it is a glob that matches no file"],
])("%s gives no file, and the others are still read", async (name, cause) => {
  expect(await shell(`jsontool count '${name}' stars.json`, tree())).toEqual({
    stdout: "1\n",
    stderr: `jsontool: cannot read ${name}: ${cause}\n`,
    status: 2,
  });
});

test("a second input may be a directory or a glob", async () => {
  const folder = scratch({ "ids/a.json": '{"id":1}', "ids/b.json": '{"id":2}', "in.json": '[{"u":1},{"u":2}]' });
  expect((await shell("jsontool check --in u=ids:id --in 'u=ids/*.json:id' in.json", folder)).status).toBe(0);
});

test("with --from csv, a directory means its CSV files", async () => {
  const folder = scratch({ "d/a.csv": "n\n1\n", "d/b.json": "{}" });
  expect((await shell("jsontool view d --from csv; jsontool view d", folder)).stdout).toBe('{"n":"1"}\n{}\n');
});

test("--wait sees files that come later", async () => {
  const folder = scratch({ "d/a.json": '{"done":false}' });
  // The first attempt makes the file.
  const create = `r => (process.mainModule.require("fs").writeFileSync("d/b.json", '{"done":true}'), r.done)`;
  const command = `jsontool some --wait 1h --retry-delay 1ms d --fn ${shellWord(create)}`;
  expect(await shell(command, folder)).toMatchObject({ stdout: "true\n", status: 0 });
});
