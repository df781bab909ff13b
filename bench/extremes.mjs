// Inputs of unusual shape or size. Their files are large, so each is removed when it has been measured.
import assert from "node:assert/strict";
import { closeSync, mkdirSync, openSync, rmSync, writeSync } from "node:fs";
import { join } from "node:path";
import { JSONTOOL, output, peakMemory, timeInTurns } from "./measure.mjs";
import { megabytes, printHeader, printRow, seconds } from "./table.mjs";

const BATCH = 1000;

function withFile(folder, { opening = "", part, count, closing = "" }, use) {
  mkdirSync(folder, { recursive: true });
  const path = join(folder, "extreme.log");
  const fd = openSync(path, "w");
  try {
    writeSync(fd, opening);
    for (let first = 0; first < count; first += BATCH) {
      writeSync(
        fd,
        Array.from({ length: Math.min(BATCH, count - first) }, (_, offset) => part(first + offset)).join(""),
      );
    }
    writeSync(fd, closing);
    return use(path);
  } finally {
    closeSync(fd);
    rmSync(path);
  }
}

function measure(command, rounds) {
  return [seconds(timeInTurns([command], rounds)[0]), megabytes(peakMemory(command))];
}

const NESTED = `${'{"a":'.repeat(1000)}{"b":1}${"}".repeat(1000)}\n`;

const SHAPES = {
  "one long line, 20 MB": {
    opening: '{"b":1,"a":"',
    part: () => "x".repeat(1000),
    count: 20_000,
    closing: '"}\n',
    command: "omit b",
  },
  "1,000 levels, 6 MB": { part: () => NESTED, count: 1000, command: "omit '**.b'" },
  "one wide record, 4 MB": {
    opening: "{",
    part: (index) => `"k${index}":1,`,
    count: 300_000,
    closing: '"b":1}\n',
    command: "omit 'b*'",
  },
  "bad lines, 10 MB": {
    part: (index) => `line ${index} is not JSON\n`,
    count: 400_000,
    closing: "{}\n",
    command: "count --lenient",
  },
};

export function growth(folder) {
  printHeader("Growth", ["Input", "Command", "Time", "Peak memory", "Time at ten times", "Peak memory"]);
  for (const [name, shape] of Object.entries(SHAPES)) {
    const at = (factor) =>
      withFile(folder, { ...shape, count: shape.count * factor }, (path) =>
        measure(`${JSONTOOL} ${shape.command} ${path}`, 3),
      );
    printRow([name, `\`${shape.command}\``, ...at(1), ...at(10)]);
  }
}

export function scale(folder) {
  printHeader("Scale", ["Input", "Command", "Time", "Peak memory"]);
  const keys = 20_000_000;
  withFile(folder, { part: (index) => `{"id":"key-${index}"}\n`, count: keys }, (path) => {
    for (const command of ["countBy id", "uniqBy id"]) {
      assert.equal(Number(output(`${JSONTOOL} ${command} then count ${path}`)), keys);
      printRow(["20,000,000 distinct keys", `\`${command}\``, ...measure(`${JSONTOOL} ${command} ${path}`, 1)]);
    }
  });

  const [lines, line] = [11_000_000, `{"a":1,"pad":"${"x".repeat(400)}"}\n`];
  withFile(folder, { part: () => line, count: lines, closing: '{"a":oops}\n' }, (path) => {
    const command = `${JSONTOOL} count --lenient ${path}`;
    assert.match(output(`${command} 2>&1`), new RegExp(`^${lines}\n.*:${lines + 1}:6$`, "m"));
    printRow(["4.6 GB, with a fault on its last line", "`count --lenient`", ...measure(command, 1)]);
  });
}
