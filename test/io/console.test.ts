import { win32 } from "node:path";
import tty from "node:tty";
import { expect, test, vi } from "vitest";

test("on Windows, a console is written through Node's terminal stream", async () => {
  // The query gives this test a copy of its own, which the other tests of the process do not see.
  vi.doMock("node:path", () => win32);
  const { writeAll } = await import("../../src/io/descriptors?windows");
  vi.doUnmock("node:path");
  const written = [];
  vi.spyOn(tty, "isatty").mockReturnValue(true);
  vi.spyOn(tty, "WriteStream").mockImplementation(
    class {
      write = (data) => written.push(data.toString());
    },
  );
  writeAll(2, Buffer.from("é"));
  vi.restoreAllMocks();
  expect(written).toEqual(["é"]);
});
