// The header fields that are sent, and what those that come back mean (RFC 9110).

import type { IncomingHttpHeaders } from "node:http";
import { UsageError } from "../../../base/failure";
import { declaredEncoding } from "../decoding/text";

export type HttpHeader = readonly [name: string, value: string];

export interface ContentType {
  /** In lower case and without parameters, such as `application/x-ndjson`. */
  readonly mediaType: string | undefined;
  /** A name that `transcode` takes. Undefined for UTF-8, and for a charset that is not known. */
  readonly charset: string | undefined;
}

const DEFAULT_HEADERS: readonly HttpHeader[] = [
  ["accept", "application/json, application/x-ndjson, */*"],
  ["accept-encoding", "gzip"],
  ["user-agent", "jsontool"],
];

/** The value is in UTF-8, a byte to a character, as Node sends it. The message never quotes it: it may be a secret. */
export function parseHeader(text: string): [string, string] {
  const [, name, value] = /^([\w!#$%&'*+.^`|~-]+):([\t -~\x80-\uffff]*)$/.exec(text) ?? [];
  if (name !== undefined) return [name, Buffer.from(value.trim()).toString("latin1")];
  throw new UsageError("a --header is not valid", "write it on one line as -H 'Name: value'");
}

/** The user's headers, and the credentials in the `first` URL, go to its origin and to no other. */
export function requestHeaders(url: URL, first: URL, given: readonly HttpHeader[]): Record<string, string> {
  const isOwnOrigin = url.origin === first.origin;
  const own = new Map<string, string>();
  for (const [spelling, value] of isOwnOrigin ? given : []) {
    const name = spelling.toLowerCase();
    // Cookies are the one list that commas do not separate (RFC 6265).
    own.set(name, own.has(name) ? `${own.get(name)}${name === "cookie" ? "; " : ", "}${value}` : value);
  }
  const credentials = basicCredentials(url) ?? (isOwnOrigin ? basicCredentials(first) : undefined);
  if (credentials && !own.has("authorization")) own.set("authorization", credentials);
  return Object.fromEntries([...DEFAULT_HEADERS, ...own]);
}

export function basicCredentials({ username, password }: URL): string | undefined {
  if (username === "" && password === "") return undefined;
  // Unlike decodeURIComponent, this takes a password with a bare percent sign.
  const bytes = `${username}:${password}`.replace(/%([\da-f]{2})/gi, (_, hex: string) =>
    String.fromCharCode(Number.parseInt(hex, 16)),
  );
  return `Basic ${Buffer.from(bytes, "latin1").toString("base64")}`;
}

/** Node gives each byte of a header as one character, which a URL would encode as UTF-8 a second time. */
export function locationOf({ location }: IncomingHttpHeaders): string | undefined {
  return location?.replace(/[\x80-\xff]/g, (byte) => `%${byte.charCodeAt(0).toString(16).toUpperCase()}`);
}

/** In milliseconds. */
export function retryAfter(headers: IncomingHttpHeaders, now: number): number {
  const text = headers["retry-after"] ?? "";
  if (/^\d+$/.test(text)) return Number(text) * 1000;
  // Every HTTP date is in GMT, but the form of asctime does not say so.
  const isAsctime = /:\d\d \d{4}$/.test(text);
  return Math.max(0, Date.parse(isAsctime ? `${text} GMT` : text) - now || 0);
}

export function contentTypeOf(headers: IncomingHttpHeaders): ContentType {
  const text = headers["content-type"]?.toLowerCase() ?? "";
  const parameters = [...text.matchAll(/;\s*([^\s;=]+)=(?:"((?:[^"\\]|\\.)*)"|([^\s;]*))/g)];
  const [, , quoted, bare] = parameters.find(([, name]) => name === "charset") ?? [];
  const label: string | undefined = quoted ?? bare;
  return { mediaType: text.split(";")[0].trim() || undefined, charset: label ? declaredEncoding(label) : undefined };
}
