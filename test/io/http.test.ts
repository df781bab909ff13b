import { createServer } from "node:http";
import { createServer as createRawServer } from "node:net";
import { brotliCompressSync, deflateRawSync, deflateSync, gzipSync } from "node:zlib";
import { describe, expect, test, vi } from "vitest";
import { transcode } from "../../src/io/input/decoding/text";
import { contentTypeOf, retryAfter } from "../../src/io/input/http/headers";
import { drain, piecesOf } from "../support/pieces";
import { fetched, listening } from "../support/servers";

const TEXT = '{"a":1}\n'.repeat(100);
const serve = async (handler) => `http://127.0.0.1:${await listening(createServer(handler))}`;
const serveRaw = async (answer) =>
  `http://127.0.0.1:${await listening(createRawServer((socket) => socket.once("data", () => answer(socket))))}`;

describe.each([
  ["br", brotliCompressSync(TEXT)],
  ["deflate", deflateSync(TEXT)],
  ["Deflate", deflateRawSync(TEXT)],
  ["br, gzip", gzipSync(brotliCompressSync(TEXT))],
])("Content-Encoding: %s", (coding, body) => {
  const read = async (data) =>
    drain(await fetched(await serve((_, response) => response.setHeader("content-encoding", coding).end(data))));

  test("is undone", async () => expect(await read(body)).toEqual({ text: TEXT }));
  test("must be whole", async () => expect((await read(body.subarray(0, -2))).error).toContain("cut off"));
  test("must be all there is", async () =>
    expect((await read(Buffer.concat([body, Buffer.from("more")]))).error).toContain("more data"));
});

test.each([
  ["Application/X-NDJSON", "application/x-ndjson", undefined],
  ["application/json ; charset=UTF-8", "application/json", undefined],
  ['text/plain; a="; charset=gbk"; Charset="Shift_JIS"', "text/plain", "shift_jis"],
  ["text/plain;charset=binary", "text/plain", undefined],
])("Content-Type: %s", async (type, mediaType, charset) => {
  const pieces = await fetched(await serve((_, response) => response.setHeader("content-type", type).end()));
  expect([pieces.mediaType, pieces.charset]).toEqual([mediaType, charset]);
});

test.each(["latin1", "utf8"])("a body that is called Latin-1 is read right when it is %s", async (encoding) => {
  const { charset } = contentTypeOf({ "content-type": "application/json;charset=ISO-8859-1" });
  for (const text of ['"café ü"', "é", "1"]) {
    for (const size of [1, 100])
      expect(await drain(transcode(piecesOf(Buffer.from(text, encoding), size), charset))).toEqual({ text });
  }
});

test("a redirect to the same origin keeps the URL's credentials, and its UTF-8 is encoded once", async () => {
  const url = await serve((request, response) => {
    if (request.url !== "/") response.end(`${request.url} ${request.headers.authorization}`);
    else response.writeHead(302, { location: Buffer.from(`${url}/é%20x`).toString("latin1") }).end();
  });
  const { text } = await drain(await fetched(url.replace("//", "//me:p%40ss%@")));
  expect(text).toBe(`/%C3%A9%20x Basic ${btoa("me:p@ss%")}`);
});

test("cookies are joined by semicolons, and other headers by commas", async () => {
  const url = await serve(({ headers }, response) => response.end(`${headers.cookie}|${headers.accept}`));
  const headers = Object.entries({ Cookie: "a=1", cookie: "b=2", Accept: "x/y", ACCEPT: "z/w" });
  expect((await drain(await fetched(url, { headers }))).text).toBe("a=1; b=2|x/y, z/w");
});

test.each(["Fri, 06 Nov 2026 08:49:37 GMT", "Friday, 06-Nov-26 08:49:37 GMT", "Fri Nov  6 08:49:37 2026", "37"])(
  "Retry-After: %s does not depend on the time zone",
  (text) => {
    vi.stubEnv("TZ", "Asia/Tokyo");
    const delay = retryAfter({ "retry-after": text }, Date.UTC(2026, 10, 6, 8, 49));
    vi.unstubAllEnvs();
    expect(delay).toBe(37_000);
  },
);

test.each([
  ["101 Switching Protocols\r\nUpgrade: websocket\r\nConnection: Upgrade", "answered 101"],
  ["101 Switching Protocols", "answered 101"],
  ["103 Early Hints", "hang up"],
])("%j is no final answer", async (head, complaint) => {
  await expect(fetched(await serveRaw((socket) => socket.end(`HTTP/1.1 ${head}\r\n\r\n`)))).rejects.toThrow(complaint);
});

describe("a body without a length", () => {
  const HEAD = "HTTP/1.1 103 Early Hints\r\n\r\nHTTP/1.1 200 OK\r\n\r\n";

  test("ends when the connection is closed", async () => {
    expect(await drain(await fetched(await serveRaw((socket) => socket.end(`${HEAD}1\n`))))).toEqual({ text: "1\n" });
  });

  test.each(["", "1\n"])("breaks off when the connection is reset after %j", async (last) => {
    const connections = [];
    const url = await serveRaw((socket) => {
      connections.push(socket);
      socket.write(HEAD);
    });
    const pieces = await fetched(url);
    const [connection] = connections;
    connection.write(last, () => connection.resetAndDestroy());
    expect((await drain(pieces)).error).toContain("broke off");
  });
});

test("a reset after a whole body is no fault", async () => {
  const answer = "HTTP/1.1 200 OK\r\nContent-Length: 2\r\n\r\n1\n";
  const url = await serveRaw((socket) => socket.write(answer, () => socket.resetAndDestroy()));
  expect(await drain(await fetched(url))).toEqual({ text: "1\n" });
});

describe("the idle limit", () => {
  test("tries again if no answer comes, and ends a body that falls silent", async () => {
    let requests = 0;
    const url = await serve((_, response) => requests++ > 0 && response.write("1\n"));
    expect(await drain(await fetched(url, { idleLimit: 200, retries: Infinity }))).toEqual({
      text: "1\n",
      error: "the server sent nothing for 0.2s",
    });
  });

  test("does not hold for a stream that is followed", async () => {
    const url = await serve((_, response) => setTimeout(() => response.end("1\n"), 20));
    expect(await drain(await fetched(url, { idleLimit: 1, follow: true }))).toEqual({ text: "1\n" });
  });
});
