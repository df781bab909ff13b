import fc from "fast-check";
import stringWidth from "string-width";
import { expect, onTestFinished, test, vi } from "vitest";
import { displayWidth, truncate } from "../../src/base/terminal";
import { quietly } from "../support/in-process";
import { lines } from "../support/scratch";

const shown = async (command, input, columns) =>
  (await quietly(command, input, { terminal: { columns, rows: 24 } })).split("\n");

const WHOLE = {
  "metadata.namespace": "a",
  bytes: 1234567890123456,
  time: "2026-03-01T10:00:00.375Z",
  written: "Sun, 01 Mar 2026 10:00:00 +0100",
  where: "/var/lib/kubelet/pods/kubernetes.io/key",
  spaced: "/Users/ada/Application Support/state",
};

test("at any width, no header, number, time or short path is cut", async () => {
  const someFields = fc.shuffledSubarray(Object.entries(WHOLE), { minLength: 1 });
  await fc.assert(
    fc.asyncProperty(someFields, fc.integer({ min: 60, max: 200 }), async (fields, columns) => {
      const record = { note: "山田太郎 👩‍💻 ".repeat(30), ...Object.fromEntries(fields) };
      const output = await shown("view -o table", lines([record]), columns);
      for (const text of fields.flat()) expect(output.join("\n")).toContain(String(text));
      for (const line of output) expect(stringWidth(line)).toBeLessThanOrEqual(columns);
    }),
  );
});

test("a long path loses its middle only if the table would otherwise turn into blocks", async () => {
  const where = "/var/lib/kubelet/pods/volumes/kubernetes.io/secret/token";
  const input = lines([{ where, note: "a few words ".repeat(9) }]);
  expect((await shown("view -o table", input, 80))[1]).toContain(where);
  expect((await shown("view -o table", input, 60))[1]).toMatch(/^\/var\/lib\S*…\S*secret\/token {2}a few/);
});

test("text is cut to fit, but not within a number", async () => {
  const input = lines([
    { n: 1, msg: "gave up after 1234567 tries" },
    { n: 2, msg: "gave up after several tries" },
  ]);
  expect(await shown("view -o table", input, 22)).toEqual(["n  msg", "1  gave up after …", "2  gave up after seve…"]);
});

test("records that do not fit become blocks, which leave nothing out", async () => {
  const input = lines([
    { time: WHOLE.time, path: "/api/v1/orders/12345/items/6", msg: "one two three four five six seven" },
    { msg: "x" },
  ]);
  expect(await shown("view -o table", input, 32)).toEqual([
    `time  ${WHOLE.time}`,
    "path",
    "  /api/v1/orders/12345/items/6",
    "msg   one two three four five",
    "      six seven",
    "",
    "msg   x",
  ]);
});

const LETTERS = '"a" "a" "a" "a" "b" "b" "b" "c"';

test("countBy has shares and bars", async () => {
  expect(await shown("countBy .", '"a" "a" "a" "b"', 30)).toEqual([
    "value  count   share",
    "a          3   75.0%  ████████",
    "b          1   25.0%  ██▋",
  ]);
});

test.each([
  "drop 1 then take 1",
  "filter -w count=3",
  "shuffle then sampleSize 3 then filter -e 'count == 3'",
  "reject -w value=a,c then view",
  "sortBy count then takeRight 2 then uniqBy count then take 1",
])("countBy then %s keeps the table, with shares of the whole", async (followers) => {
  const command = `countBy . then ${followers}`;
  expect(await shown(command, LETTERS, 30)).toEqual(["value  count   share", "b          3   37.5%  ████████"]);
  expect(await quietly(command, LETTERS)).toBe('{"value":"b","count":3}');
});

test("rows that a command has changed are records again", async () => {
  expect(await shown("countBy . then take 1 then set count 9", LETTERS, 30)).toContain('  "count": 9');
});

test("a key that is too long for a summary gets a line of its own", async () => {
  expect(await shown("countBy .", `"/" "/" "${WHOLE.where}"`, 34)).toEqual([
    "value      count   share",
    "/              2   66.7%  ████████",
    WHOLE.where,
    "               1   33.3%  ████",
  ]);
});

test("a summary keeps its columns when its first and its last cell are both too long", async () => {
  const name = "a-name-of-some-length";
  expect(await shown("fields", lines([{ n: 1, [name]: "/var/run/docker.sock" }]), 44)).toEqual([
    "path          types       count  example",
    'n             ["number"]      1  1',
    name,
    '              ["string"]      1',
    "/var/run/docker.sock".padStart(44),
  ]);
});

test("text that is measured without being split into graphemes has the width that string-width gives", () => {
  const units = Array.from({ length: 0x10000 - 0x20 }, (_, index) => String.fromCharCode(0x20 + index));
  // A sample of the ideographs and syllables stands for all of them.
  const tried = units.filter((unit, index) => !/[\u3400-\ud7ff\ue000-\ufaff]/.test(unit) || index % 97 === 0);
  const texts = [...tried, "\u4e00", "\u9fff", "\uac00", "\ud7a3"].map((unit) => `가${unit}${unit}a`);
  expect(texts.filter((text) => displayWidth(text) !== stringWidth(text))).toEqual([]);
  expect(truncate("東京 — 서울", 6)).toBe("東京 …");
});

test("a long text is measured in pieces that end between graphemes", () => {
  const segment = vi.spyOn(Intl.Segmenter.prototype, "segment");
  onTestFinished(() => segment.mockRestore());
  // A family, two flags, a letter with an accent, and a thumb with a skin tone.
  const unit = "👨‍👩‍👧🇩🇪🇫🇷e\u0301👍🏽";
  for (let shift = 0; shift < unit.length; shift++)
    expect(displayWidth("x".repeat(shift) + unit.repeat(150))).toBe(shift + 9 * 150);
  expect(truncate(unit.repeat(150), 9 * 100 + 1)).toBe(`${unit.repeat(100)}…`);
  expect(Math.max(...segment.mock.calls.map(([text]) => text.length))).toBe(1024);
});
