import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { ROOT } from "../support/scratch";

const read = (path) => readFileSync(join(ROOT, path), "utf8");

test("the bill of materials has every library that the source loads, at its locked version", () => {
  const { components } = JSON.parse(read("dist/jsontool.cdx.json"));
  const { packages } = JSON.parse(read("package-lock.json"));
  const source = readdirSync(join(ROOT, "src"), { recursive: true })
    .filter((file) => file.endsWith(".ts"))
    .map((file) => read(join("src", file)))
    .join("");
  const loaded = [...source.matchAll(/(?:\} from |require\()"((?:@[\w-]+\/)?[\w-]+)["/]/g)].map(([, name]) => name);
  expect(loaded).toContain("commander");
  for (const name of loaded)
    expect(components).toContainEqual(
      expect.objectContaining({ name, version: packages[`node_modules/${name}`].version }),
    );
});

test("the entry, which is parsed without a code cache on each start, holds no library", () => {
  expect(read("dist/jsontool.js").length).toBeLessThan(10_000);
});
