// Results that stay as released, but are rarely what was meant.
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, test } from "vitest";
import { jsontool, quietly } from "../../support/in-process";

const DAYS = '{"t":"2026-03-01"} {"t":""} {"t":"2026-04-01"}';

test.each([
  ["maxBy t", DAYS, /empty string or a placeholder is the extreme of t/],
  ["aggregate 'max(t)'", DAYS, /empty string or a placeholder is the extreme of t/],
  ["maxBy v:version", '{"v":"1.9.0"} {"v":""}', /is the extreme of v/],
  [`every -e 't > "2026-01-01T00:00:00Z"'`, '{"t":"NA"}', /"NA" .* as text, since it is no time/],
  [`every -e 'v >= "1.10.0"'`, '{"v":"latest"}', /"latest" .* as text, since it is no version/],
  ["sortBy .", '"Apple" "9" "10" "11"', /holds numbers, such as "9"/],
])("%s gets a note", async (command, input, note) => {
  expect((await jsontool(command, input)).stderr).toMatch(note);
});

test("an empty string is the least of other text in silence", async () => {
  expect(await quietly("aggregate 'm=min(.)'", '"a" ""')).toBe('{"m":""}');
});

test("--infer reads no decimal point under --decimal ,", async () => {
  expect(await quietly("map p --decimal , --infer -o json", "p;q\n1.234;\n12.34;\n", { name: "in.csv" })).toBe(
    '[1234,"12.34"]',
  );
});

test.each(["--decimal ,", "--na NA"])("a table that is read with %s is not written onto itself", async (option) => {
  const [directory, table] = [mkdtempSync(join(tmpdir(), "jsontool-cells-")), "p;q\n2,125;NA\n"];
  const { status } = await jsontool(`set ok 1 ${option} --out ${directory}/t.csv`, table, { directory, name: "t.csv" });
  expect([status, readFileSync(join(directory, "t.csv"), "utf8")]).toEqual([2, table]);
  rmSync(directory, { recursive: true });
});
