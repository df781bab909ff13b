// What a run takes beside time on one file: cores, start-up and memory.
import assert from "node:assert/strict";
import { join } from "node:path";
import { buildRelease, COMMIT } from "../scripts/compare-release/release.mjs";
import { JSONTOOL, output, peakMemory, timeInTurns } from "./measure.mjs";
import { megabytes, printHeader, printRow, seconds, verdict } from "./table.mjs";

const ROOT = join(import.meta.dirname, "..");
const LEAST_SPEED_UP = 1.7;
const MOST_START_UP = 1.6;

export function cores(data, rounds) {
  printHeader("Two threads against one, on ten times the file", [
    "Command",
    "-j 1",
    "-j 2",
    "Speed-up",
    "At least",
    "Serial share",
    "Two processes",
  ]);
  for (const command of [
    "omit '**.email'",
    "view -o log",
    "count -i -w req.ua~iphone",
    "stats duration_ms --by service",
  ]) {
    const on = (threads, file) => `${JSONTOOL} ${command} -j ${threads} ${file}`;
    assert.equal(output(`${on(2, data.lines)} | cksum`), output(`${on(1, data.lines)} | cksum`));
    const alone = on(1, data.tenfold);
    // Two runs side by side share nothing but the machine, so their speed-up is the most that it allows.
    const [one, two, both] = timeInTurns([alone, on(2, data.tenfold), `${alone} & ${alone} && wait $!`], rounds);
    // Amdahl's law, solved for the share that does not divide. It also takes in what the cores cost each other.
    const serialShare = `${Math.round(100 * ((2 * two) / one - 1))}%`;
    const speedUp = one / two;
    printRow([
      `\`${command}\``,
      seconds(one),
      seconds(two),
      speedUp.toFixed(2),
      verdict(LEAST_SPEED_UP, speedUp >= LEAST_SPEED_UP),
      serialShare,
      ((2 * one) / both).toFixed(2),
    ]);
  }
}

export function startUp(_data, rounds) {
  const verdictOf = (program) => `${program} every -p name ${join(ROOT, "examples/users.json")}`;
  const commands = [
    verdictOf(JSONTOOL),
    verdictOf(`${process.execPath} ${buildRelease(ROOT)}`),
    `${process.execPath} -e 0`,
  ];
  const [ours, release, bare] = timeInTurns(commands, rounds * 20).map((time) => time * 1000);
  printHeader("Start-up", ["jsontool", `At ${COMMIT}`, "node -e 0", "Multiple of Node", "At most"]);
  const times = [ours, release, bare].map((time) => `${time.toFixed(0)} ms`);
  printRow([...times, (ours / bare).toFixed(2), verdict(MOST_START_UP, ours / bare <= MOST_START_UP)]);
}

export function memory(data) {
  printHeader("Peak memory", ["Command", "The file", "Ten times the file", "Ten times, piped"]);
  const streaming = ["countBy level -j 1", "countBy level", "omit user,trace", "view -o log"];
  for (const command of [...streaming, "sortBy duration_ms --memory 64M"]) {
    const ours = `${JSONTOOL} ${command}`;
    const variants = [`${ours} ${data.lines}`, `${ours} ${data.tenfold}`, `cat ${data.tenfold} | ${ours}`];
    printRow([`\`${command}\``, ...variants.map((variant) => megabytes(peakMemory(variant)))]);
  }
  const [one, each] = ["active", "id"].map((key) =>
    peakMemory(`${JSONTOOL} stats duration_ms --by ${key} ${data.lines}`),
  );
  printRow(["`stats --by`, for each group", `${Math.round(((each - one) * 1e6) / data.count)} bytes`, "", ""]);
}
