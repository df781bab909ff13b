// The search in raw bytes must never change an answer, however the text is spelled.

import fc from "fast-check";
import { expect, test } from "vitest";
import { inBriefArena } from "../../src/kernel/heap";
import { Sighting } from "../../src/kernel/needles-layout";
import { Candidates } from "../../src/query/scalars/candidates";
import { Needles } from "../../src/query/scalars/needles";
import { INERT_RANGES, NOT_INERT, normalise } from "../../src/query/scalars/normalising";
import { comparableText } from "../../src/query/scalars/text-matcher";
import { jsontool, quietly } from "../support/in-process";
import { runs } from "../support/runs";
import { newScope, recordOf, where } from "../support/scopes";

const character = fc.constantFrom(...'aaeenkKsS0u/;@` \n\\"é\u0301\u212a\u037eſß😀');
const escaped = (text) => text.replace(/./gs, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`);
const spelled = fc
  .tuple(character, fc.nat(7))
  .map(([text, way]) =>
    way === 0 ? escaped(text) : way < 4 && text === "/" ? "\\/" : JSON.stringify(text).slice(1, -1),
  );
const string = fc
  .tuple(fc.nat(18), fc.array(spelled, { maxLength: 4 }))
  .map(([padding, parts]) => `"${"-".repeat(padding > 9 ? padding : 0)}${parts.join("")}"`);
const strings = fc.array(string, { minLength: 40, maxLength: 40 });
const piece = fc.constantFrom(
  ..."a e n k K s S 0 00 u / ; @ ` é a+ e? . \\b \\/ \\d (a|e) (k|s)+ (n|) [a] | ^".split(" "),
);
const pattern = fc.array(piece, { minLength: 1, maxLength: 3 }).map((pieces) => pieces.join(""));
const holds = (condition, json) => condition.holds(recordOf(json));

test("~ gives what the pattern gives on the decoded text", () => {
  const property = fc.property(pattern, strings, fc.boolean(), (source, texts, ignoreCase) => {
    const regex = new RegExp(source, ignoreCase ? "i" : "");
    const expected = texts.map((text) => regex.test(JSON.parse(text).normalize()));
    for (const path of ["v", "**", "*"]) {
      const [found, opposite] = ["~", "!~"].map((operator) =>
        where(path + operator + source, newScope(ignoreCase), "some"),
      );
      expect(texts.map((text) => holds(found, `{"a":null,"v":${text}}`))).toEqual(expected);
      expect(texts.map((text) => !holds(opposite, `{"v":${text}}`))).toEqual(expected);
    }
  });
  fc.assert(property, { numRuns: runs(400) });
});

test("= at any depth gives what it gives on a plain path", () => {
  const property = fc.property(strings, fc.nat(39), fc.boolean(), (texts, chosen, ignoreCase) => {
    const operand = JSON.stringify(JSON.parse(texts[chosen]));
    const [plain, anywhere] = ["v", "**"].map((path) => where(`${path}=${operand}`, newScope(ignoreCase), "some"));
    const records = texts.map((text) => `{"v":${text}}`);
    expect(records.map((json) => holds(anywhere, json))).toEqual(records.map((json) => holds(plain, json)));
  });
  fc.assert(property);
});

test.each([
  ["**~reset", '{"reset":1}', "0"],
  ["**~reset", '{"a":"reset","a":"ok"}', "0"],
  ["**~reset", '{"a":"reset","\\u0061":"ok"}', "0"],
  ["**~reset", '{"reset":{},"a":[[1,"reset"]]}', "1"],
  ["**~reset", '"reset"', "0"],
  ["**~null", '{"a":null}', "0"],
  ["**=500", '{"a":5e2}', "1"],
  ["*.length~12", '{"a":"abcdefghijkl"}', "1"],
  ["a[b[]~x].c=1", '{"a":[{"b":["x"],"c":1}]}', "1"],
])("%s on %s counts %s", async (condition, input, count) => {
  expect(await quietly(["count", "-w", condition], input)).toBe(count);
});

test("the search knows every character that can turn into ASCII", () => {
  const overlooked = [];
  for (let point = 0x80; point < 0x20000; point++) {
    const text = String.fromCodePoint(point);
    for (const ignoreCase of [false, true]) {
      const needles = Needles.for([comparableText(ignoreCase)(text)], ignoreCase);
      for (const json of needles ? [`"${text}"`, `"${escaped(text)}"`] : [])
        if (needles.inRecord(recordOf(json)) === Sighting.Absent) overlooked.push(json);
    }
  }
  expect(overlooked).toEqual([]);
});

test.each([true, false])(
  "an escape that cannot be part of a text does not make the search unsure (-i: %s)",
  (ignoreCase) => {
    const sighting = (json) => Needles.for(["a<b"], ignoreCase).inRecord(recordOf(json));
    expect([escaped("é日&"), `a${escaped("<")}b`].map((text) => sighting(`"${text}"`))).toEqual([
      Sighting.Absent,
      Sighting.Unsure,
    ]);
  },
);

test("~ with characters beyond ASCII gives what the pattern gives, however the text is spelt", () => {
  const letter = fc.constantFrom(
    ..."aeu0 /éийд東かが가각😀\u{1d165}\u0301\u0306\u3099\u11a8\uf90a金\u212aK\\\n",
    "\ud83d",
  );
  const capitals = (text) => escaped(text).replace(/(?<=\\u).{4}/g, (digits) => digits.toUpperCase());
  const plainly = (text) => JSON.stringify(text).slice(1, -1);
  const asPython = (text) => plainly(text).replace(/[^\0-~]/g, escaped);
  const way = fc.constantFrom(plainly, plainly, asPython, asPython, escaped, capitals, (text) =>
    plainly(text).replaceAll("/", "\\/"),
  );
  const stretch = fc.tuple(fc.array(letter, { maxLength: 4 }), way, fc.constantFrom("NFC", "NFD", undefined));
  const word = fc.array(fc.constantFrom(..."ae /éийд東かが가각😀金K"), { minLength: 1, maxLength: 3 });
  const property = fc.property(
    word,
    fc.array(fc.tuple(stretch, stretch, fc.nat(3)), { minLength: 60 }),
    (letters, cases) => {
      const sought = letters.join("");
      // The parentheses keep a space at either end in the pattern.
      const conditions = ["t", "**"].map((path) => where(`${path}~(${sought})`, newScope(), "some"));
      for (const [before, after, cut] of cases) {
        const spell = ([, write, form], text) => write(form ? text.normalize(form) : text);
        const halves = [
          [...before[0], ...letters.slice(0, cut)],
          [...letters.slice(cut), ...after[0]],
        ];
        const json = `{"t":"${spell(before, halves[0].join(""))}${spell(after, halves[1].join(""))}"}`;
        const expected = JSON.parse(json).t.normalize().includes(sought);
        expect([json, ...conditions.map((condition) => holds(condition, json))]).toEqual([json, expected, expected]);
      }
    },
  );
  fc.assert(property, { numRuns: runs(150) });
});

test("a text beyond ASCII is found, and missed, without decoding", () => {
  const needles = Needles.for(["東京 д"], false);
  const texts = ["は東京 да", "東京 😀 é"].flatMap((text) => [text, text.replace(/[^\0-~]/g, escaped)]);
  const sightings = texts.map((text) => Math.min(needles.inRecord(recordOf(`"${text}"`)), 2));
  expect(sightings).toEqual([2, 2, Sighting.Absent, Sighting.Absent]);
});

test("no inert character is changed, moved or joined to the one before it", () => {
  const joining = new Set();
  const inert = [];
  for (let point = 0; point <= 0x10ffff; point++) {
    const character = String.fromCodePoint(point);
    const [, ...later] = character.normalize("NFD");
    if (character.normalize() === character) for (const part of later) joining.add(part);
    if (!NOT_INERT.test(character)) inert.push(character);
  }
  const isInert = (character) => {
    const text = `a\u0345${character}\u0334`;
    const inOrder = `a\u0345${character.normalize("NFD")[0]}`;
    return character.normalize() === character && !joining.has(character) && text.normalize("NFD").startsWith(inOrder);
  };
  expect(inert.length).toBeGreaterThan(INERT_RANGES.length);
  expect(inert.filter((character) => !isInert(character))).toEqual([]);
});

/** It asks many times, since the kernel learns one new character of a string each time. */
function isCandidate(json, text, numbers = []) {
  let answer = true;
  inBriefArena(() => {
    const candidates = new Candidates([text], numbers);
    const { start } = recordOf(json);
    for (let left = json.length; left >= 0 && answer; left--) answer = candidates.has(start);
  });
  return answer;
}

test("no character is told by its skeleton from what it equals", () => {
  const overlooked = [];
  for (let point = 0x20; point <= 0xffff; point++) {
    const text = `${String.fromCodePoint(point)}x`;
    const equals = new Set([text, ...["NFC", "NFD"].map((form) => text.normalize(form)), comparableText(true)(text)]);
    for (const json of [JSON.stringify(text), `"${escaped(text)}"`]) {
      for (const equal of equals) if (!isCandidate(json, equal)) overlooked.push([json, equal]);
    }
  }
  expect(overlooked).toEqual([]);
});

test.each([
  ["Иван", "иван", true],
  ["  ΟΔΟΣ\u00a0", "οδός", true],
  ["\x1b[1mStraße", "STRASSE", true],
  ["Иванов", "Иван", false],
  ["Ива", "Иван", false],
  ["Иван Петров", "Иван", false],
  [" Иван  Петров ", "иван  петров", true],
  ["東京 😀", "京都 😀", false],
  ["한국", "한국", true],
  ["한국", "중국", false],
])("%j may have the skeleton of %j: %s", (text, other, expected) => {
  for (const json of [JSON.stringify(text), JSON.stringify(text).replace(/[^ -~]/g, escaped)])
    expect(isCandidate(json, other)).toBe(expected);
});

test.each([
  ["5.0", "5", true],
  ["50e-1", "5", true],
  ["-0", "0", true],
  ["NaN", "NaN", true],
  ["6", "5", false],
  ["true", "TRUE", true],
  ["null", "true", false],
  ["{}", "{}", false],
])("%s may equal %s: %s", (json, text, expected) => {
  expect(isCandidate(json, text, [Number(text)])).toBe(expected);
});

test("= and == find in a column of many values what they find in each record alone", async () => {
  const other = fc.constantFrom("5", "5.0", "6", "true", "null", "[]", '["a",5]', '{"a":5}', '"5"', '"true"');
  const column = fc.array(fc.oneof(string, other), { minLength: 40, maxLength: 40 });
  const operand = fc.constantFrom("a", "é", "K", "ss", "5", "5,a", "true", "null", '"5"', "😀");
  const property = fc.asyncProperty(column, operand, fc.boolean(), async (values, text, ignoreCase) => {
    const fold = comparableText(ignoreCase);
    const equals = (value) =>
      text.split(",").some((member) => {
        if (typeof value === "string") return fold(value) === fold(member.replaceAll('"', ""));
        return Array.isArray(value) ? value.some(equals) : JSON.stringify(value) === member;
      });
    const input = values.map((value) => `{"v":${value}}\n`).join("");
    const count = async (...test) =>
      Number((await jsontool(["count", ...test, ...(ignoreCase ? ["-i"] : [])], input)).stdout);
    const parsed = values.map((value) => JSON.parse(value));
    expect(await count("-w", `v=${text}`)).toBe(parsed.filter(equals).length);
    const strings = parsed.filter((value) =>
      [value].flat().some((one) => typeof one === "string" && fold(one) === fold(text)),
    );
    expect(await count("-e", `v == ${JSON.stringify(text)}`)).toBe(strings.length);
  });
  await fc.assert(property, { numRuns: runs(100) });
});

test.each(["toLower", "toUpper"])(
  "%s gives what JavaScript gives for each character, before and after the kernel knows it",
  async (name) => {
    const characters = Array.from({ length: 0x2400 }, (_, point) => String.fromCodePoint(point)).concat(
      "𐐀",
      "😀",
      "Ａ",
      "ﬁ",
    );
    const texts = characters.flatMap((character) => [`aZ${character}`, `Ж${character}\n${"Ab".repeat(9)}`]);
    const spellings = texts.flatMap((text) => [JSON.stringify(text), `"${escaped(text)}"`]);
    const input = `${[...spellings, ...spellings, '"Ж\\/"'].join("\n")}\n`;
    const expected = input
      .trimEnd()
      .split("\n")
      .map((json) => JSON.stringify(JSON.parse(json)[`${name}Case`]()));
    const lines = (await quietly(["map", "-e", `${name}(.)`], input)).split("\n");
    expect(lines.length).toBe(expected.length);
    expect(lines.filter((line, index) => line !== expected[index]).slice(0, 5)).toEqual([]);
  },
);

test("includes gives what it gives on the decoded text", async () => {
  const part = fc.constantFrom("a", "K", "é", "e", "ss", "/", "😀", "a\\");
  const property = fc.asyncProperty(part, strings, fc.boolean(), async (text, texts, ignoreCase) => {
    const fold = comparableText(ignoreCase);
    const command = ["map", "-e", `includes(., ${JSON.stringify(text)})`, ...(ignoreCase ? ["-i"] : [])];
    const { stdout } = await jsontool(command, texts.join("\n"));
    expect(stdout).toBe(texts.map((each) => `${fold(JSON.parse(each)).includes(fold(text))}\n`).join(""));
  });
  await fc.assert(property, { numRuns: runs(60) });
});

test("includes ignores case also in a text whose length changes each time it is folded", async () => {
  expect(await quietly(["map", "-i", "-e", 'includes(., "K")'], '"kẞ"')).toBe("true");
});

test("colour codes make only the search for a near miss unsure", async () => {
  const json = '{"a":["er\\u001b[1mror"]}';
  expect(Needles.for(["error"], false).inRecord(recordOf(json))).toBe(Sighting.Absent);
  expect((await jsontool("count -w **=error", json)).stderr).toContain("differs only in its colour codes");
});

test("a record that was not walked still has evidence", async () => {
  expect((await jsontool("every -w a[]~x", '{"a":["y"]}')).stderr).toContain('found "y"');
});

test("a long run of accents is normalised as a short one is", () => {
  const mark = fc.constantFrom(..."\u0301\u0300\u0323\u0334\u0345\u0344\u0f73\u05b0\u034f\u{1d165}");
  const run = fc.tuple(fc.constantFrom("", "e", "ệ", "한"), fc.array(mark, { minLength: 150, maxLength: 200 }));
  const text = fc.array(run, { minLength: 2, maxLength: 3 }).map((runs) => runs.flat(2).join(""));
  fc.assert(fc.property(text, (each) => normalise(each) === each.normalize()));
});

test.each(["d=error", "d~x|é"])("%s comes to an end on a million accents", async (condition) => {
  const input = JSON.stringify({ d: `e${"\u0301\u0323".repeat(500_000)}` });
  expect(await quietly(["count", "-w", condition], input)).toBe("0");
});

test.each([
  ['indexOf(., "köln")', "Straße Köln", "7"],
  ['indexOf(., "SS")', "Straße Maße", "4"],
  ['indexOf(., "SS", 5)', "Straße Maße", "9"],
  ['indexOf(., "é!")', "e\u0301 e\u0301!", "3"],
  ['indexOf(., "")', "ß", "0"],
  ['indexOf(., "x")', "ß", "-1"],
])("%s gives a position in %j as it was before it was folded", async (formula, text, expected) => {
  expect(await quietly(["map", "-i", "-e", formula], JSON.stringify(text))).toBe(expected);
});
