import tty from "node:tty";
import { expect, test, vi } from "vitest";
import { writeAll } from "../../src/io/descriptors";

vi.mock("node:path", async (original) => (await original()).win32);

test("on Windows, a console is written through Node's terminal stream", () => {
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
