// biome-ignore-all lint/suspicious/noTemplateCurlyInString: these strings are formulas
// What is computed for a whole column must be what the general code gives for each value.

import fc from "fast-check";
import _ from "lodash";
import { expect, test } from "vitest";
import { BATCH_SIZE } from "../../src/json/lists";
import { parseJson } from "../../src/json/literal";
import { compactJsonOf, rawTextOf, textIn } from "../../src/json/text";
import { sourceOf, stringOf } from "../../src/json/value";
import { KeyForm } from "../../src/kernel/batch-layout";
import { Builder } from "../../src/kernel/builder";
import { decode } from "../../src/kernel/utf8";
import { Vector } from "../../src/query/batches/vector";
import { appendIdentity } from "../../src/query/keys/identity";
import { parseEpoch } from "../../src/query/time/reading";
import { parseWrittenTime } from "../../src/query/time/spellings";
import { requireZone, UTC } from "../../src/query/time/zone";
import { HashTable } from "../../src/tables/hash-table";
import { KeyList } from "../../src/tables/key-list";
import { ShortValues } from "../../src/tables/short-values";
import { evaluate } from "../support/formulas";
import { jsontool, quietly } from "../support/in-process";
import { runs } from "../support/runs";
import { lines } from "../support/scratch";

const builders = _.times(200, () => new Builder());

function vectorOf(jsons) {
  const vector = new Vector().reset(jsons.length);
  for (const [position, json] of jsons.entries()) vector.values[position] = parseJson(json, builders[position]);
  return vector;
}

const column = (arbitrary) => fc.array(arbitrary, { minLength: 1, maxLength: builders.length });
const numberText = fc.oneof(
  fc.stringMatching(/^-?(0|[1-9]\d{0,18})(\.\d{1,18})?([eE][+-]?\d{1,2})?$/),
  fc.double({ noNaN: true, noDefaultInfinity: true }).map(String),
  fc.integer().map(String),
);

test("a number that the kernel decodes is the one that JavaScript reads", () => {
  let decoded = 0;
  const property = fc.property(column(numberText), fc.boolean(), (texts, areQuoted) => {
    const numbers = vectorOf(texts.map((text) => (areQuoted ? `"${text}"` : text))).numbers();
    for (const [position, text] of texts.entries()) {
      if (Number.isNaN(numbers[position])) continue;
      expect(numbers[position] + 0, text).toBe(Number(text) + 0);
      decoded++;
    }
  });
  fc.assert(property, { numRuns: runs(1000) });
  expect(decoded).toBeGreaterThan(runs(2000));
});

test("a computed number is written as JavaScript writes it", () => {
  const property = fc.property(column(numberText.map(Number)), (numbers) => {
    const vector = new Vector().reset(numbers.length);
    for (const [position, number] of numbers.entries()) vector.set(position, number);
    expect(Array.from(vector.json(numbers.length).subarray(0, numbers.length), rawTextOf)).toEqual(numbers.map(String));
  });
  fc.assert(property, { numRuns: runs(1000) });
});

const SPELLINGS = [
  "2026-03-29T02:30:00Z",
  "2026-03-29T02:30:00.123456789+05:30",
  "2026-10-25 02:30:00,5",
  "2026-02-28 23:59",
  "2024-02-29",
  "2001/01/01 00:47",
  "2026-03-01 10:00:00 CET",
  "2026-03-01 10:00:00 -0800",
  "01/Mar/2026:10:00:00 +0000",
  "Sun, 01 Mar 2026 10:00:00 GMT",
  "Mar 1, 2026 10:00:00 PM",
  "31 Jan 2026",
  "1772359200",
  "1772359200123",
  "1772359200.25",
];
/** A spelling with a few characters changed, which mostly keeps its shape, and often makes it no time. */
const timeText = fc
  .tuple(
    fc.constantFrom(...SPELLINGS),
    fc.array(fc.tuple(fc.nat(40), fc.constantFrom(..."01234567890123aJ:-")), { maxLength: 3 }),
  )
  .map(([text, changes]) => changes.reduce((all, [at, character]) => all.with(at % all.length, character), [...text]))
  .map((characters) => characters.join(""));

test("the times of a column are those that the grammar of times gives", () => {
  const zone = fc.constantFrom(UTC, requireZone("Europe/Berlin"));
  const property = fc.property(column(timeText), zone, fc.boolean(), (texts, zone, takesEpochs) => {
    const times = vectorOf(texts.map((text) => `"${text}"`)).times(zone, takesEpochs);
    const read = (text) => parseWrittenTime(text, zone)?.instant ?? (takesEpochs ? parseEpoch(text) : undefined);
    expect(texts.map((text, position) => [text, times.at(position)])).toEqual(texts.map((text) => [text, read(text)]));
  });
  fc.assert(property, { numRuns: runs(1000) });
});

test("a hash table past its limit numbers keys as before, outside the heap", () => {
  const [keys, numbers] = [new KeyList(), new Int32Array(200)];
  const table = new HashTable(() => 0, 20_000);
  const expected = new Map();
  for (let round = 0; round < 40; round++) {
    const texts = _.times(200, (index) => `key ${((round * 200 + index) * 7919) % 3000}`);
    keys.setColumn(0, vectorOf(texts.map((text) => `"${text}"`)).values, 200, KeyForm.Name);
    table.addAll(keys, 200, numbers);
    for (const text of texts) if (!expected.has(text)) expected.set(text, expected.size);
    expect([...numbers]).toEqual(texts.map((text) => expected.get(text)));
  }
  expect([table.isInHeap, table.bytesUsed > 0]).toEqual([false, true]);
  expect(_.times(table.size, (number) => rawTextOf(table.keyOf(number) - 1))).toEqual([...expected.keys()]);
});

test("a small hash table stays in a heap that is full", () => {
  const [table, keys, numbers] = [new HashTable(() => 0), new KeyList(), new Int32Array(3)];
  keys.setColumn(0, vectorOf(["1", "2", "1"]).values, 3, KeyForm.Name);
  table.addAll(keys, 3, numbers);
  expect([table.isInHeap, ...numbers]).toEqual([true, 0, 1, 0]);
});

const ODD = [
  "null",
  "true",
  '""',
  '"a\\u0000b"',
  '"\\u00e9"',
  '"é"',
  '"a b  c"',
  "[1,2]",
  '{"k":1}',
  "1e999",
  "-0",
  '"@AZ[`az{"',
  '{ "k" : [1] , "\\u006b":2,"l":{}}',
  "{}",
];
const anyValue = fc.oneof(
  numberText,
  numberText.map((text) => `"${text}"`),
  timeText.map((text) => `"${text}"`),
  fc.constantFrom(...ODD),
);
const records = fc.array(
  fc.tuple(anyValue, anyValue).map(([a, b]) => `{"a":${a},"b":${b}}`),
  { minLength: 20, maxLength: 60 },
);

test("sort keys that are made by column order as those that are made by record", async () => {
  const key = fc.constantFrom("a", "a:desc", "a:num", "a:num:desc,b", "type(a),b:desc");
  const property = fc.asyncProperty(records, key, async (texts, key) => {
    const sorted = async (keys) => (await jsontool(["sortBy", keys], texts.join("\n"))).stdout;
    // A key that is a version, and that no record has, changes only the way.
    expect(await sorted(key)).toBe(await sorted(`${key},absent:version`));
  });
  await fc.assert(property, { numRuns: runs(50) });
});

test("a formula gives each record of a batch what it gives that record alone", async () => {
  const formula = fc.constantFrom(
    "a + b",
    "a * 3 / 7",
    "a < b ? a : b",
    "a ?? b",
    "a == b || a > 5",
    'split(a, " ")[1]',
    "toUpper(a)",
    "toLower(a)",
    "length(a)",
    "slice(a, 1, -1)",
    "slice(a, -3)",
    "slice(a, 4, 2)",
    "slice(a, -9e12, 9e12)",
    "keys(a)",
    "keys(.)",
    "join(sort(a))",
    'formatTime(a, "%F %H")',
    "b - a > 1h",
    "{x: a, y: length(b)}",
    "max([a, b])",
    '(a * 2) + "-" + toString(b)',
    "match(a, /(\\d)(x)?/)",
    "toISO(a)",
    'a + "-" + b',
    "`${a}é${b}${absent}`",
    "[a, absent, {x: [b]}, a + 1]",
  );
  const property = fc.asyncProperty(records, formula, async (texts, formula) => {
    // Repeats make it worthwhile to remember results.
    const repeated = [...texts, ...texts, ...texts];
    const { stdout } = await jsontool(["map", "-e", `[${formula}]`], repeated.join("\n"));
    expect(stdout.trimEnd().split("\n")).toEqual(repeated.map((text) => evaluate(`[${formula}]`, text)));
  });
  await fc.assert(property, { numRuns: runs(120) });
});

const ALIKE = [
  ...["1", "1.0", '"1"', '"1.0"', "9007199254740993", "9007199254740992", "1772359200", '"1772359200"', "null"],
  ...['"ab"', '"AB"', '"a\\u0062"', '"abc"', '"é"', '"e\u0301"', '""', '["ab"]', '"v1.10"', '"v1.9"'],
  ...[
    '"2026-03-01T10:00:00Z"',
    '"2026-03-01T11:00:00+01:00"',
    '"2026-03-01T10:00:00.5Z"',
    '"2026.03.01"',
    '"2026.3.2"',
  ],
];

test.each(["=", "!=", "<", ">="])("columns are compared with %s as single values are", async (operator) => {
  const input = ALIKE.flatMap((a) => ALIKE.map((b) => `{"a":${a},"b":${b}}\n`)).join("");
  for (const options of [[], ["-i"]]) {
    const kept = async (...test) => (await jsontool(["filter", ...test, ...options], input)).stdout;
    // A pattern can name several members, so it takes the general way.
    const expected = await kept("-w", `a*${operator}%{b}`);
    expect(expected).toContain("2026");
    expect(await kept("-w", `a${operator}%{b}`)).toBe(expected);
    if (operator !== "!=") expect(await kept("-e", `a ${operator.replace(/^=/, "==")} b`)).toBe(expected);
  }
});

test.each([
  ['t >= "2026-03-01"', "false\ntrue"],
  ['"2026-03-01" < t', "false\ntrue"],
  ['t >= "2026-03-01T00:00:01Z"', "true\nfalse"],
])("a quoted time is an instant only with a time of day: %s", async (formula, expected) => {
  const input = '{"t":"2026-02-28T23:30:00-05:00"}\n{"t":"2026-03-01T00:00:00Z"}\n';
  expect(await quietly(["map", "-e", formula], input)).toBe(expected);
});

test("of equal arguments, min and max give the first as it was written", async () => {
  const input = '{"a":1.0,"b":1}\n{"a":2,"b":"3"}\n';
  expect(await quietly(["map", "-e", "[max(a, b), min(b, a)]"], input)).toBe('[1.0,1]\n["3",2]');
  expect(await quietly(["map", "-e", "max(a, b)"], `${input}{"a":[5,9],"b":7}`)).toBe('1.0\n"3"\n9');
});

test("texts are joined as JavaScript joins them", async () => {
  const text = fc.string({ unit: fc.constantFrom(...'an é😀"\\\n') });
  const pairs = column(fc.record({ a: fc.oneof(text, fc.integer(), fc.boolean(), fc.constant(null)), b: text }));
  const property = fc.asyncProperty(pairs, async (all) => {
    const found = await quietly(["map", "-e", '[a + "-" + b, `${b}${a}`]'], lines(all));
    expect(found.split("\n").map(JSON.parse)).toEqual(all.map(({ a, b }) => [a === null ? null : `${a}-${b}`, b + a]));
  });
  await fc.assert(property, { numRuns: runs(100) });
});

test.each([
  ["alone", "\xc3", "x"],
  ["that would make a character with its neighbour", "\xc3", "\xa9"],
])("a byte that is not UTF-8 is joined in a batch as it is in one record: %s", async (_, a, b) => {
  const line = Buffer.from(`{"a":"${a}","b":"${b}"}\n`, "latin1");
  const joined = async (...input) => (await jsontool(["map", "-e", "`${a}${b}`"], Buffer.concat(input))).bytes;
  const alone = await joined(line);
  expect(await joined(line, line, line)).toEqual(Buffer.concat([alone, alone, alone]));
});

test("an array literal has a place for each of its elements, and for each value of a wildcard", async () => {
  const input = '{"a": [1, 2], "b": "x"}\n{"a": []}\n';
  expect(await quietly(["map", "-e", "[b, a, []]"], input)).toBe('["x",[1,2],[]]\n[null,[],[]]');
  expect(await quietly(["map", "-e", "[a[], 0]"], input)).toBe("[1,2,0]\n[0]");
  expect(await quietly(["map", "-e", "[...a, 0]"], input)).toBe("[1,2,0]\n[0]");
});

test("an array literal or a template string may have tens of thousands of parts", async () => {
  expect(await quietly(["map", "-r", "-e", `\`${"${a}".repeat(40_000)}\``], '{"a":1}')).toBe("1".repeat(40_000));
  expect(await quietly(["map", "-e", `[${"a,".repeat(39_999)}a]`], '{"a":1}')).toBe(`[${"1,".repeat(39_999)}1]`);
});

test("split gives what JavaScript gives", async () => {
  const text = fc.string({ unit: fc.constantFrom(...'ab, é"\\\n') });
  const separator = fc.constantFrom(" ", ",", ", ", "a", "é", "aa", "n");
  const property = fc.asyncProperty(column(text), separator, async (texts, separator) => {
    const found = await quietly(["map", "-e", `split(t, "${separator}")`], lines(texts.map((t) => ({ t }))));
    expect(found.split("\n").map(JSON.parse)).toEqual(texts.map((each) => each.split(separator)));
  });
  await fc.assert(property, { numRuns: runs(100) });
});

test.each([
  "check -w 'n=%{round(n)}'",
  "every -w 'n=%{round(n)}' --all",
  "set m 1 --when 'n=%{round(n)}' then every -p m",
])("a formula within a condition reads its own record in every batch: %s", async (command) => {
  const { status, stderr } = await jsontool(command, lines(_.times(3 * BATCH_SIZE, (n) => ({ n }))));
  expect({ status, stderr }).toEqual({ status: 0, stderr: "" });
});

test("one unwind after another gives every pair, however the input is indented", async () => {
  const list = fc.array(fc.nat(99), { maxLength: 6 });
  const record = fc.record({ id: fc.nat(), a: list, b: list, text: fc.string({ maxLength: 300, size: "max" }) });
  const property = fc.asyncProperty(column(record), fc.nat(10), async (all, indent) => {
    const expected = all.flatMap((each) => each.a.flatMap((a) => each.b.map((b) => ({ ...each, a, b }))));
    const { stdout } = await jsontool(
      "unwind a then unwind b then take 10000 --by b",
      JSON.stringify(all, null, indent),
    );
    expect(JSON.parse(stdout)).toEqual(expected);
  });
  await fc.assert(property, { numRuns: runs(50) });
});

test("a string with escapes is read, and is a key, as it is in JavaScript", () => {
  const escaped = fc
    .constantFrom(...'a é 日 😀 / " \\ \n \b \f \0 \x1f \x7f \ud83d \ude00'.split(" "))
    .chain((text) => {
      const coded = text.replace(
        /./gs,
        (unit) => `\\u${unit.charCodeAt(0).toString(16).toUpperCase().padStart(4, "0")}`,
      );
      return fc.constantFrom(coded, coded.toLowerCase(), JSON.stringify(text).slice(1, -1).replace("/", "\\/"));
    });
  const property = fc.property(fc.array(escaped, { maxLength: 30 }), (parts) => {
    const json = `"${parts.join("")}"`;
    const value = parseJson(`[${json},1]`, builders[0]) + 1;
    expect([stringOf(value), sourceOf(value)]).toEqual([JSON.parse(json), json]);
    expect(textIn(appendIdentity(builders[1].clear(), value))).toBe(JSON.stringify(JSON.parse(json)));
  });
  fc.assert(property, { numRuns: runs(3000) });
});

test("the kernel decodes the bytes of a string as the program does, UTF-8 or not", () => {
  const byte = fc.constantFrom(
    0x41,
    0x80,
    0x8f,
    0x90,
    0x9f,
    0xa0,
    0xbf,
    0xc0,
    0xc2,
    0xdf,
    0xe0,
    0xed,
    0xef,
    0xf0,
    0xf4,
    0xf5,
    0xff,
  );
  const property = fc.property(fc.array(byte, { maxLength: 5 }), (list) => {
    const value = builders[0].clear().text('"').import(Uint8Array.from(list)).text('"').seal();
    expect(stringOf(value)).toBe(decode(Buffer.from(list), 0, list.length));
  });
  fc.assert(property, { numRuns: runs(10_000) });
});

test.each(["uniq", "list", "sort", "countDistinct", "first", "last", "min", "max", "join"])(
  "%s takes a computed value as it takes the same value in a record",
  async (name) => {
    const text = fc.oneof(fc.nat(2), fc.nat(200)).map((length) => "n".repeat(length));
    const records = fc.array(fc.record({ k: fc.nat(2), t: text }), { minLength: 1, maxLength: 60, size: "max" });
    const formula = fc.constantFrom('t + "-" + k', "{t, k}", "[t, k]", "t.length + k");
    const property = fc.asyncProperty(records, formula, async (all, formula) => {
      const stored = await quietly(["set", "v", "-e", formula], lines(all));
      const aggregate = async (argument) =>
        (await jsontool(["aggregate", `x=${name}(${argument})`, "--by", "k"], stored)).stdout;
      expect(await aggregate(formula)).toBe(await aggregate("v"));
    });
    await fc.assert(property, { numRuns: runs(20) });
  },
);

test("short values are told apart by their whole spelling, whatever follows them", () => {
  const spelling = fc.oneof(
    fc.constantFrom(
      "null",
      "true",
      "0",
      "10",
      "1.0",
      '""',
      '"1"',
      "[]",
      "[1]",
      "{}",
      String.raw`"a\\"`,
      String.raw`"a\"b"`,
      undefined,
    ),
    fc.stringMatching(/^[ab, ]{0,2}$|^a{12,15}[ab]$/).map((text) => JSON.stringify(text)),
    fc.stringMatching(/^1{14,16}[12]$/),
  );
  const batchOf = (spellings, start) => _.times(100, (index) => spellings[(start + index) % spellings.length]);
  const valuesOf = (batch) =>
    Int32Array.from(batch, (json, index) => (json ? parseJson(`[${json},${index}]`, builders[index]) + 1 : 0));
  let recalled = 0;
  const property = fc.property(fc.array(spelling, { minLength: 1, maxLength: 4 }), spelling, (known, other) => {
    const numberOf = (json) => [...known, other].indexOf(json);
    const numbers = new Int32Array(100);
    let batch = [];
    const short = new ShortValues((_values, size, asked, positions) => {
      for (let index = 0; index < size; index++) asked[index] = numberOf(batch[positions[index]]);
      recalled -= size;
    });
    for (batch of [batchOf(known, 0), batchOf([...known, other], 1), batchOf([other, ...known], 2)]) {
      short.number(valuesOf(batch), 100, numbers);
      expect([...numbers]).toEqual(batch.map(numberOf));
      recalled += 100;
    }
  });
  fc.assert(property, { numRuns: runs(2000) });
  expect(recalled).toBeGreaterThan(runs(2000) * 50);
});

test("text functions give for a column what JavaScript gives", async () => {
  const text = fc.string({ unit: fc.constantFrom(...'aZz@[ é😀\n"', "\ud83d"), maxLength: 40 });
  const position = fc.integer({ min: -6, max: 20 });
  const property = fc.asyncProperty(
    fc.array(text, { minLength: 30 }),
    position,
    position,
    async (texts, start, end) => {
      const formula = `[length(.), toUpper(.), toLower(.), slice(., ${start}, ${end})]`;
      const { stdout } = await jsontool(["map", "-e", formula], texts.map((each) => JSON.stringify(each)).join("\n"));
      const rows = stdout
        .trimEnd()
        .split("\n")
        .map((line) => JSON.parse(line));
      expect(rows.map((row) => row.slice(0, 3))).toEqual(
        texts.map((each) => [each.length, each.toUpperCase(), each.toLowerCase()]),
      );
      // A cut inside a character moves, which other tests show.
      const areSimple = (_row, index) => !texts[index].includes("😀");
      expect(rows.filter(areSimple).map((row) => row[3])).toEqual(
        texts.filter(areSimple).map((each) => each.slice(start, end)),
      );
    },
  );
  await fc.assert(property, { numRuns: runs(60) });
});

test("integers that share a double keep their order, as extremes and as sort keys", async () => {
  const integer = fc
    .tuple(
      fc.constantFrom(2n ** 53n, 10n ** 17n, 1772359200n * 10n ** 9n, 10n ** 21n),
      fc.bigInt(-300n, 300n),
      fc.boolean(),
    )
    .map(([base, offset, isNegative]) => (isNegative ? -1n : 1n) * (base + offset));
  const property = fc.asyncProperty(fc.array(integer, { minLength: 2, maxLength: 40 }), async (integers) => {
    const sorted = integers.toSorted((left, right) => Number(left - right));
    const outputOf = async (command) => (await jsontool(command, integers.join("\n"))).stdout;
    expect(await outputOf("sortBy .")).toBe(`${sorted.join("\n")}\n`);
    expect(await outputOf("aggregate a=min(.),b=max(.)")).toBe(`{"a":${sorted[0]},"b":${sorted.at(-1)}}\n`);
  });
  await fc.assert(property, { numRuns: runs(60) });
});

test("a computed text is written as JavaScript writes it", () => {
  const unit = fc.constantFrom(...'a "\\\n\0\x7f\x80\xffĀ耀😀'.split(/(?:)/u), "\ud83d", "\ude00", "plain text, 16 B");
  const text = fc.oneof(
    fc.array(unit, { maxLength: 20 }).map((units) => units.join("")),
    fc.nat(1100).map((length) => "\x01".repeat(length)),
  );
  const property = fc.property(column(fc.oneof(text, fc.integer(), fc.array(text, { maxLength: 2 }))), (data) => {
    const vector = new Vector().reset(data.length);
    for (const [position, datum] of data.entries()) vector.set(position, datum);
    const written = Array.from(vector.json(data.length).subarray(0, data.length), sourceOf);
    expect(written).toEqual(data.map((datum) => JSON.stringify(datum)));
  });
  fc.assert(property, { numRuns: runs(400) });
});

test("join gives what JavaScript gives, within a record and for each group", async () => {
  const element = fc.constantFrom(...ODD, "1.50", '"\\ud83d"', '"\\ude00"', '"\\/"', '"\\\\"', '[ "\\"" ]');
  const textOf = (json) => (json.startsWith('"') ? JSON.parse(json) : compactJsonOf(parseJson(json, builders[0])));
  const lists = fc.array(fc.array(element, { minLength: 1, maxLength: 5 }), {
    minLength: 1,
    maxLength: 150,
    size: "max",
  });
  const property = fc.asyncProperty(lists, fc.constantFrom("", ", ", '"', "é"), async (all, separator) => {
    const joined = all.map((list) => _.without(list, "null").map(textOf).join(separator));
    const expected = joined.map((text) => JSON.stringify(text)).join("\n");
    const input = all.map((list, k) => `{"k":${k},"a":[${list}]}`).join("\n");
    const formula = `join(a[], ${JSON.stringify(separator)})`;
    expect(await quietly(["map", "-e", formula], input)).toBe(expected);
    expect(await quietly(["aggregate", `j=${formula}`, "--by", "k", "then", "map", "j"], input)).toBe(expected);
  });
  await fc.assert(property, { numRuns: runs(60) });
});

test("each group has its own list, however many values lie between its own", async () => {
  const records = _.times(3000, (n) => ({ k: n % 7 === 0 ? 0 : (n * 7919) % 400, v: (n * 31) % 1000 }));
  const found = await quietly("aggregate 'l=list(v),s=sort(v),r=reverse(v)' --by k", lines(records));
  const expected = _.uniq(_.map(records, "k")).map((k) => {
    const l = _.map(_.filter(records, { k }), "v");
    return { k, l, s: _.sortBy(l), r: l.toReversed() };
  });
  expect(found.split("\n").map(JSON.parse)).toEqual(expected);
});
