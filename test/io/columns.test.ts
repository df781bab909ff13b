import { expect, test } from "vitest";
import { jsontool, quietly } from "../support/in-process";
import { lines, scratch } from "../support/scratch";
import { shell, start } from "../support/shell";

const RECORDS = lines([
  { t: 1, ip: "a", req: { ua: "u" } },
  { t: 2, err: "no", ip: "b", x_1: 0, req: { path: "/", ua: "v" } },
]);

test.each([
  ["pick t,err,ip", "t,err,ip"],
  ["pick t,err,ip then sortBy t then take 2", "t,err,ip"],
  ["pick req.path,t,req.ua", "req.path,t,req.ua"],
  ["pick e=err,req,%line", "e,req.ua,req.path,line"],
  ["pick 'x*,ip,t'", "ip,t,x_1"],
  ["view --columns err,req,t", "err,req,t"],
])("the columns of %s are %s", async (command, header) => {
  expect((await quietly(`${command} -o csv`, RECORDS)).split("\n")[0]).toBe(header);
});

test.each([
  ["csv", "ip,t"],
  ["tsv", "ip\tt"],
  ["table", "ip  t"],
  ["md", "| ip | t |\n| --- | --- |"],
])("with --columns, %s has a header even with no rows", async (format, expected) => {
  expect(await quietly(`view --columns ip,t -w t=9 -o ${format}`, RECORDS)).toBe(expected);
});

test("with --columns, a row of csv comes before the input has ended", async () => {
  const run = start("jsontool view --columns a -o csv");
  await run.send('{"a":"first"}\n');
  await run.shows("a\nfirst\n");
  run.child.stdin.end("{}");
  expect((await run.ended).stdout).toBe('a\nfirst\n""\n');
});

test("--columns is refused for a format that has none", async () => {
  expect(await jsontool("view --columns t", RECORDS)).toMatchObject({ stdout: "", status: 2 });
});

test.each([
  ["https://example.com/~u/a_?x=1&y=*", "https://example.com/~u/a_?x=1&y=*"],
  ["see (www.example.com/a|b) *now*", "see (www.example.com/a\\|b) \\*now\\*"],
  ["https://example.com/<b>", "https\\://example.com/&lt;b&gt;"],
  ["[x https://example.com/](javascript:y)", "[x https\\://example.com/]\\(javascript:y)"],
  ["https://a_.example/*x*", "https\\://a\\_.example/\\*x\\*"],
])("md writes %s as %s", async (text, cell) => {
  expect(await quietly("view -o md --no-header", lines([{ text }]))).toBe(`| ${cell} |`);
});

test("a file of partition takes the output's options only if partition is last", async () => {
  const folder = scratch({ in: '{"a":1}\n{"a":0}\n' });
  const command =
    "jsontool partition -p a --fail first then view -t '{a}!' in; jsontool partition -p a --fail second -t '{a}!' in; cat first second";
  expect((await shell(command, folder)).stdout).toBe('1!\n1!\n{"a":0}\n0!\n');
});

test("rows whose columns are all known are written as the first one is", async () => {
  const long = "x".repeat(70_000);
  const records = [{ a: long, "b.c": "=1", b: { c: -1 }, d: null, e: "", f: [1, 2], g: "é,", h: "@" }];
  records.push(records[0], { h: "-", g: "é", b: { c: "+x" }, a: "" });
  const { stdout } = await jsontool("view -o csv", lines(records));
  const row = `LONG,'=1,-1,,,"[1,2]","é,",'@`;
  expect(stdout.replaceAll(long, "LONG")).toBe(`a,b.c,b.c_,d,e,f,g,h\n${row}\n${row}\n,'+x,,,,,é,'-\n`);
});
