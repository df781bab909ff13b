// These tests expect the addresses of a heap that nothing else has used.
import { expect, test } from "vitest";
import { Builder } from "../../src/kernel/builder";
import { allocate, bytes, inArena, release } from "../../src/kernel/heap";

test("the heap reuses what was released, and a builder keeps its bytes when the heap grows", () => {
  const [first, second] = [allocate(1 << 20), allocate(1 << 20)];
  release(first, 1 << 20);
  release(second, 1 << 20);
  expect(allocate(2 << 20)).toBe(first);

  const growing = new Builder().text("kept");
  growing.reserve(100 << 20);
  expect(bytes.toString("latin1", growing.start, growing.end)).toBe("kept");
});

test("an arena releases what was allocated in it, but not an older builder that grew meanwhile", async () => {
  const older = new Builder();
  const inner = await inArena(async () => {
    older.text("kept".repeat(1000));
    return allocate(200 << 20);
  });
  const next = allocate(200 << 20);
  expect(next).toBe(inner);
  expect(allocate(4000)).not.toBe(older.start);
});
