import { execFileSync } from "node:child_process";
import { createServer } from "node:http";
import { createServer as createSecureServer } from "node:https";
import { connect } from "node:net";
import tls from "node:tls";
import { beforeAll, describe, expect, onTestFinished, test, vi } from "vitest";
import { proxyFor } from "../../src/io/input/http/proxy";
import { drain } from "../support/pieces";
import { fetched, listening } from "../support/servers";

describe("the choice of a proxy", () => {
  const both = { http_proxy: "plain.test:1", HTTP_PROXY: "other.test:1", HTTPS_PROXY: "http://secure.test:2" };
  const chosen = (url, more = {}) => proxyFor(new URL(url), { ...both, ...more })?.host;

  test("goes by the scheme, and lower case wins", () => {
    expect([chosen("http://a.test"), chosen("https://a.test")]).toEqual(["plain.test:1", "secure.test:2"]);
    expect(chosen("https://a.test", { HTTPS_PROXY: "" })).toBeUndefined();
  });

  test.each(["localhost", "LOCALHOST.", "app.localhost", "127.9.9.9", "2130706433", "[::1]", "[::ffff:127.0.0.1]"])(
    "is none for %s",
    (host) => expect(chosen(`http://${host}:8080`)).toBeUndefined(),
  );

  test.each([
    ["*", "a.test", true],
    ["x.test, A.test", "www.a.test", true],
    [".a.test", "a.test", true],
    ["*.a.test", "www.a.test", true],
    ["a.test", "data.test", false],
    ["a.test:80", "a.test", true],
    ["a.test:81", "a.test", false],
    ["192.0.2.0/24", "192.0.2.7", true],
    ["192.0.2.0/30,2.7,192.0.2.0/99", "192.0.2.7", false],
    ["2001:db8::1", "[2001:db8:0::1]", true],
    ["[2001:db8::1]:81", "[2001:db8::1]", false],
  ])("with NO_PROXY=%s, %s is direct: %s", (NO_PROXY, host, isDirect) => {
    expect(chosen(`http://${host}`, { NO_PROXY }) === undefined).toBe(isDirect);
  });

  test("refuses another kind of proxy, without quoting it", () => {
    expect(() => chosen("http://a.test", { http_proxy: "socks5://me:secret@p.test" })).toThrow(
      /^http_proxy is not[^@]*$/,
    );
  });
});

test("a plain request goes to the proxy whole, with each party's own credentials", async () => {
  const port = await listening(
    createServer(({ url, headers }, response) =>
      response.end([url, headers.host, headers.authorization, headers["proxy-authorization"]].join()),
    ),
  );
  const environment = { http_proxy: `http://p:q@127.0.0.1:${port}` };
  const { text } = await drain(await fetched("http://a:b@data.test:81/x?y#z", { environment }));
  expect(text).toBe(`http://data.test:81/x?y,data.test:81,Basic ${btoa("a:b")},Basic ${btoa("p:q")}`);
});

describe("a tunnel", () => {
  let pem = Buffer.alloc(0);
  beforeAll(() => {
    const command =
      "req -x509 -newkey rsa:2048 -nodes -keyout - -subj /CN=data.test -addext subjectAltName=DNS:data.test";
    pem = execFileSync("openssl", command.split(" "), { stdio: "pipe" });
  });

  /** A proxy that gives this answer, and leads every tunnel to one server. */
  async function tunnelling(answer = "200 OK") {
    const echo = ({ headers }, response) =>
      response.end([headers.host, headers.key, headers["proxy-authorization"]].join());
    const origin = await listening(createSecureServer({ key: pem, cert: pem }, echo));
    const seen = [];
    const proxy = createServer().on("connect", ({ url, headers }, socket) => {
      seen.push([url, headers.key, headers["proxy-authorization"]]);
      socket.write(`HTTP/1.1 ${answer}\r\n\r\n`);
      socket.pipe(connect(origin, "127.0.0.1").on("error", () => {})).pipe(socket);
    });
    const environment = { https_proxy: `p:q@127.0.0.1:${await listening(proxy)}` };
    return { seen, get: (url) => fetched(url, { environment, headers: [["Key", "k"]] }) };
  }

  function trustCertificate() {
    const original = tls.connect;
    const spy = vi.spyOn(tls, "connect").mockImplementation((options) => original({ ...options, ca: pem }));
    onTestFinished(() => spy.mockRestore());
  }

  test("carries https, and neither party sees the other's secrets", async () => {
    trustCertificate();
    const { get, seen } = await tunnelling();
    expect(await drain(await get("https://data.test/x"))).toEqual({ text: "data.test,k," });
    expect(seen).toEqual([["data.test:443", undefined, `Basic ${btoa("p:q")}`]]);
  });

  test("checks the certificate, and its name", async () => {
    const { get } = await tunnelling();
    await expect(get("https://data.test/x")).rejects.toThrow(/self.signed/);
    trustCertificate();
    await expect(get("https://other.test/x")).rejects.toThrow("does not match");
  });

  test.each(["407 Who", "302 Found\r\nLocation: http://data.test/"])(
    "that is refused with %j is an error",
    async (answer) => {
      const { get } = await tunnelling(answer);
      await expect(get("https://data.test/x")).rejects.toThrow(`the proxy answered ${answer.slice(0, 3)}`);
    },
  );
});
