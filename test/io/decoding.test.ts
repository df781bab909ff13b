import { readFileSync } from "node:fs";
import { join } from "node:path";
import { Readable } from "node:stream";
import { gzipSync } from "node:zlib";
import fc from "fast-check";
import _ from "lodash";
import { Assembler } from "stream-json/assembler.js";
import { parser } from "stream-json/jsonc/parser.js";
import { describe, expect, test } from "vitest";
import { decodeStream } from "../../src/io/input/decoding/decoding";
import { blankComments } from "../../src/io/input/decoding/jsonc";
import { jsonText } from "../support/arbitraries";
import { jsontool, quietly } from "../support/in-process";
import { ROOT } from "../support/scratch";

const LOG = readFileSync(join(ROOT, "examples/app.log"));
const ZSTD = readFileSync(join(ROOT, "test/fixtures/app.log.zst"));
const GZIP = gzipSync(LOG);
const ZEROS = Buffer.alloc(9);

async function decoded(data, pieceSize, isJsonc = false) {
  async function* raw() {
    for (const piece of _.chunk(data, pieceSize)) yield Buffer.from(piece);
  }
  const parts = [];
  for await (const piece of await decodeStream(raw(), {
    encoding: undefined,
    convert: isJsonc ? blankComments : undefined,
  }))
    parts.push(Buffer.from(piece));
  return Buffer.concat(parts).toString();
}

describe.each([
  ["gzip", GZIP],
  ["zstd", ZSTD],
])("%s", (_name, member) => {
  test.each([1, 7, member.length, 10_000])("gives all members, in pieces of %i bytes", async (pieceSize) => {
    expect(await decoded(Buffer.concat([member, member, ZEROS]), pieceSize)).toBe(LOG.toString().repeat(2));
  });

  test("that is cut off at any byte is an error", async () => {
    for (let length = 4; length < member.length; length++)
      await expect(decoded(member.subarray(0, length), 64)).rejects.toThrow("cut off");
  });

  test("that is damaged at any byte is an error, or reads as before", async () => {
    for (let at = 4; at < member.length; at++) {
      const outcome = await decoded(member.with(at, member[at] ^ 1), 10_000).catch((error) => error.message);
      expect(outcome === LOG.toString() || /damaged|cut off/.test(outcome), `byte ${at}`).toBe(true);
    }
  });

  test.each([1, 10_000])("never drops what follows it", async (pieceSize) => {
    await expect(decoded(Buffer.concat([member, ZEROS, member]), pieceSize)).rejects.toThrow("more data");
    await expect(decoded(Buffer.concat([member, LOG]), pieceSize)).rejects.toThrow(/damaged|more data/);
  });
});

describe("JSONC", () => {
  const comment = fc.constantFrom("", "", " ", "/**/", "/* a, ] **/", '// "é",}\n', "/*\n*/");
  const commented = fc
    .tuple(jsonText.value, fc.infiniteStream(comment), fc.boolean())
    .map(([text, comments, hasTrailingCommas]) => {
      const tokens = text.match(/"(?:[^"\\]|\\.)*"|[[\]{}:,]|[^\s[\]{}:,]+/gs);
      const withCommas = tokens.flatMap((token, at) =>
        hasTrailingCommas && /^[\]}]$/.test(token) && !/^[[{]$/.test(tokens[at - 1]) ? [",", token] : token,
      );
      return { plain: tokens.join(""), jsonc: withCommas.map((token) => comments.next().value + token).join("") };
    });

  test("is read as stream-json reads it, and keeps its tokens and lines", async () => {
    const property = fc.asyncProperty(
      commented,
      fc.integer({ min: 1, max: 30 }),
      async ({ plain, jsonc }, pieceSize) => {
        const assembler = new Assembler();
        for await (const token of Readable.from([`[${jsonc}]`]).pipe(parser.asStream())) assembler.consume(token);
        const blanked = await decoded(Buffer.from(jsonc), pieceSize, true);
        expect([JSON.parse(blanked)]).toEqual(assembler.current);
        expect(blanked.replace(/("(?:[^"\\]|\\.)*")|\s+/gs, "$1")).toBe(plain);
        expect(blanked.split("\n").length).toBe(jsonc.split("\n").length);
      },
    );
    await fc.assert(property);
  });

  test.each([
    ["[,]", "in:1:2"],
    ["[1,,]", "in:1:4"],
    ["/* é */ [1 / 2]", "in:1:12"],
    ["[1] /* open", "cut off"],
  ])("%j is refused", async (input, complaint) => {
    expect(await jsontool("count --from jsonc", input)).toMatchObject({
      status: 2,
      stderr: expect.stringContaining(complaint),
    });
  });
});

describe.each(["users.json", "app.log", "pods.json"])("%s", (name) => {
  const text = readFileSync(join(ROOT, "examples", name), "utf8");
  const utf16 = (mark) => Buffer.from(mark + text.replaceAll("\n", "\r\n"), "utf16le");

  test.each([
    ["with a byte order mark", Buffer.from(`\ufeff${text}`)],
    ["with CR", Buffer.from(text.replaceAll("\n", "\r"))],
    ["with blank lines and no last line break", Buffer.from(`\n${text.replaceAll("\n", " \n\n").trimEnd()}`)],
    ["by PowerShell", utf16("\ufeff")],
    ["as UTF-16 without a mark", utf16("")],
    ["as big-endian UTF-16", utf16("\ufeff").swap16()],
    ["as UTF-16 in gzip", gzipSync(utf16("\ufeff"))],
  ])("reads the same when saved %s", async (_how, data) => {
    expect(await quietly("view", data)).toBe(await quietly("view", text));
  });
});

test("--encoding windows-1252 is not Latin-1", async () => {
  expect(await quietly("view --encoding windows-1252", Buffer.from([0x22, 0x80, 0x22]))).toBe('"€"');
});

test.each(["view", "map a -r", "countBy a", "view -o csv", "sortBy a", "pick b=a"])(
  "%s passes on a byte that is not UTF-8",
  async (command) => {
    const { bytes, stderr } = await jsontool(command, Buffer.from('{"a":"x\xe9\\n"}', "latin1"));
    expect(bytes.includes(Buffer.from("x\xe9", "latin1"))).toBe(true);
    expect(stderr).toContain("--encoding");
  },
);

test.each([
  ["<!DOCTYPE html>", "HTML"],
  ["```json\n[]", "code fence"],
  ["id;name", "CSV"],
  ["{'a':1}", "single quotes"],
  ['{"a":None}', "json.dumps"],
  ["{a:1}", "double quotes around"],
  ['{"a":"C:\\Users"}', "doubled"],
  ['{\n"a":1, // why\n}', "--from jsonc"],
  ["[\n1,\n]", "trailing comma on line 2"],
  ['web-1 | {"a":1}', "prefix"],
  ["Starting up", "plain text"],
  ['{"a":tr', "cut off"],
  ["PK\x03\x04", "zip"],
])("%j is diagnosed as %s", async (input, cause) => {
  expect(await jsontool("count", input)).toMatchObject({
    status: 2,
    stdout: "",
    stderr: expect.stringContaining(cause),
  });
});
