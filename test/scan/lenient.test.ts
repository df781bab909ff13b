import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { dirtyText, oneLineText } from "../support/arbitraries";
import { jsontool, quietly } from "../support/in-process";
import { runs } from "../support/runs";

const RED = "\x1b[31m";
const RESET = "\x1b[0m";

describe("a prefix", () => {
  const words = ["web-1 | ", "[pod/x/y] ", "[1] ", "17 ", "2026-03-01T10:00:00Z F ", "]", "é\\", "\t|", '"a" ', RED];
  const prefix = fc.array(fc.constantFrom(...words), { maxLength: 3 }).map((parts) => parts.join(""));

  test("is the text before the object, on the first line as on later ones", async () => {
    const lines = fc.array(fc.tuple(prefix, oneLineText.object), { minLength: 1 });
    const property = fc.asyncProperty(lines, fc.constantFrom("\n", "\r\n", "\r"), async (pairs, newline) => {
      const input = pairs.map((pair) => pair.join("") + newline).join("");
      const { stdout } = await jsontool(["view", "--lenient", "-t", "{%line}<{%prefix}>"], input);
      expect(stdout).toBe(pairs.map(([text], index) => `${index + 1}<${text}>\n`).join(""));
    });
    await fc.assert(property, { numRuns: runs(100) });
  });

  test.each(['[{"a":2}\n]', '\x1e{"a":2}', '\ufeff{"a":2}', ' {"a":2}'])("is not found in %j", async (text) => {
    const { stdout } = await jsontool("pick %prefix,a --lenient", `w {"a":0}\nw {"a":1}\n${text}\n`);
    expect(stdout.split("\n")[2]).toBe('{"a":2}');
  });

  test("is shown by -o log without its colour codes and padding", async () => {
    const input = `${RED}web |${RESET} {"msg":"a"}\n\0\0{"msg":"b"}`;
    expect(await quietly("view -o log --lenient", input)).toBe("web | a\nb");
  });

  test.each(["in", "in.ndjson"])("belongs to each of several objects in %s", async (name) => {
    const input = 'a | {"n":1} {"n":2}{"n":3} \n{"n":4}\nb | {"n":5}{"n":\n';
    const { stdout, stderr } = await jsontool("view -t '{%prefix}{n}' --lenient", input, { name });
    expect([stdout, stderr]).toEqual(["a | 1\na | 2\na | 3\n4\n", expect.stringContaining("1 bad line")]);
  });
});

describe("colour codes", () => {
  test.each([
    [`${RED}{${RESET}"n"${RED}:2}${RESET}\x1b[K`, '{"n":2}'],
    [`${RED}[1,${RESET}2]`, "1\n2"],
    [`${RED}"a{b"${RESET}`, '"a{b"'],
    [`${RED}web |${RESET} {"n":${RED}1${RESET}}{"n":"a b"}`, '{"n":1}\n{"n":"a b"}'],
  ])("around and between tokens are left out: %j", async (line, records) => {
    expect(await quietly("view --lenient", `0\n${line}\n{"z": 1}`)).toBe(`0\n${records}\n{"z": 1}`);
  });

  test.each([`{"n":"a${RED}b"}`, `{"n":1${RED}2}`, `1${RED}2`])("never change a value: %j", async (line) => {
    const { stdout, stderr } = await jsontool("view --lenient", `0\n${line}\n`);
    expect([stdout, stderr]).toEqual(["0\n", expect.stringContaining("1 bad line")]);
  });
});

test.each([
  [`${RED}{"n":1}${RESET}`, "colour codes on this line; --lenient"],
  [`{"n":"${RED}"}`, "colour codes inside this string"],
  [`${RED}starting${RESET}`, "plain text"],
  [`${"\0".repeat(100_000)}{"n":1}`, "NUL padding"],
  ['{"n":"\\x22"}', "JSON has no \\x22; nginx"],
  ['{"n":"C:\\xyz"}', "Windows path"],
])("an error names its cause (%#)", async (line, cause) => {
  expect((await jsontool("count", `{}\n${line}\n`)).stderr).toContain(cause);
});

describe("--keep-text", () => {
  test("gives each bad line as it was, in its place", async () => {
    const input = '[INFO] up\n{"n":1}\n\tat "x"\\ é\n  {"n":\nw | {"n":2}\n1 2 x\n';
    expect((await quietly("pick %line,. --keep-text", input)).split("\n").map((line) => JSON.parse(line))).toEqual([
      { line: 1, text: "[INFO] up" },
      { line: 2, n: 1 },
      { line: 3, text: '\tat "x"\\ é' },
      { line: 4, text: '  {"n":' },
      { line: 5, n: 2 },
      { line: 6, text: "1 2 x" },
    ]);
  });

  test("adds to what --lenient gives one record for each line that it skips", async () => {
    const property = fc.asyncProperty(dirtyText, async (text) => {
      const [lenient, kept] = [
        await jsontool("count --lenient", `0\n${text}`),
        await jsontool("count --keep-text", `0\n${text}`),
      ];
      const skipped = Number(/skipped (\d+)/.exec(lenient.stderr)?.[1] ?? 0);
      expect(kept.stdout).toBe(lenient.stdout && `${Number(lenient.stdout) + skipped}\n`);
    });
    await fc.assert(property, { numRuns: runs(150) });
  });

  test("-o log prints a line as it was, but for control characters", async () => {
    const input = `\tmain.go:12 ${RED}"x" \n{"text":"a b"}`;
    expect(await quietly("view -o log --keep-text", input)).toBe('\tmain.go:12 \\u001b[31m"x" \ntext="a b"');
  });

  test("a line passes any level, at the time of the record before it", async () => {
    const record = (hour) => `{"time":"2026-03-01T${hour}:00:00Z","level":"info"}`;
    const input = `${record(10)}\nearly\n${record(12)}\nlate\nlater\n{"text":"no line","level":"info","time":1772366400}\n`;
    expect(await quietly("map text -r --keep-text --level error --since 2026-03-01T11:00Z", input)).toBe("late\nlater");
  });
});

test("a line that ends in {} is text under --keep-text, and has a record under --lenient", async () => {
  const log = '{"a":1}\nweb | {"a":2}\npanic: not map[string]interface {} \r\nweb | {"a":{}}\n';
  const around = (line) => `{"a":1}\n{"a":2}\n${line}\n{"a":{}}\n`;
  expect((await jsontool("view --keep-text", log)).stdout).toBe(
    around('{"text":"panic: not map[string]interface {} "}'),
  );
  expect((await jsontool("view --lenient", log)).stdout).toBe(around("{}"));
});

test("an empty object beside others after a prefix is a record under --keep-text", async () => {
  expect(await quietly("view --keep-text", 'web | {} {"a":1}\nweb | {"a":2} {}\n')).toBe('{}\n{"a":1}\n{"a":2}\n{}');
});
