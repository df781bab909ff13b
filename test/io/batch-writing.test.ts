import { parse } from "csv-parse/sync";
import fc from "fast-check";
import { expect, test } from "vitest";
import { unicodeEscape } from "../../src/base/wording";
import { jsonText } from "../support/arbitraries";
import { jsontool } from "../support/in-process";
import { runs } from "../support/runs";
import { expectSameAsOneThread } from "../support/threads";

/** Reading %index keeps a command from taking batches, so its records reach the writer one at a time. */
const ONE_AT_A_TIME = "then filter -e '%index >= 0'";

test("a batch is written as its records are one at a time", async () => {
  const text = fc.oneof(
    { arbitrary: jsonText.value, weight: 30 },
    { arbitrary: fc.constant(`"${"x".repeat(70_000)}"`), weight: 1 },
  );
  const records = fc.array(
    text.map((json) => `{"v": ${json}}`),
    { minLength: 2, maxLength: 30 },
  );
  const command = fc.constantFrom(
    "view",
    "map v",
    "map .",
    "filter -p v",
    "uniqBy v",
    "pick v,v2=v",
    "unwind v then pick v",
    "set w 1 then pick w,v",
    "countBy v then take 9",
  );
  const format = fc.constantFrom("", "-c", "-o json", "-o json -c", "-o ndjson", "-r", "-o csv", "-o tsv");
  const property = fc.asyncProperty(records, fc.boolean(), command, format, async (all, isArray, first, options) => {
    const input = isArray ? `[${all.join(",")}]` : all.join("\n");
    const alone = await jsontool(`${first} ${ONE_AT_A_TIME} ${options}`.trim(), input);
    expect((await jsontool(`${first} then filter -e true ${options}`.trim(), input)).stdout).toBe(alone.stdout);
    expect(alone.status).toBe(0);
  });
  await fc.assert(property, { numRuns: runs(300) });
});

test("CSV gives each text back as it was", async () => {
  const character = fc.constantFrom(...'a,;"\\\n\r\t é😀');
  const cell = fc.oneof(fc.string({ unit: character }), fc.array(fc.string({ unit: character }), { maxLength: 2 }));
  const property = fc.asyncProperty(
    fc.array(fc.tuple(cell, cell), { minLength: 3 }),
    fc.boolean(),
    async (rows, isEscaped) => {
      const json = rows.map(([a, b]) => JSON.stringify({ a, b }, null, 1)).join("\n");
      const input = isEscaped ? json.replace(/[^\0-~]/g, unicodeEscape) : json;
      const { stdout } = await jsontool("view -o csv --no-escape-formulas", input);
      const textOf = (array) =>
        isEscaped ? JSON.stringify(array).replace(/[^\0-~]/g, unicodeEscape) : JSON.stringify(array);
      const texts = rows.map((row) => row.map((value) => (Array.isArray(value) ? textOf(value) : value)));
      expect(parse(stdout, { from: 2 })).toEqual(texts);
    },
  );
  await fc.assert(property, { numRuns: runs(100) });
});

test.each(["=1", "\\u003d1", "\\t1", "\\u000d1"])("%s is guarded in any row", async (text) => {
  const { stdout } = await jsontool("view -o csv", `{"a":1,"b":"x"}\n{"a":2,"b":"x"}\n{"a":3,"b":"${text}"}`);
  expect(parse(stdout).at(-1)).toEqual(["3", `'${JSON.parse(`"${text}"`)}`]);
});

const name = fc.constantFrom('"a"', '"b"', '"c"', '"a.b"', '"\\u0061"');
const scalar = fc.constantFrom("1", "null", '"x"', "[1, 2]", "{}");

function objectOf(value, names = name, selector = undefined) {
  const members = selector
    ? fc.uniqueArray(fc.tuple(names, value), { selector, maxLength: 3 })
    : fc.array(fc.tuple(names, value), { maxLength: 3 });
  return members.map((all) => `{${all.map((member) => member.join(": ")).join()}}`);
}

test("pick writes the same for plain paths alone as beside one that is not plain", async () => {
  const record = fc.oneof(
    { arbitrary: objectOf(fc.oneof(scalar, objectOf(fc.oneof(scalar, objectOf(scalar))))), weight: 9 },
    { arbitrary: fc.constant("5"), weight: 1 },
  );
  const items = fc.uniqueArray(fc.constantFrom("a", "b", "c", "a.b", "a.c", "b.a", "b.c.a", "b.c.b", "n=c", "b=a"), {
    minLength: 1,
    maxLength: 4,
  });
  const property = fc.asyncProperty(
    fc.array(record, { minLength: 20, maxLength: 20 }),
    items,
    async (records, paths) => {
      const picked = async (all) => (await jsontool(["pick", all.join()], records.join("\n"))).stdout;
      expect(await picked(paths)).toBe(await picked([...paths, "absent*"]));
    },
  );
  await fc.assert(property, { numRuns: runs(300) });
});

test("pick writes the same for paths through arrays alone as beside a pattern", async () => {
  const arrayOf = (element) => fc.array(element, { maxLength: 3 }).map((elements) => `[ ${elements.join(" ,")}]`);
  const array = arrayOf(fc.oneof(scalar, objectOf(scalar), objectOf(fc.oneof(scalar, objectOf(scalar)))));
  const member = fc.oneof({ arbitrary: array, weight: 5 }, { arbitrary: fc.oneof(scalar, objectOf(array)), weight: 2 });
  const paths =
    "a[] a[1] a[].a a[].b a[].a.b a[].a.c a[0].a a[0].b a[1].b a[-1] a[].b[] a[].length a[0].1 a[].0.b a.length a.b[] a.b[].c a.c[0] b b[].c c";
  const named = "n=a[] n=a[].b m=a[].a.b a=b[].a b=a.b[].c n=a[].length";
  const items = fc.uniqueArray(fc.constantFrom(...`${paths} ${named}`.split(" ")), { minLength: 1, maxLength: 3 });
  const records = fc.array(objectOf(member), { minLength: 20, maxLength: 20 });
  const property = fc.asyncProperty(records, items, async (lines, chosen) => {
    const picked = async (all) => (await jsontool(["pick", all.join()], lines.join("\n"))).stdout;
    expect(await picked(chosen)).toBe(await picked([...chosen, "absent*"]));
  });
  await fc.assert(property, { numRuns: runs(600) });
});

test.each(["a[]", "a[].b", "a=a[].b"])(
  "pick %s writes an array that is longer than the kernel's room",
  async (path) => {
    const long = { a: Array.from({ length: 500 }, (_, b) => ({ b: `${b}`.padEnd(20_000) })) };
    const expected = path.includes("=") ? { a: long.a.map(({ b }) => b) } : long;
    const { stdout } = await jsontool(["pick", path], `${JSON.stringify(long)}\n${'{"a":[]}\n'.repeat(20)}`);
    expect(stdout === `${JSON.stringify(expected)}\n${"{}\n".repeat(20)}`).toBe(true);
  },
);

test.each([
  ["a.length,b.0", '{"a":[1,2],"b":[3,4]}', '{"a.length":2,"b":[3]}'],
  ["a.length,b.0", '{"a":{"length":1},"b":{"0":2}}', '{"a":{"length":1},"b":{"0":2}}'],
  ["a[].length", '{"a":["xy",[1]]}', '{"a[].length":[2,1]}'],
  ["n=a[].length", '{"a":["xy",{"length":7}]}', '{"n":[2,7]}'],
  ["a[].0", '{"a":[[1,2],[3,4]]}', '{"a":[[1],[3]]}'],
  ["a.length,b", '{"a":"text","b":1}', '{"a.length":4,"b":1}'],
  ["b,a.length", '{"a":{"length":1},"b":2}', '{"b":2,"a":{"length":1}}'],
  ["a.0.length", '{"a":[{"length":1}]}', '{"a":[{"length":1}]}'],
  ["a.b.length", '{"a.b":{"length":1}}', '{"a.b":{"length":1}}'],
  ["length,0", '{"0":1,"length":2}', '{"length":2,"0":1}'],
  ["length,0", "[7,8]", '{"length":2,"0":7}'],
  ["abs(a),b", '{"a":-1,"b":2}', '{"abs(a)":1,"b":2}'],
  ["abs(a),b", '{"a":-1,"abs\\u0028a)":3}', '{"abs\\u0028a)":3}'],
  ["%line,a", '{"a":1,"line":5}', '{"line":1,"a":1}'],
  ["%line,line", '{"line":5}', '{"line_":1,"line":5}'],
  ["a[0].b,a[1].c", '{"a":[{"b":1,"c":2},{"b":3,"c":4}]}', '{"a":[{"b":1},{"c":4}]}'],
  ["a.b[],c,a.d", '{"a":{"b":[],"d":1},"c":2}', '{"c":2,"a":{"d":1}}'],
])("pick %s makes of %s %s", async (paths, record, expected) => {
  const { stdout } = await jsontool(["pick", paths, "--at", ".", "-o", "ndjson"], `[${Array(20).fill(record)}]`);
  expect(stdout).toBe(`${expected}\n`.repeat(20));
});

test.each(["omit length,0", "set 0 5", "set length x", "rename length=n"])(
  "%s gives the same in a batch where names are numbers or length",
  async (command) => {
    const records = [
      '{"0":1,"length":2}',
      '{"0":[3,4],"length":{"0":5}}',
      '{"0":{"length":6}}',
      '{"0.length":9,"length":[1]}',
      "{}",
    ];
    for (const others of [[], ["[7,8]", '"text"']]) {
      const lines = [...records, ...others];
      const run = async (input) => (await jsontool(`${command} --at . -o ndjson`, `[${input.join()}]`)).stdout;
      const alone = [];
      for (const line of lines) alone.push(await run([line]));
      expect(await run(Array(5).fill(lines).flat())).toBe(alone.join("").repeat(5));
      expect(alone).not.toContain("");
    }
  },
);

test("a record that had colour codes is compact also after a worker or a buffer has copied it", async () => {
  const input = Array.from({ length: 500 }, (_, index) => `{\x1b[34m"a"\x1b[0m: ${index}}\n`).join("");
  const expected = Array.from({ length: 500 }, (_, index) => `{"a":${index}}\n`).join("");
  expect((await expectSameAsOneThread("uniqBy a --lenient", input))["file merged"]).toBeGreaterThan(1);
  for (const command of ["uniqBy a", "sortBy a then filter -w 'a>=0'"])
    expect((await jsontool(`${command} --lenient`, input)).stdout).toBe(expected);
});

test("omit, rename and set change a batch as they change its records one at a time", async () => {
  const plain = (value) => objectOf(value, fc.constantFrom('"\\u0061"', '"b"', '"c"'), ([first]) => first);
  const record = fc.oneof(
    { arbitrary: plain(fc.oneof(scalar, plain(scalar))), weight: 9 },
    { arbitrary: objectOf(scalar), weight: 1 },
  );
  const command = fc.constantFrom(
    ..."a|b,a|a.b,c|a,a.b|c,b,a".split("|").map((paths) => `omit ${paths}`),
    ..."a=n|a=b|a=b,b=a|a=n,b=n|a=n,a.b=m|c.b=é".split("|").map((pairs) => `rename ${pairs}`),
    ...`a 5|n '[1, 2]'|a.b x|b true|n -e b|a -e 'a + 1'|c -e '[a, b]'`.split("|").map((rest) => `set ${rest}`),
  );
  const property = fc.asyncProperty(
    fc.array(record, { minLength: 1, maxLength: 3 }),
    fc.boolean(),
    command,
    async (few, isCompact, change) => {
      const lines = `${few.join("\n")}\n`.repeat(20);
      const input = isCompact ? lines.replaceAll(" ", "") : lines;
      const { stdout, status } = await jsontool(`filter -e '%index >= 0' then ${change} --when '%index>=0'`, input);
      expect(await jsontool(change, input)).toMatchObject({ stdout, status });
    },
  );
  await fc.assert(property, { numRuns: runs(500) });
});

test("a line of text stays one through a change that does not touch it", async () => {
  const input = `{"x":1}\n${"\tat Foo.bar\n".repeat(40)}`;
  const { stdout } = await jsontool("takeRight 40 then omit a --keep-text -o log", input);
  expect(stdout).toBe("\tat Foo.bar\n".repeat(40));
});

test("an object stands where the first of its paths that a record has was asked for", async () => {
  expect((await jsontool("pick b.c.a,a,b.a", '{"b":{"a":2},"a":1}')).stdout).toBe('{"a":1,"b":{"a":2}}\n');
});

test.each([
  "unwind a then pick a.b,c",
  "unwind a then pick a,x=c",
  "unwind a then pick a.b[],x=c.a[].b",
  "set n -e a then pick n[].b,c.a[0]",
  "sortBy c then pick a[].b,c.c",
  "unwind c.a then pick c",
  "unwind c.a then pick c.a.b,c.c,a",
  "unwind a then unwind c.a then pick c.a,a.b",
  "map a then unwind . then pick b",
  "map a then unwind . then omit b",
  "map a then unwind . then map .",
  "map a[].b",
  "map c.a[] then pick b,%file",
  "map a[b=1]",
])("%s gives for a batch what it gives for each record", async (command) => {
  const element = fc.constantFrom('{"b": 1}', '{"b": [1, 2], "c": 3}', '{"\\u0062": 4}', '{"b": 5, "b": 6}', "7", "{}");
  const array = fc.array(element, { maxLength: 3 }).map((elements) => `[${elements.join(", ")}]`);
  const record = fc
    .tuple(fc.constantFrom('"a"', '"a"', '"a"', '"\\u0061"'), array, fc.oneof(array, element))
    .map(([name, a, inner]) => `{${name}: ${a}, "c": {"c": [ 0 ], ${name}: ${inner}}}`);
  const property = fc.asyncProperty(fc.array(record, { minLength: 20, maxLength: 40 }), async (records) => {
    const input = records.join("\n");
    const byRecord = command.replace(/pick \S+/, "$&,absent*").replaceAll(/(?= then )|$/g, " -w %index>=0");
    const alone = await jsontool(byRecord, input);
    expect((await jsontool(command, input)).stdout).toBe(alone.stdout);
    expect(alone.stdout).not.toBe("");
  });
  await fc.assert(property, { numRuns: runs(40) });
});
