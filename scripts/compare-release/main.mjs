// Compares today's build with the release on generated cases: npm run compare -- [--runs N] [--seed N] [--case N]
import { existsSync, mkdtempSync, rmSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { isDeepStrictEqual, parseArgs } from "node:util";
import { ALLOWED } from "./allowed.mjs";
import { makeCase } from "./cases.mjs";
import { describePart, differingParts } from "./differences.mjs";
import { commandLine, execute, layOut, shellWord } from "./execute.mjs";
import { LargeInputs } from "./inputs.mjs";
import { buildRelease, COMMIT } from "./release.mjs";
import { Summary } from "./summary.mjs";

const ROOT = fileURLToPath(new URL("../..", import.meta.url));
const TODAY = join(ROOT, "bin/jsontool.js");
const DEFAULT_RUNS = 600;

function readSettings() {
  const number = { type: "string" };
  const { values } = parseArgs({ options: { runs: number, seed: number, case: number } });
  for (const [name, text] of Object.entries(values)) {
    if (!/^[1-9]\d*$/.test(text)) throw new Error(`--${name} needs a whole number from 1, not ${text}`);
  }
  const seed = values.seed ?? String(Date.now() % 1_000_000);
  const all = Array.from({ length: Number(values.runs ?? DEFAULT_RUNS) }, (_, index) => index + 1);
  return { seed, numbers: values.case ? [Number(values.case)] : all };
}

/** Returns what is wrong, as lines to print. */
async function compare(testCase, released, folder, summary) {
  const { argv, oneThreadArgv, piped } = testCase;
  const [release, today] = await Promise.all([
    execute(released, argv, testCase, join(folder, "release")),
    execute(TODAY, argv, testCase, join(folder, "today")),
  ]);
  summary.count(testCase, release);
  const problems = [];

  const parts = differingParts(release, today);
  if (parts.length > 0) {
    const entry = ALLOWED.find(({ excuses }) => excuses({ testCase, release, today, parts }));
    if (entry) summary.excuse(entry);
    else {
      const shown = parts.includes("status") ? [...parts, "stderr"] : parts;
      problems.push(...shown.map((part) => describePart(part, { release, today })));
      problems.push(`  release: ${commandLine(released, argv, piped)}`);
    }
  }

  if (!isDeepStrictEqual(argv, oneThreadArgv)) {
    const alone = await execute(TODAY, oneThreadArgv, testCase, join(folder, "one-thread"));
    const byThreads = differingParts(alone, today, ["stdout", "stderr"]);
    problems.push(...byThreads.map((part) => describePart(part, { "-j 1": alone, today })));
    if (byThreads.length > 0) problems.push(`  -j 1:    ${commandLine(TODAY, oneThreadArgv, piped)}`);
  }
  return problems.length > 0 ? [...problems, `  today:   ${commandLine(TODAY, argv, piped)}`] : [];
}

async function main() {
  const { seed, numbers } = readSettings();
  if (!existsSync(join(ROOT, "dist/jsontool.js"))) throw new Error("there is no build; run: npm run build");
  const released = buildRelease(ROOT);
  const workspace = mkdtempSync(join(ROOT, "build/compare-"));
  const largeInputs = new LargeInputs(join(workspace, "large"), seed);
  const summary = new Summary();
  console.log(`comparing with ${COMMIT}, seed ${seed}`);

  for (const number of numbers) {
    const testCase = makeCase(seed, number, largeInputs);
    const folder = join(workspace, `case-${number}`);
    const problems = await compare(testCase, released, folder, summary);
    rmSync(folder, { recursive: true });
    if (problems.length === 0) continue;
    summary.failed++;
    // Laid out anew, because the runs may have replaced an input.
    layOut(folder, testCase.files);
    console.log(
      `\ncase ${number} (${testCase.input.layout}); again: npm run compare -- --seed ${seed} --case ${number}`,
    );
    console.log([...problems, `  run in:  ${shellWord(folder)}`].join("\n"));
  }

  console.log(`\n${summary}`);
  if (summary.failed === 0) rmSync(workspace, { recursive: true });
  return summary.failed > 0 || summary.isTooWeak ? 1 : 0;
}

process.exitCode = await main().catch((error) => {
  console.error(`compare: ${error.message}`);
  return 2;
});
