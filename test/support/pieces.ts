import { Flow } from "../../src/base/flow";
import { Remarks } from "../../src/io/input/converting/conversion";
import { ConvertingFeed } from "../../src/io/input/converting/converting-feed";
import { compactJsonOf } from "../../src/json/text";
import { inArena } from "../../src/kernel/heap";
import { NameIndex } from "../../src/kernel/name-index";
import { Framer } from "../../src/scan/framer";

/** Gives the data in one buffer that each piece overwrites, as files and pipes do. */
export async function* piecesOf(data, pieceSize) {
  const buffer = Buffer.alloc(Math.min(pieceSize, data.length));
  for (let at = 0; at < data.length; at += pieceSize) yield buffer.subarray(0, data.copy(buffer, 0, at));
}

/** All the text that came, and the message of the error that ended it, if one did. */
export async function drain(pieces) {
  const parts = [];
  const text = () => Buffer.concat(parts).toString();
  try {
    for await (const piece of pieces) parts.push(Buffer.from(piece));
  } catch ({ message }) {
    return { text: text(), error: message };
  }
  return { text: text() };
}

/** All that a reader by lines gives and tells, when its text comes in pieces of this size. */
export const readByLines = (open, data, pieceSize) =>
  inArena(async () => {
    const told = [];
    const tell = (message) => {
      told.push(message);
      return Flow.More;
    };
    const reporter = { advise: tell, warn: tell };
    const listener = {
      firstValue() {},
      number: () => 0,
      records: (batch) => batch.each(({ line, start }) => tell([line, compactJsonOf(start)])),
      badLine: (describe) => tell(describe()),
      strayByte: tell,
    };
    const origin = { label: "in", isConverted: true };
    const framer = new Framer(origin, { grammar: "sequence", names: new NameIndex() }, listener);
    const remarks = new Remarks(reporter);
    const reader = open({ label: "in", infers: true, reporter, remark: remarks.add });
    const setup = { source: { name: "in" }, origin, framer, heartbeat: { inTime: (work) => work() } };
    const feed = new ConvertingFeed(setup, reader, remarks, 0);
    try {
      for await (const piece of piecesOf(data, pieceSize)) feed.add(piece);
      feed.finish();
    } catch ({ message }) {
      tell(message);
    }
    return told;
  });
