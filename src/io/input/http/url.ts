// Reads a URL: follows its redirects, and tries again where that may help.

import type { IncomingMessage } from "node:http";
import { type Message, UnreadableInput } from "../../../base/failure";
import { loadZlib } from "../../../base/libraries";
import { sleep } from "../../../base/sleep";
import { type CreateInflater, gunzip, inflate } from "../decoding/gzip";
import { unzstd } from "../decoding/zstd";
import { labelOf } from "../sources/names";
import { ByteCursor } from "../streams/cursor";
import type { Pieces } from "../streams/pieces";
import { Exchange, type ExchangeOptions } from "./exchange";
import { TemporaryFailure, TunnelRefused, unanswered, unwanted } from "./failures";
import { type ContentType, contentTypeOf, type HttpHeader, locationOf, requestHeaders } from "./headers";

export { parseHeader } from "./headers";
export { TemporaryFailure };

export interface FetchOptions extends ExchangeOptions {
  readonly headers: readonly HttpHeader[];
  readonly retries: number;
  /** Without one, the delay doubles. */
  readonly retryDelay: number | undefined;
}

const FIRST_DELAY = 250;
const LONGEST_DELAY = 30_000;
const MAX_REDIRECTS = 20;
const REDIRECTS = [301, 302, 303, 307, 308];

export async function fetchPieces(
  name: string,
  options: FetchOptions,
  signal: AbortSignal,
  note: (message: Message) => void,
): Promise<Pieces & ContentType> {
  for (let retry = 0; ; retry++) {
    try {
      return await fetchOnce(name, options, signal);
    } catch (error) {
      signal.throwIfAborted();
      if (!(error instanceof TemporaryFailure) || retry >= options.retries) throw error;
      const delay = Math.max(options.retryDelay ?? Math.min(FIRST_DELAY * 2 ** retry, LONGEST_DELAY), error.notBefore);
      note({
        text: `${error.message}; trying again in ${delay < 1000 ? `${delay}ms` : `${Math.round(delay / 100) / 10}s`}`,
      });
      // A timer may fire a millisecond early.
      await sleep(delay + 1, signal);
    }
  }
}

async function fetchOnce(name: string, options: FetchOptions, signal: AbortSignal): Promise<Pieces & ContentType> {
  const cannotRead = `cannot read ${labelOf(name)}`;
  const first = parseUrl(name);
  if (!first) throw new UnreadableInput(`${cannotRead}: it is not a valid URL`);

  for (let url = first, redirects = 0; redirects <= MAX_REDIRECTS; redirects++) {
    const exchange = new Exchange(options, signal);
    const response = await exchange.send(url, requestHeaders(url, first, options.headers)).catch((error: unknown) => {
      exchange.close();
      if (error instanceof TunnelRefused) throw unwanted(cannotRead, "the proxy", error.response);
      throw unanswered(cannotRead, error, exchange.proxy);
    });
    const { statusCode = 0, headers } = response;
    if (statusCode >= 200 && statusCode < 300) return Object.assign(bodyOf(exchange, response), contentTypeOf(headers));

    exchange.close();
    const location = REDIRECTS.includes(statusCode) ? locationOf(headers) : undefined;
    if (!location) throw unwanted(cannotRead, "the server", response);
    const next = parseUrl(location, url);
    if (!next) throw new UnreadableInput(`${cannotRead}: it redirects to something other than an http(s) URL`);
    url = next;
  }
  throw new UnreadableInput(`${cannotRead}: it redirects more than ${MAX_REDIRECTS} times`);
}

function parseUrl(address: string, base?: URL): URL | undefined {
  const url = URL.canParse(address, base?.href) ? new URL(address, base) : undefined;
  return url?.protocol === "http:" || url?.protocol === "https:" ? url : undefined;
}

// Undoes a body's Content-Encoding.

const DECODERS = new Map<string, (pieces: Pieces) => Pieces>([
  ["br", (pieces) => decodeStream(pieces, "brotli", () => loadZlib().createBrotliDecompress)],
  ["deflate", (pieces) => decodeStream(pieces, "deflate", inflaterFor)],
  ["gzip", gunzip],
  ["x-gzip", gunzip],
  ["zstd", unzstd],
]);

function bodyOf(exchange: Exchange, response: IncomingMessage): Pieces {
  const codings: string[] = response.headers["content-encoding"]?.toLowerCase().match(/[^\s,]+/g) ?? [];
  // Innermost gzip and zstd are left to be known by their first bytes, as in a file, since the label is often wrong.
  const first = codings.findIndex((coding) => coding === "br" || coding === "deflate");
  const toUndo = first === -1 ? [] : codings.slice(first);
  return toUndo.reduceRight((pieces, coding) => DECODERS.get(coding)?.(pieces) ?? pieces, exchange.read(response));
}

async function* decodeStream(pieces: Pieces, format: string, choose: (head: Buffer) => CreateInflater): Pieces {
  const cursor = new ByteCursor(pieces, format);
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
