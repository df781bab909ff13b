import { once } from "node:events";
import { createServer } from "node:http";
import { gzipSync } from "node:zlib";
import { expect, onTestFinished, test, vi } from "vitest";
import * as sleeping from "../../src/base/sleep";
import { jsontool } from "../support/in-process";
import { shell, start } from "../support/shell";

/** A server on loopback that gives these answers in turn, and repeats the last. */
async function serve(...answers) {
  const requests = [];
  const server = createServer((request, response) => {
    requests.push({ headers: request.headers });
    answers[Math.min(requests.length, answers.length) - 1](response);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => server.close().closeAllConnections());
  return { url: `http://127.0.0.1:${server.address().port}/data`, requests };
}

const body = (text) => (response) => response.end(text);
const status = (code, headers) => (response) => response.writeHead(code, headers).end('{"error":1}');
const reset = (response) => response.destroy();
const silence = () => {};

test("a body streams, and is decompressed", async () => {
  const responses = [];
  const { url } = await serve((response) => {
    responses.push(response);
    response.write(gzipSync("1\n"));
  });
  const run = start(`exec jsontool view ${url}`);
  await run.shows("1\n");
  responses[0].end(gzipSync("2\n"));
  expect(await run.ended).toEqual({ stdout: "1\n2\n", stderr: "", status: 0 });
});

test("connection errors, 408, 429 and 5xx are retried, and no other status is", async () => {
  const flaky = await serve(reset, status(408), status(429), status(502), body("1"));
  expect(await shell(`jsontool count --retries inf --retry-delay 1ms ${flaky.url}`)).toMatchObject({
    stdout: "1\n",
    status: 0,
  });
  for (const [code, tries] of [
    [500, 4],
    [404, 1],
    [304, 1],
  ]) {
    const { url, requests } = await serve(status(code));
    expect(await shell(`jsontool count --retry-delay 1ms ${url}`)).toMatchObject({
      stdout: "",
      stderr: expect.stringContaining(`${code}`),
      status: 2,
    });
    expect(requests).toHaveLength(tries);
  }
});

test("the delay doubles, and is never shorter than Retry-After", async () => {
  const { url, requests } = await serve(status(500), status(500), status(503, { "retry-after": "2" }), body("1"));
  const sleep = vi.spyOn(sleeping, "sleep").mockResolvedValue();
  const { stderr } = await jsontool(["count", url], []);
  expect(stderr.match(/again in \S+/g)).toEqual(["again in 250ms", "again in 500ms", "again in 2s"]);
  // A timer may fire a millisecond early.
  expect(sleep.mock.calls.map(([delay]) => delay)).toEqual([251, 501, 2001]);
  expect(requests).toHaveLength(4);
});

test("a body that breaks off is not asked for again", async () => {
  const { url, requests } = await serve((response) => response.write("1\n2", () => response.socket.end()));
  expect(await shell(`jsontool view ${url}`)).toEqual({
    stdout: "1\n",
    stderr: expect.stringContaining("broke off"),
    status: 2,
  });
  expect(requests).toHaveLength(1);
});

test("a header goes to its own origin only, and no secret is printed", async () => {
  const elsewhere = await serve(status(403));
  const own = await serve(status(302, { location: "/moved" }), status(307, { location: elsewhere.url }));
  const { stderr } = await shell(`jsontool count -H 'X-Key: hunter2' ${own.url.replace("//", "//me:hunter2@")}`);
  expect([...own.requests, ...elsewhere.requests].map(({ headers }) => headers["x-key"])).toEqual([
    "hunter2",
    "hunter2",
    undefined,
  ]);
  expect(elsewhere.requests[0].headers.authorization).toBeUndefined();
  expect(stderr).toMatch(/^(?!.*hunter2).*403/s);
  expect((await shell(`jsontool count -H 'Bearer hunter2' ${own.url}`)).stderr).toMatch(/^(?!.*hunter2).*not valid/s);
});

test.each([silence, (response) => response.write("[1,")])("--timeout cancels a request that hangs", async (answer) => {
  const { url } = await serve(answer);
  expect(await shell(`jsontool count --timeout 300ms ${url}`)).toEqual({
    stdout: "",
    stderr: expect.stringContaining("timed out"),
    status: 2,
  });
});

test("--wait tries unreadable input and false verdicts again, and only the last is heard", async () => {
  const { url, requests } = await serve(status(404), body("<html>"), body('{"ok":false}'), body('{"ok":true}'));
  expect(await shell(`jsontool every -p ok --wait 1h --retry-delay 1ms ${url}`)).toEqual({
    stdout: "true\n",
    stderr: "",
    status: 0,
  });
  expect(requests).toHaveLength(4);
});

test("--wait ends with the last whole attempt if the server falls silent", async () => {
  vi.useFakeTimers({ toFake: ["setTimeout", "clearTimeout", "Date"] });
  onTestFinished(() => vi.useRealTimers());
  const { url } = await serve(body('{"ok":false}'), () => vi.advanceTimersByTime(3000));
  expect(await jsontool(`every -p ok --wait 1s --retry-delay 1ms ${url}`, [])).toMatchObject({
    stdout: "false\n",
    status: 1,
  });
});

test.each(["Zoë", "voilà", "日本 🙂"])("the header value %s is sent as it was typed", async (value) => {
  const { url, requests } = await serve(status(200));
  expect(await shell(`jsontool count -H 'X: ${value}' ${url}`)).toEqual({ stdout: "1\n", stderr: "", status: 0 });
  expect(Buffer.from(requests[0].headers.x, "latin1").toString()).toBe(value);
});

test.each([
  [290_000, { stdout: "1\n", status: 0 }],
  [310_000, { stderr: expect.stringContaining("headers are larger than the limit of 300 KiB"), status: 2 }],
])("an answer has a header of %i bytes", async (size, expected) => {
  const { url } = await serve(status(200, { "x-policy": "x".repeat(size) }));
  expect(await shell(`jsontool count ${url}`)).toMatchObject(expected);
});

test("a header counts however many come before it", async () => {
  const { url } = await serve(status(302, { "set-cookie": Array(3000).fill("a=1"), location: "/next" }), status(200));
  expect(await shell(`jsontool count ${url}`)).toEqual({ stdout: "1\n", stderr: "", status: 0 });
});
