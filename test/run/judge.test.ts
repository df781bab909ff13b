import { expect, test } from "vitest";
import { jsontool } from "../support/in-process";
import { scratch } from "../support/scratch";
import { shell } from "../support/shell";

const ERROR_BODY = '{"message":"Not Found","status":"404"}';

test.each([
  "none -w summary.high>0",
  "filter -p high then none --allow-empty",
  "check --not high=1",
  "some --not high=1",
])("%s gives no verdict on an error body", async (command) => {
  expect(await jsontool(command, ERROR_BODY)).toMatchObject({ stdout: "", status: 2 });
});

test.each([
  ["none -p high", `${ERROR_BODY}\n${ERROR_BODY}`, "true\n"],
  ["none -p '[\"high\"]'", ERROR_BODY, "true\n"],
  ["some --not high=1", `${ERROR_BODY}\n{"high":1}`, "true\n"],
  ["every -p high", ERROR_BODY, "false\n"],
  ["count -p high", ERROR_BODY, "0\n"],
])("%s on %s gives %j", async (command, input, stdout) => {
  expect((await jsontool(command, input)).stdout).toBe(stdout);
});

test("a log option that could read no record withholds a verdict, and only warns elsewhere", async () => {
  const input = '{"happened":"2026-03-01T10:00:00Z"}';
  expect(await jsontool("none --since 2026-01-01 --allow-empty", input)).toMatchObject({ stdout: "", status: 2 });
  expect(await jsontool("count --since 2026-01-01", input)).toMatchObject({ stdout: "0\n", status: 0 });
});

test("a likely typo replaces no input, but may write another file", async () => {
  const folder = scratch({ f: '{"messages":1}\n{"messages":2}\n' });
  const { stdout } = await shell(
    "for out in f g; do jsontool uniqBy mesages f --out $out; echo $? $(wc -l < $out); done",
    folder,
  );
  expect(stdout).toBe("2 2\n0 1\n");
});

test("--no-notes hides advice, and not the record that decided a verdict", async () => {
  expect((await jsontool("count -w l[]!=a --no-notes", '{"l":["a","b"]}')).stderr).toBe("");
  expect((await jsontool("every -p a --no-notes", '{"a":0}')).stderr).toContain("in:1");
});
