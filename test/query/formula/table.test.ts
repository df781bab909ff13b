import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { signatureOf } from "../../../src/query/formula/functions/entry";
import { functionsByKind, functionsByName } from "../../../src/query/formula/functions/table";
import { ROOT } from "../../support/scratch";

const entries = Object.values(functionsByKind()).flat();

test("no two functions have one name", () => {
  expect([...functionsByName().keys()]).toEqual(entries.flatMap(({ name, aliases = [] }) => [name, ...aliases]));
});

test("the manual lists every function", () => {
  const page = readFileSync(join(ROOT, "docs/formulas.md"), "utf8");
  expect(entries.map(signatureOf).filter((usage) => !page.includes(`\`${usage}\``))).toEqual([]);
});
