// Compares today's build with the release on generated cases. docs/contributing.md describes the options.
import { existsSync, mkdtempSync, rmSync } from "node:fs";
import { availableParallelism } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { KINDS, kindOf, makeCase } from "./cases.mjs";
import { Comparison } from "./comparison.mjs";
import { layOut, shellWord } from "./execute.mjs";
import { LargeInputs } from "./inputs.mjs";
import { buildRelease, COMMIT } from "./release.mjs";
import { Summary } from "./summary.mjs";

const ROOT = fileURLToPath(new URL("../..", import.meta.url));
const DEFAULT_RUNS = 1000;
/** A case runs two programs at once, and one more case fills the gaps. Large outputs are held in memory. */
const CASES_AT_ONCE = Math.min(Math.floor(availableParallelism() / 2) + 1, 8);

function readSettings() {
  const text = { type: "string" };
  const options = { runs: text, seed: text, case: text, only: text, stderr: { type: "boolean" } };
  const { only, stderr, ...counts } = parseArgs({ options }).values;
  for (const [name, value] of Object.entries(counts)) {
    if (!/^[1-9]\d*$/.test(value)) throw new Error(`--${name} needs a whole number from 1, not ${value}`);
  }
  if (only !== undefined && !KINDS.includes(only)) {
    throw new Error(`--only needs one of ${KINDS.join(", ")}, not ${only}`);
  }
  const seed = counts.seed ?? String(Date.now() % 1_000_000);
  const all = Array.from({ length: Number(counts.runs ?? DEFAULT_RUNS) }, (_, index) => index + 1);
  return { seed, only, stderr, numbers: counts.case ? [Number(counts.case)] : all };
}

function reportFailure({ testCase, problems }, { seed, stderr }, workspace) {
  const { kind, number, input, files } = testCase;
  const folder = join(workspace, `case-${number}`);
  layOut(folder, files);
  const again = `npm run compare -- --seed ${seed} --only ${kind} --case ${number}${stderr ? " --stderr" : ""}`;
  console.log(`\ncase ${number} (${input.layout}); again: ${again}`);
  console.log([...problems, `  run in:  ${shellWord(folder)}`].join("\n"));
}

async function main() {
  const settings = readSettings();
  const { seed, only, stderr, numbers } = settings;
  if (!existsSync(join(ROOT, "dist/jsontool.js"))) throw new Error("there is no build; run: npm run build");
  const programs = { release: buildRelease(ROOT), today: join(ROOT, "bin/jsontool.js") };
  const workspace = mkdtempSync(join(ROOT, "build/compare-"));
  const comparison = new Comparison(programs, stderr ? ["stdout", "stderr"] : ["stdout"], workspace);
  const largeInputs = new LargeInputs(join(workspace, "large"), seed);
  const summary = new Summary();
  console.log(`comparing with ${COMMIT}, seed ${seed}`);

  const queue = numbers.values();
  async function work() {
    for (const number of queue) {
      const outcome = await comparison.judge(makeCase(seed, only ?? kindOf(number), number, largeInputs));
      summary.count(outcome);
      if (outcome.problems.length > 0) reportFailure(outcome, settings, workspace);
    }
  }
  await Promise.all(Array.from({ length: CASES_AT_ONCE }, work));

  console.log(`\n${summary}`);
  if (summary.failed === 0) rmSync(workspace, { recursive: true });
  return summary.failed > 0 || summary.weakKinds.length > 0 ? 1 : 0;
}

process.exitCode = await main().catch((error) => {
  console.error(`compare: ${error.message}`);
  return 2;
});
