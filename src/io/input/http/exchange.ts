// One request and its answer, over a connection of their own.

import type { ClientRequest, IncomingMessage } from "node:http";
import type { RequestOptions } from "node:https";
import type { Socket } from "node:net";
import { Failure } from "../../../base/failure";
import { loadHttp, loadHttps, loadNet } from "../../../base/libraries";
import type { Pieces } from "../streams/pieces";
import { LARGEST_HEADERS, Silence, TunnelRefused } from "./failures";
import { basicCredentials } from "./headers";
import { type Environment, hostOf, portOf, proxyFor } from "./proxy";

export interface ExchangeOptions {
  /** Where the proxy variables are looked up. Without it, no proxy is used. */
  readonly environment?: Environment;
  /** How long the server may send nothing, in milliseconds. */
  readonly idleLimit?: number;
  /** A stream that is followed may be silent for any time. */
  readonly follow?: boolean;
}

const IDLE_LIMIT = 300_000;

export class Exchange {
  proxy: URL | undefined;
  private readonly opened: (ClientRequest | Socket)[] = [];
  private hasBrokenOff = false;

  constructor(
    private readonly options: ExchangeOptions,
    private readonly signal: AbortSignal,
  ) {}

  /** Resolves with the final answer, whatever its status. */
  async send(url: URL, headers: Record<string, string>): Promise<IncomingMessage> {
    const path = url.pathname + url.search;
    const proxy = proxyFor(url, this.options.environment ?? {});
    this.proxy = proxy;
    if (!proxy) return this.request(url, { path, headers, agent: false });

    const named = { host: url.host, ...headers };
    if (url.protocol === "http:") return this.askProxy(proxy, "GET", url.origin + path, named);
    const authority = `${url.hostname}:${portOf(url)}`;
    const tunnel = await this.askProxy(proxy, "CONNECT", authority, { host: authority, connection: "keep-alive" });
    if (Math.floor((tunnel.statusCode ?? 0) / 100) !== 2) throw new TunnelRefused(tunnel);
    const { connect }: typeof import("node:tls") = require("node:tls");
    const createConnection = () => connect({ socket: tunnel.socket, host: hostOf(url), servername: serverNameOf(url) });
    return this.request(url, { path, headers: named, createConnection });
  }

  /** A body is never asked for again, because some of its records may have been delivered. */
  async *read(response: IncomingMessage): Pieces {
    const pieces: AsyncIterator<Buffer> = response[Symbol.asyncIterator]();
    try {
      for (let next = await this.patiently(pieces.next()); !next.done; next = await this.patiently(pieces.next())) {
        yield next.value;
      }
    } catch (error) {
      if (error instanceof Silence) throw error;
      this.hasBrokenOff = true;
    } finally {
      this.close();
    }
    if (this.hasBrokenOff) throw new Failure("the connection broke off before the end of the body");
  }

  close(): void {
    for (const each of this.opened) each.destroy();
  }

  private askProxy(proxy: URL, method: string, path: string, given: Record<string, string>): Promise<IncomingMessage> {
    const credentials = basicCredentials(proxy);
    const headers = credentials ? { "proxy-authorization": credentials, ...given } : given;
    // Node would check the proxy's certificate against the Host header.
    return this.request(proxy, { method, path, headers, agent: false, servername: serverNameOf(proxy) });
  }

  private request(server: URL, options: RequestOptions): Promise<IncomingMessage> {
    const client = server.protocol === "https:" ? loadHttps() : loadHttp();
    const request = client.request({
      ...options,
      host: hostOf(server),
      port: portOf(server),
      signal: this.signal,
      maxHeaderSize: LARGEST_HEADERS,
    });
    // Node would silently drop the fields after the first thousand.
    request.maxHeadersCount = 0;
    this.opened.push(request);
    const answer = new Promise<IncomingMessage>((resolve, reject) => {
      // After 101 or CONNECT, Node hands over the socket, and emits neither a response nor an error.
      const takeOver = (response: IncomingMessage, socket: Socket) => {
        this.opened.push(socket.on("error", reject));
        resolve(response);
      };
      request.on("upgrade", takeOver).on("connect", takeOver).on("error", reject);
      request.on("response", (response) => {
        this.watchForReset(response);
        resolve(response);
      });
    });
    request.end();
    return this.patiently(answer);
  }

  /** A body without a length ends with its connection, and Node takes a reset for such an end. */
  private watchForReset(response: IncomingMessage): void {
    const { socket } = response;
    socket.prependListener("error", () => {
      this.hasBrokenOff ||= !response.complete;
    });
    // libuv reports a reset that comes together with data as a plain end. But then the socket has no peer any more.
    socket.prependListener("end", () => {
      this.hasBrokenOff ||= !response.complete && socket.remoteAddress === undefined;
    });
  }

  /** Only time spent waiting counts as silence, so a slow reader of our output is not held against the server. */
  private patiently<Result>(awaited: Promise<Result>): Promise<Result> {
    const { follow, idleLimit = IDLE_LIMIT } = this.options;
    if (follow) return awaited;
    return new Promise((resolve, reject) => {
      // If this thread was blocked, what arrived meanwhile is read before an immediate runs.
      const timer = setTimeout(() => setImmediate(() => reject(new Silence(idleLimit))), idleLimit).unref();
      awaited.then(resolve, reject).finally(() => clearTimeout(timer));
    });
  }
}

/** TLS names a server by its domain, and never by its address (RFC 6066). */
function serverNameOf(url: URL): string {
  return loadNet().isIP(hostOf(url)) ? "" : url.hostname;
}
