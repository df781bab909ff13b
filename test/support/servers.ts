import { once } from "node:events";
import { onTestFinished } from "vitest";
import { fetchPieces } from "../../src/io/input/http/url";

/** Starts a server on loopback for the length of the test, and gives its port. */
export async function listening(server) {
  const sockets = [];
  server.on("connection", (socket) => sockets.push(socket.on("error", () => {})));
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => {
    server.close();
    for (const socket of sockets) socket.destroy();
  });
  return server.address().port;
}

export function fetched(url, options = {}) {
  return fetchPieces(
    url,
    { headers: [], retries: 0, retryDelay: 1, ...options },
    new AbortController().signal,
    () => {},
  );
}
