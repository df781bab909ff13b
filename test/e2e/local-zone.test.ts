import { join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { jsontool } from "../support/in-process";
import { ROOT } from "../support/scratch";
import { shell } from "../support/shell";

const STORED = join(ROOT, "test/fixtures/partial-v1-local");
const RECORD = `echo '{"t":"2026-01-01T23:30:00Z"}'`;
const QUESTION = `aggregate "day=formatTime(max(t),'%F%z'),n=count()" --partial`;
const part = (tz, zone = "local") => `${RECORD} | TZ=${tz} jsontool ${QUESTION} --tz ${zone}`;
const UNNAMED = "cat unnamed.parts";
const combined = (parts, then = "") => shell(`{ ${parts.join("; ")}; } | TZ=UTC jsontool combine ${then}`, STORED);

test.each(["Europe/Berlin", ":Asia/Kolkata", "JST-9", "GMT+3", "IST", "/usr/share/zoneinfo/Asia/Kolkata", ""])(
  "under TZ=%s, --tz local shows the clock of Date",
  async (tz) => {
    const time = "2026-07-01T10:00:00Z";
    const { stdout, stderr } = await shell(`export TZ=${tz}
      node -p 'new Date("${time}").toTimeString().slice(0, 17)'
      echo '"${time}"' | jsontool map -r -e 'formatTime(., "%T GMT%z")' --tz local`);
    const [expected, shown] = stdout.split("\n");
    expect({ shown, stderr }).toEqual({ shown: expected, stderr: "" });
  },
);

test("--tz local is refused where no zone shows the clock of Date", async () => {
  const spy = vi.spyOn(Date.prototype, "getTimezoneOffset").mockImplementation(function () {
    return this.getUTCMonth() + 1;
  });
  onTestFinished(() => spy.mockRestore());
  const { status, stderr } = await jsontool("count --tz local", "{}");
  expect(status).toBe(2);
  expect(stderr).toContain("cannot tell which time zone");
});

test.each([
  ["a fixed offset", [part("JST-9"), part("JST-9")], "+0900"],
  ["a zone under two names", [part("Asia/Kolkata"), part("UTC", "Asia/Kolkata")], "+0530"],
  ["a stored local zone", ["cat named.parts", part("Asia/Tokyo")], "+0900"],
])("partial results of %s combine in that zone", async (_, parts, offset) => {
  expect(await combined(parts)).toEqual({ stdout: `{"day":"2026-01-02${offset}","n":2}\n`, stderr: "", status: 0 });
});

test.each([
  ["before one that names its zone", [UNNAMED, "cat named.parts"], "2026-01-02+0900"],
  ["after one", ["cat named.parts", UNNAMED], "2026-01-02+0900"],
  ["with its like", [UNNAMED, UNNAMED], "2026-01-01+0000"],
])("a line that says only local combines %s, with a note", async (_, parts, day) => {
  const { stdout, stderr } = await combined(parts);
  expect(JSON.parse(stdout)).toEqual({ day, n: 2 });
  expect(stderr).toContain("says only --tz local");
});

test.each([
  ["two local zones", ["cat named.parts", part("UTC")]],
  ["two local zones after an unnamed one", [UNNAMED, "cat named.parts", part("UTC")]],
  ["two local zones in two rounds", ["cat unnamed.parts named.parts | jsontool combine --partial", part("UTC")]],
  ["an unnamed zone and one that was not local", [UNNAMED, part("UTC", "Asia/Tokyo")]],
])("partial results of %s do not combine", async (_, parts) => {
  expect(await combined(parts)).toMatchObject({ stdout: "", stderr: expect.stringContaining("time zone"), status: 2 });
});
