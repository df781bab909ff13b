import { execFileSync, spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { crc32, deflateRawSync, gzipSync } from "node:zlib";
import { describe, expect, onTestFinished, test } from "vitest";
import { gunzip } from "../../src/io/input/decoding/gzip";
import { unzstd } from "../../src/io/input/decoding/zstd";
import { drain, piecesOf } from "../support/pieces";

const hashes = (count) =>
  Array.from({ length: count }, (_, n) => `"${createHash("sha1").update(`${n}`).digest("hex")}"\n`).join("");
const [SMALL, LARGE] = [hashes(20), hashes(40_000)];
const hex = (text) => Buffer.from(text.replaceAll(" ", ""), "hex");

describe("gzip", () => {
  const read = (parts, pieceSize = 1 << 20) => drain(gunzip(piecesOf(Buffer.concat(parts), pieceSize)));

  test.each([
    ["small", SMALL, 1],
    ["small", SMALL, 1 << 20],
    ["large", LARGE, 5000],
    ["large", LARGE, 1 << 24],
  ])("gives all of a %s member that junk follows (%#)", async (_, text, pieceSize) => {
    for (const junk of ["junk", "\x1fjunk", "\0junk"]) {
      const outcome = await read([gzipSync(text), Buffer.from(junk)], pieceSize);
      expect(outcome.error).toContain("more data after the end");
      expect(outcome.text === text).toBe(true);
    }
  });

  test("reads members of any size in turn", async () => {
    const texts = [SMALL, "", LARGE, "1\n".repeat(2_000_000), SMALL];
    const { text, error } = await read(texts.map((each) => gzipSync(each)));
    expect([text === texts.join(""), error]).toEqual([true, undefined]);
  });

  test.each([
    [8, "checksum"],
    [4, "length"],
  ])("checks the trailer of a large member, %i bytes from its end", async (fromEnd, complaint) => {
    const member = gzipSync(LARGE);
    member[member.length - fromEnd] ^= 1;
    expect((await read([member])).error).toContain(complaint);
  });

  test.each([1, 1000])("reads every optional field of a header, in pieces of %i bytes", async (pieceSize) => {
    const header = Buffer.concat([hex("1f8b 08 1e 00000000 0003 0300 000100"), Buffer.from("name\0comment\0")]);
    const rest = [deflateRawSync(SMALL), gzipSync(SMALL).subarray(-8)];
    const sum = (value) => Buffer.from([value, value >> 8]);
    expect(await read([header, sum(crc32(header)), ...rest], pieceSize)).toEqual({ text: SMALL });
    expect((await read([header, sum(crc32(header) + 1), ...rest], pieceSize)).error).toContain("header");
  });
});

describe("zstd", () => {
  const read = (data, pieceSize = 1 << 20) => drain(unzstd(piecesOf(data, pieceSize)));
  /** A frame with this header, and one raw block that holds `1` and a line break. */
  const frame = (header) => hex(`28b52ffd ${header} 110000 310a`);

  test("takes a window of 128 MiB, and skips skippable frames", async () => {
    expect(await read(Buffer.concat([hex("502a4d18 03000000 010203"), frame("00 88")]), 2)).toEqual({ text: "1\n" });
  });

  test("frames with one long window share one instance of the decoder", async () => {
    let instances = 0;
    const { Instance } = WebAssembly;
    WebAssembly.Instance = new Proxy(Instance, { construct: (_, args) => ++instances && new Instance(...args) });
    onTestFinished(() => {
      WebAssembly.Instance = Instance;
    });
    expect(await read(Buffer.concat(Array(20).fill(frame("00 80"))))).toEqual({ text: "1\n".repeat(20) });
    expect(instances).toBeLessThan(2);
  });

  test("has room for windows that grow from frame to frame", async () => {
    const frames = ["00 70", "00 80", "00 87", "00 88"].map(frame);
    expect(await read(Buffer.concat(frames))).toEqual({ text: "1\n".repeat(4) });
  });

  test.each([
    ["00 89", "a zstd window of more than 128 MiB is not supported"],
    ["01 00 07", "zstd data that needs a dictionary is not supported"],
    ["20 03", expect.stringContaining("damaged")],
  ])("refuses the header %s", async (header, error) => {
    expect(await read(frame(header))).toEqual({ text: "", error });
  });

  test("gives nothing of a last block whose checksum is wrong", async () => {
    const damaged = Buffer.concat([frame("04 00"), hex("00000000")]);
    expect(await read(damaged, 1)).toEqual({ text: "", error: "the zstd data is damaged: its checksum is wrong" });
  });

  test("starts afresh after a stream that was left in the middle of a frame", async () => {
    expect((await read(hex("28b52ffd 0000 100000 310a"))).error).toContain("cut off");
    expect(await read(frame("00 00"))).toEqual({ text: "1\n" });
  });

  test("keeps two open streams apart", async () => {
    const { value } = await unzstd(piecesOf(hex("28b52ffd 0000 110000 320a"), 100)).next();
    await read(frame("00 88"));
    expect(value.toString()).toBe("2\n");
  });

  test.runIf(spawnSync("zstd", ["--version"]).status === 0)("finds matches that lie 100 MiB back", async () => {
    const again = hashes(4000).replace(/^"0/gm, '"x');
    const input = Buffer.concat([Buffer.from(hashes(4000)), Buffer.alloc(100 << 20, "0\n"), Buffer.from(again)]);
    const compressed = execFileSync("zstd", ["--long=27", "--no-check"], { input });
    let checksum = 0;
    for await (const piece of unzstd(piecesOf(compressed, 5000))) checksum = crc32(piece, checksum);
    expect(checksum).toBe(crc32(input));
  });
});
