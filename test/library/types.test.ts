import { spawnSync } from "node:child_process";
import { copyFileSync, mkdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { ROOT, scratch } from "../support/scratch";

test("a typed program compiles under strict and runs, as ESM and as CommonJS", () => {
  const cwd = scratch();
  mkdirSync(join(cwd, "node_modules"));
  symlinkSync(ROOT, join(cwd, "node_modules/jsontool-cli"));
  for (const name of ["uses.mts", "uses.cts"]) copyFileSync(join(ROOT, "test/library/types/uses.ts"), join(cwd, name));
  const node = (...words) => spawnSync(process.execPath, words, { cwd, encoding: "utf8" });

  const options = ["--strict", "--module", "nodenext", "--target", "es2022"];
  expect(node(join(ROOT, "node_modules/typescript/bin/tsc"), ...options, "uses.mts", "uses.cts")).toMatchObject({
    stdout: "",
    status: 0,
  });
  for (const name of ["uses.mjs", "uses.cjs"])
    expect(node(name)).toMatchObject({ stdout: "Ada\nJsonToolError\n", stderr: "" });
});
