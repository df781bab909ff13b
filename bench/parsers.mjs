// Our count on one thread, beside the same count on other JSON parsers.
import assert from "node:assert/strict";
import { join } from "node:path";
import { json } from "./agreement.mjs";
import { JSONTOOL, output, requirePeerLibrary, timeInTurns } from "./measure.mjs";
import { printHeader, printRow, seconds } from "./table.mjs";

/** Undefined if there is no compiler, or no way to install the library. */
function buildSimdjson() {
  const prefix = output("command -v g++ || true") && requirePeerLibrary("simdjson");
  if (!prefix) return undefined;
  const [source, program] = [join(import.meta.dirname, "count-simdjson.cpp"), join(prefix, "count-simdjson")];
  output(
    `g++ -O3 -std=c++17 -pthread -I${prefix}/include ${source} -L${prefix}/lib -Wl,-rpath,${prefix}/lib -lsimdjson -o ${program}`,
  );
  return program;
}

export function parsers(data, rounds) {
  const ours = `${JSONTOOL} countBy level -j 1 ${data.lines}`;
  const streamJson = `${process.execPath} ${join(import.meta.dirname, "count-stream-json.mjs")}`;
  printHeader("Other parsers, all on one thread", ["Parser", "Its time", "jsontool", "Its time over ours"]);
  for (const [name, program, turns] of [
    ["simdjson", buildSimdjson(), rounds],
    ["stream-json", streamJson, 1],
  ]) {
    if (!program) {
      printRow([name, "needs g++ and micromamba", "", ""]);
      continue;
    }
    // stream-json takes so long that the run which is timed also gives the answer.
    const answer = `${data.lines}.answer`;
    const [theirTime, ourTime] = timeInTurns([`${program} ${data.lines} > ${answer}`, ours], turns);
    assert.deepEqual(json(`cat ${answer}`), json(ours));
    printRow([name, seconds(theirTime), seconds(ourTime), (theirTime / ourTime).toFixed(2)]);
  }
}
