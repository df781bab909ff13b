// The rules of docs/architecture.md that a tool can check.
import { readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { splitClauses } from "../src/cli/words";
import { COMMANDS } from "../src/ops/registry";
import { flagsOf, RUN_FLAGS, spellingsOf } from "../src/planning/flags";
import { makePlan } from "../src/planning/make-plan";
import { ROOT } from "./support/scratch";

const LAYERS = [
  "base",
  "kernel",
  "merging",
  "json",
  "tables",
  "scan",
  "query",
  "results",
  "io",
  "ops",
  "run",
  "planning",
  "library",
  "cli",
];

const files = readdirSync(join(ROOT, "src"), { recursive: true }).filter((file) => /\/.*\.ts$/.test(file));
const importsOf = new Map(
  files.map((file) => {
    const named = readFileSync(join(ROOT, "src", file), "utf8").matchAll(/ from "(\.[^"]+)"/g);
    return [file, [...named].flatMap(([, path]) => (path.endsWith(".json") ? [] : `${join(dirname(file), path)}.ts`))];
  }),
);

test("each import names its file without an extension, so the other tests here see it", () => {
  expect([...importsOf.values()].flat().filter((path) => !files.includes(path))).toEqual([]);
});

test("imports point one way, and commands do no input or output", () => {
  const layerOf = (file) => LAYERS.indexOf(file.split("/")[0]);
  const isWrong = (file, imported) =>
    layerOf(file) < layerOf(imported) || (file.startsWith("ops/") && imported.startsWith("io/"));
  expect(files.filter((file) => layerOf(file) === -1)).toEqual([]);
  const wrong = files.flatMap((file) =>
    importsOf.get(file).flatMap((imported) => (isWrong(file, imported) ? `${file} > ${imported}` : [])),
  );
  expect(wrong).toEqual([]);
});

test("no file imports itself by way of others, not even for a type", () => {
  const [finished, circles] = [new Set(), []];
  const visit = (file, trail) => {
    if (trail.includes(file)) circles.push([...trail.slice(trail.indexOf(file)), file].join(" > "));
    else if (!finished.has(file)) for (const imported of importsOf.get(file)) visit(imported, [...trail, file]);
    finished.add(file);
  };
  for (const file of files) visit(file, []);
  expect(circles).toEqual([]);
});

test.each(COMMANDS)("$name has one definition of each flag", (command) => {
  const spellings = [...flagsOf(command), ...RUN_FLAGS].flatMap(spellingsOf);
  expect(spellings.filter((spelling, position) => spellings.indexOf(spelling) !== position)).toEqual([]);
});

test("a plan is plain data", () => {
  const line = "partition -w a=1 --fail rest.csv then countBy b --since 1h -H A:b -o table x.jsonl y.json";
  const plan = makePlan(splitClauses(line.split(" ")));
  expect(structuredClone(plan)).toStrictEqual(plan);
});
