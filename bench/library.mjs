// The library, beside the loop that a Node program would have without it.
import assert from "node:assert/strict";
import { join } from "node:path";
import { json } from "./agreement.mjs";
import { peakMemory, timeInTurns } from "./measure.mjs";
import { megabytes, printHeader, printRow, seconds, verdict } from "./table.mjs";

const PROGRAM = `${process.execPath} ${join(import.meta.dirname, "library-programs.mjs")}`;

/** The least that the loop's time over ours may be. */
const TARGETS = { countBy: 4, filter: 4, iterate: 1, function: undefined };

export function library(data, rounds) {
  printHeader("The library, against readline and JSON.parse", [
    "Question",
    "Library",
    "Loop",
    "Ratio",
    "Target",
    "Peak memory",
  ]);
  for (const [question, target] of Object.entries(TARGETS)) {
    const [ours, loop] = ["library", "loop"].map((way) => `${PROGRAM} ${way} ${question} ${data.lines}`);
    assert.deepEqual(json(ours), json(loop), question);
    const [ourTime, loopTime] = timeInTurns([ours, loop], rounds);
    const ratio = loopTime / ourTime;
    const outcome = target === undefined ? "" : verdict(target, ratio >= target);
    printRow([question, seconds(ourTime), seconds(loopTime), ratio.toFixed(2), outcome, megabytes(peakMemory(ours))]);
  }
  const [first, later] = json(`${PROGRAM} library small`);
  console.log(
    `\nThe first query on ten records takes ${first.toFixed(0)} ms, and each later one ${later.toFixed(1)} ms.`,
  );
}
