import type { IncomingMessage } from "node:http";
import { causeOf, errorCode, Failure, type Message, UnreadableInput, UsageError } from "../../base/failure";
import { loadHttp, loadHttps } from "../../base/libraries";
import { sleep } from "../../base/sleep";
import { labelOf } from "./names";
import type { Pieces } from "./pieces";

export interface FetchOptions {
  readonly headers: readonly (readonly [name: string, value: string])[];
  readonly retries: number;
  /** Without one, the delay doubles. */
  readonly retryDelay: number | undefined;
}

const FIRST_DELAY = 250;
const LONGEST_DELAY = 30_000;
const MAX_REDIRECTS = 20;
const REDIRECTS = [301, 302, 303, 307, 308];

/** The message never quotes the header, which may hold a secret. */
export function parseHeader(text: string): [string, string] {
  const [, name, value] = /^([\w!#$%&'*+.^`|~-]+):([\t -~\x80-\xff]*)$/.exec(text) ?? [];
  if (name !== undefined) return [name, value.trim()];
  throw new UsageError("a --header is not valid", "write it on one line as -H 'Name: value'");
}

/** An answer or a fault that another try may mend. */
export class TemporaryFailure extends UnreadableInput {
  constructor(
    text: string,
    /** In milliseconds, from Retry-After. */
    readonly notBefore = 0,
  ) {
    super(text);
  }
}

export async function fetchPieces(
  name: string,
  options: FetchOptions,
  signal: AbortSignal,
  note: (message: Message) => void,
): Promise<Pieces> {
  for (let retry = 0; ; retry++) {
    try {
      return bodyOf(await respond(name, options, signal));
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

async function respond(name: string, { headers }: FetchOptions, signal: AbortSignal): Promise<IncomingMessage> {
  const cannotRead = (cause: string) => `cannot read ${labelOf(name)}: ${cause}`;
  const parse = (address: string, base?: URL) => {
    if (URL.canParse(address, base?.href) && /^https?:$/.test(new URL(address, base).protocol))
      return new URL(address, base);
    throw new UnreadableInput(
      cannotRead(base ? "it redirects to something other than an http(s) URL" : "it is not a valid URL"),
    );
  };
  const first = parse(name);
  for (let url = first, redirects = 0; redirects <= MAX_REDIRECTS; redirects++) {
    const response = await request(url, url.origin === first.origin ? headers : [], signal).catch((error: unknown) => {
      // Codes of the operating system start with E. Others, such as a certificate's, will be the same next time.
      const isConnectionError = /^E(?!RR_|PROTO)/.test(errorCode(error) ?? "");
      throw new (isConnectionError ? TemporaryFailure : UnreadableInput)(cannotRead(causeOf(error)));
    });
    const { statusCode = 0, statusMessage } = response;
    if (statusCode >= 200 && statusCode < 300) return response;
    response.destroy();
    if (REDIRECTS.includes(statusCode) && response.headers.location) {
      url = parse(response.headers.location, url);
      continue;
    }
    const text = cannotRead(`the server answered ${statusCode} ${statusMessage}`.trimEnd());
    if (statusCode === 408 || statusCode === 429 || statusCode >= 500)
      throw new TemporaryFailure(text, retryAfter(response));
    throw new UnreadableInput(text, {
      hint: statusCode === 401 ? "send credentials with -H 'Authorization: …'" : undefined,
    });
  }
  throw new UnreadableInput(cannotRead(`it redirects more than ${MAX_REDIRECTS} times`));
}

function request(url: URL, given: FetchOptions["headers"], signal: AbortSignal): Promise<IncomingMessage> {
  const headers = new Map([
    ["accept", "application/json, application/x-ndjson, */*"],
    ["accept-encoding", "gzip"],
    ["user-agent", "jsontool"],
  ]);
  for (const [name] of given) {
    const values = given.filter(([other]) => other.toLowerCase() === name.toLowerCase()).map(([, value]) => value);
    headers.set(name.toLowerCase(), values.join(", "));
  }
  const client = url.protocol === "https:" ? loadHttps() : loadHttp();
  return new Promise((resolve, reject) => {
    client.get(url, { headers: Object.fromEntries(headers), signal, agent: false }, resolve).on("error", reject);
  });
}

function retryAfter({ headers }: IncomingMessage): number {
  const text = headers["retry-after"] ?? "";
  return /^\d+$/.test(text) ? Number(text) * 1000 : Date.parse(text) - Date.now() || 0;
}

/** A body is never asked for again, because some of its records may have been delivered. */
async function* bodyOf(response: IncomingMessage): Pieces {
  try {
    yield* response;
  } catch {
    throw new Failure("the connection broke off before the end of the body");
  } finally {
    response.destroy();
  }
}
