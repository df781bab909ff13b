// Runs the examples of the README, the manual and the help.
import { spawnSync } from "node:child_process";
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { describe, expect, test } from "vitest";
import { COMMANDS } from "../../src/ops/registry";
import { flagsOf, RUN_FLAGS } from "../../src/planning/flags";
import { ROOT, scratch } from "../support/scratch";
import { shell } from "../support/shell";

const PAGES = [
  "README.md",
  ...readdirSync(join(ROOT, "docs")).flatMap((name) => (name.endsWith(".md") ? `docs/${name}` : [])),
];
const read = (page) => readFileSync(join(ROOT, page), "utf8");
const blocks = (page, language) =>
  [...read(page).matchAll(new RegExp(`^\`\`\`${language}\n(.*?)^\`\`\``, "gms"))].map(([, block]) => block);

function copyOfExamples() {
  const folder = scratch();
  cpSync(join(ROOT, "examples"), folder, { recursive: true });
  return folder;
}
const inExamples = (command) => shell(command, copyOfExamples());

const transcripts = PAGES.flatMap((page) =>
  blocks(page, "console").map((block) => {
    const steps = [...block.matchAll(/^\$ (.*)\n((?:(?!\$ ).*\n)*)/gm)].map(([, command, shown]) => ({
      command,
      shown,
    }));
    return [page, steps[0].command, steps] as const;
  }),
);

// The commands of one block share a folder, so that one can read what an earlier one wrote.
test.each(transcripts)("%s: %s", async (_page, _firstCommand, steps) => {
  const folder = copyOfExamples();
  for (const { command, shown } of steps)
    expect((await shell(`exec 2>&1; ${command}`, folder)).stdout, command).toBe(shown);
});

test.each(PAGES.flatMap((page) => blocks(page, "js").map((program, index) => [page, index + 1, program])))(
  "%s: program %i prints what its comments say",
  async (_page, _number, program) => {
    const folder = copyOfExamples();
    mkdirSync(join(folder, "node_modules"));
    symlinkSync(ROOT, join(folder, "node_modules/jsontool-cli"));
    writeFileSync(join(folder, "program.mjs"), program);
    const stdout = [...program.matchAll(/\/\/ → (.*\n)/g)].map(([, line]) => line).join("");
    expect(await shell("node program.mjs", folder)).toEqual({ stdout, stderr: "", status: 0 });
  },
);

describe("the recipe", () => {
  const recipes = blocks("docs/recipes.md", "sh").flatMap((block) =>
    block
      .trim()
      .split("\n\n")
      .map((recipe) => recipe.split("\n")),
  );

  const valuesIn = ({ stdout }) => stdout.split("\n").map((line) => (/^[[{]/.test(line) ? JSON.parse(line) : line));

  const hasJq = spawnSync("jq", ["--version"]).status === 0;

  test.for(recipes)("%s", async ([_title, ours, theirs], { skip }) => {
    const result = await inExamples(ours);
    expect(result.status).toBeLessThan(2);
    expect(result.stdout).not.toBe("");
    skip(!hasJq && !process.env.CI, "jq is not installed, so the recipe was not compared with it");
    expect(valuesIn(result)).toEqual(valuesIn(await inExamples(theirs)));
  });
});

test.each(["", ...COMMANDS.map(({ name }) => name)])(
  "the help of `jsontool %s` starts with examples that work",
  async (name) => {
    const { stdout } = await shell(`jsontool ${name} --help`);
    const [, examples] = /^Examples:\n((?: {2}.*\n)+)\nUsage:/m.exec(stdout);
    for (const example of examples.trim().split("\n")) {
      const { status, stderr } = await inExamples(example);
      expect(status, example).toBeLessThan(2);
      expect(stderr, example).not.toContain("warning");
    }
  },
);

test("the manual and the man page name every command and option", () => {
  const manPage = read("dist/jsontool.1").replaceAll("\\-", "-");
  const manual = PAGES.map(read).join("");
  const names = [
    ...COMMANDS.map(({ name }) => name),
    ...[...RUN_FLAGS, ...COMMANDS.flatMap(flagsOf)].map(({ name }) => `--${name}`),
  ];
  for (const text of [manPage, manual])
    expect(names.filter((name) => !new RegExp(`${name}(?![\\w-])`).test(text))).toEqual([]);
});

test.each(PAGES)("the links of %s lead somewhere", (page) => {
  const targets = [...read(page).matchAll(/\]\(([\w/.-]+)[#)]/g)].map(([, target]) => target);
  expect(targets.filter((target) => !existsSync(join(ROOT, dirname(page), target)))).toEqual([]);
});
