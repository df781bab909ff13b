// Undoes a body's Content-Encoding.

import type { IncomingMessage } from "node:http";
import { loadZlib } from "../../../base/libraries";
import { Cursor } from "../cursor";
import { gunzip } from "../gzip";
import { type CreateInflater, inflate } from "../inflate";
import type { Pieces } from "../pieces";
import { unzstd } from "../zstd";
import type { Exchange } from "./exchange";

const DECODERS = new Map<string, (pieces: Pieces) => Pieces>([
  ["br", (pieces) => decodeStream(pieces, "brotli", () => loadZlib().createBrotliDecompress)],
  ["deflate", (pieces) => decodeStream(pieces, "deflate", inflaterFor)],
  ["gzip", gunzip],
  ["x-gzip", gunzip],
  ["zstd", unzstd],
]);

export function bodyOf(exchange: Exchange, response: IncomingMessage): Pieces {
  const codings: string[] = response.headers["content-encoding"]?.toLowerCase().match(/[^\s,]+/g) ?? [];
  // Innermost gzip and zstd are left to be known by their first bytes, as in a file, since the label is often wrong.
  const first = codings.findIndex((coding) => coding === "br" || coding === "deflate");
  const toUndo = first === -1 ? [] : codings.slice(first);
  return toUndo.reduceRight((pieces, coding) => DECODERS.get(coding)?.(pieces) ?? pieces, exchange.read(response));
}

async function* decodeStream(pieces: Pieces, format: string, choose: (head: Buffer) => CreateInflater): Pieces {
  const cursor = new Cursor(pieces, format);
  try {
    if (!(await cursor.hasMore())) return;
    await cursor.hasMore(2);
    yield* inflate(cursor, choose(cursor.rest));
    if (await cursor.hasMoreThanPadding()) throw cursor.trailingData();
  } finally {
    cursor.close();
  }
}

/** "deflate" means the zlib format of RFC 1950, but some servers leave out its wrapper. */
function inflaterFor([first, second]: Buffer): CreateInflater {
  const hasWrapper = (first & 0x0f) === 8 && (first * 256 + second) % 31 === 0;
  return hasWrapper ? loadZlib().createInflate : loadZlib().createInflateRaw;
}
