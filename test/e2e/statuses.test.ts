// The exit status when an input or stdout is not as expected.
import { once } from "node:events";
import { createServer } from "node:net";
import { gzipSync } from "node:zlib";
import { expect, onTestFinished, test } from "vitest";
import { scratch } from "../support/scratch";
import { shell, start } from "../support/shell";

test.each([
  ["every", 1],
  ["find -w .=9 then count", 0],
])("%s exits with %i when stdout is closed", async (command, status) => {
  const run = start(`exec jsontool ${command}`);
  run.child.stdout.destroy();
  run.child.stdin.end("1 0");
  expect((await run.ended).status).toBe(status);
});

test("a verdict stops at a file that cannot be read", async () => {
  expect(await shell("jsontool every absent in", scratch({ in: "1" }))).toEqual({
    stdout: "",
    stderr: expect.stringContaining("cannot read absent"),
    status: 2,
  });
});

test("a pipe that is named twice is read once", async () => {
  expect(await shell("echo 1 2 | jsontool count - -")).toEqual({ stdout: "2\n", stderr: "", status: 0 });
});

test.each([
  ["a compressed file", "jsontool count -f --timeout 20s old.gz"],
  ["a pipe", "echo 1 2 | jsontool count -f --timeout 20s"],
])("--follow ends with %s", async (_, command) => {
  expect(await shell(command, scratch({ "old.gz": gzipSync("1 2") }))).toEqual({
    stdout: "2\n",
    stderr: "",
    status: 0,
  });
});

test("--follow ends once the command has had enough", async () => {
  const result = await shell("jsontool take 1 -f --timeout 20s log", scratch({ log: "1\n2\n" }));
  expect(result).toEqual({ stdout: "1\n", stderr: "", status: 0 });
});

test("--wait does not try again after a usage error", async () => {
  const result = await shell("jsontool every -w 'a>b' --wait 1h --timeout 20s in", scratch({ in: "1" }));
  expect(result).toMatchObject({ stderr: expect.stringContaining("a>b"), status: 2 });
});

test("a connection on stdin that is reset is an error, not the end of the input", async () => {
  const server = createServer();
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => server.close());
  const run = start(`exec jsontool view < /dev/tcp/127.0.0.1/${server.address().port}`);
  const [socket] = await once(server, "connection");
  socket.write("1\n");
  await run.shows("1\n");
  socket.resetAndDestroy();
  expect(await run.ended).toEqual({ stdout: "1\n", stderr: expect.stringContaining("cannot read <stdin>"), status: 2 });
});
