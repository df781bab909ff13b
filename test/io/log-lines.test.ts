// logfmt, access logs and plain lines.

import fc from "fast-check";
import { expect, test } from "vitest";
import { jsontool, quietly } from "../support/in-process";
import { runs } from "../support/runs";
import { expectSameAsOneThread } from "../support/threads";

const read = async (format, text) =>
  (await quietly(`view -c --from ${format}`, text)).split("\n").map((line) => JSON.parse(line));
const raw = String.raw;

test.each([
  [
    raw`time=2026-03-01T10:00:00.000Z level=INFO msg="a \"b\"\n" "my key"=1 g.n=2`,
    { time: "2026-03-01T10:00:00.000Z", level: "INFO", msg: 'a "b"\n', "my key": "1", "g.n": "2" },
  ],
  [
    raw`level=error msg="\a\v\x00\u00e9\U0001f389\xc3\xa9 \xff \q" err=`,
    { level: "error", msg: "\x07\v\0é🎉é \\xff \\q", err: "" },
  ],
  [
    raw`heroku[router]: at=info path="/a?b=1" fwd="192.0.2.1" service=18ms`,
    { "heroku[router]:": true, at: "info", path: "/a?b=1", fwd: "192.0.2.1", service: "18ms" },
  ],
  [`  url=/a?b=1&c="d"\tdir=C:\\temp  retry `, { url: '/a?b=1&c="d"', dir: "C:\\temp", retry: true }],
  ['{"a":[1]}', { a: [1] }],
])("logfmt: %s", async (line, record) => {
  expect(await read("logfmt", line)).toEqual([record]);
});

test("--infer reads logfmt as it does CSV, and the extension chooses the format", async () => {
  const text = '{"j":"1"}\nn=1.50 t=true e= z=007\n';
  expect(await quietly("view --infer", text, { name: "app.logfmt" })).toBe(
    '{"j":"1"}\n{"n":1.50,"t":true,"e":null,"z":"007"}',
  );
});

test("any strings come back from Go's quoting, and any lines as they are", () =>
  fc.assert(
    fc.asyncProperty(
      fc.array(fc.string({ unit: "binary" }), { minLength: 1 }),
      fc.constantFrom("\n", "\r\n"),
      async (texts, end) => {
        expect(await read("logfmt", texts.map((text) => `v=${JSON.stringify(text)}${end}`).join(""))).toEqual(
          texts.map((v) => ({ v })),
        );
        const lines = texts.map((text) => text.replace(/[\r\n\ufeff\0]/g, ""));
        expect(await read("lines", `\ufeff${lines.map((line) => line + end).join("")}`)).toEqual(lines);
      },
    ),
    { numRuns: runs(60) },
  ));

const TIME = "[09/Dec/2026:23:05:01 -0330]";
const time = "2026-12-09T23:05:01-03:30";

test.each([
  [
    raw`::1 - Ann Lee ${TIME} "GET /caf\xC3\xA9 HTTP/2.0" 200 0 "https://a.example/" "a \"b\" \x22"`,
    {
      ip: "::1",
      user: "Ann Lee",
      time,
      method: "GET",
      path: "/café",
      protocol: "HTTP/2.0",
      status: 200,
      bytes: 0,
      referer: "https://a.example/",
      agent: 'a "b" "',
    },
  ],
  [
    raw`a - - ${TIME} "\x16\x03\xA5" 009 - "-" "-" "192.0.2.1" 0.003`,
    { ip: "a", time, request: "\x16\x03\\xA5", status: 9, extra: '"192.0.2.1" 0.003' },
  ],
  [
    `a id - ${TIME} "GET /a b HTTP/1.1" 400 5`,
    { ip: "a", ident: "id", time, request: "GET /a b HTTP/1.1", status: 400, bytes: 5 },
  ],
  [`a - - ${TIME} "-" 408 -`, { ip: "a", time, status: 408 }],
  [`a - - ${TIME} "" 400 0`, { ip: "a", time, request: "", status: 400, bytes: 0 }],
])("access: %s", async (line, record) => {
  expect(await read("access", `${line}\r\n`)).toEqual([record]);
});

const GOOD = { logfmt: "a=1", access: `a - - ${TIME} "-" 200 1` };

test.each([
  ["logfmt", "panic: no pairs", /key=value/],
  ["logfmt", 'a="cut', /never closed/],
  ["logfmt", "a=1 =2", /key=value/],
  ["logfmt", '{"a":', /in:2/],
  ["access", `host:80 a - - ${TIME} "-" 200 1`, /combined format/],
  ["access", `a - - ${TIME} "GET / HT`, /combined format/],
  ["access", `a - - ${TIME.replace("Dec", "Dez")} "-" 200 1`, /combined format/],
])("%s: the bad line %s costs only itself", async (format, line, message) => {
  const text = `${GOOD[format]}\n${line}\n\n${GOOD[format]}\n`;
  const { stdout, stderr, status } = await jsontool(`map %line --from ${format}`, text);
  expect({ stdout, status }).toEqual({ stdout: "1\n4\n", status: 2 });
  expect(stderr).toMatch(message);
  expect(stderr).toContain("in:2");
  expect(await quietly(`map -e 'text ?? 0' -r --keep-text --from ${format}`, text)).toBe(`0\n${line}\n0`);
});

test.each([
  ["logfmt", (n) => (n % 97 === 0 ? "oops" : n % 5 ? `n=${n} msg="a b"` : `{"n":${n}}`)],
  ["access", (n) => `${GOOD.access}${n}`],
  ["lines", (n) => (n % 7 ? `line ${n}` : "")],
])("%s is the same on several threads, and under --last", async (format, lineOf) => {
  const text = Array.from({ length: 3000 }, (_, n) => `${lineOf(n)}\n`).join("");
  expect((await expectSameAsOneThread(`view --from ${format}`, text))["file merged"]).toBeGreaterThan(0);
  const all = (await jsontool(`view --from ${format}`, text)).stdout.split("\n");
  expect((await jsontool(`view --from ${format} --last 9`, text)).stdout).toBe(all.slice(-10).join("\n"));
});

test.each([
  ["logfmt", 'level=info msg="up"'],
  ["access", GOOD.access],
  ["lines", "hello there"],
])("input that fails as JSON names --from %s", async (format, line) => {
  expect((await jsontool("count", `${line}\n`)).stderr).toContain(`--from ${format}`);
});

test.each([
  ["error", '{"log_level":"ERROR"}'],
  ["trace", '{"severity":"DEFAULT"}'],
  ["trace", '{"@t":"2026-03-01T10:00:00Z","@l":"Verbose"}'],
  ["debug", '{"level":"verbose"}'],
  ["warn", '{"date":1772359200000,"status":"warn","message":"x"}'],
  ["info", '{"auditID":"1","level":"Metadata","requestReceivedTimestamp":"2026-03-01T10:00:00Z"}'],
])("the level is %s in %s", async (level, record) => {
  const above = { trace: "debug", debug: "info", info: "warn", warn: "error", error: "fatal" }[level];
  expect([await quietly(`count --level ${level}`, record), await quietly(`count --level ${above}`, record)]).toEqual([
    "1",
    "0",
  ]);
});

test.each([
  ["view -o log", '{"time":0.5,"ts":"2026-03-01T10:00:00Z","status":200}', "2026-03-01T10:00:00Z time=0.5 status=200"],
  ["view -o log --tz Asia/Tokyo", '{"time":"2026-03-01T10:00:00Z","msg":"a"}', "2026-03-01T19:00:00.000+09:00 a"],
  ["view -o log --columns 'msg,b.c,d=(a * 2)'", '{"msg":"m","a":1,"b":{"c":"x y"}}', 'm b.c="x y" d=2'],
  ["filter -w .=2,5,9 -C 1 then map '(. * 10)' -o log", "1 2 3 4 5 6 7 8 9", "10\n20\n30\n40\n50\n60\n--\n80\n90"],
])("%s", async (command, input, expected) => {
  expect(await quietly(command, input)).toBe(expected);
});
