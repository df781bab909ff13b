// Runs a command line inside the test's own process, which is quick enough for property tests.
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Worker } from "node:worker_threads";
import { afterAll, expect } from "vitest";
import { Failure } from "../../src/base/failure";
import { NO_COLOURS } from "../../src/base/palette";
import { splitShellLine } from "../../src/cli/completion/shell-words";
import { LANE_ARGUMENT } from "../../src/cli/host";
import { formatMessage } from "../../src/cli/messages";
import { makePlan } from "../../src/cli/plan";
import { splitClauses } from "../../src/cli/words";
import { run } from "../../src/run/run";
import { ROOT } from "./scratch";

const folder = mkdtempSync(join(tmpdir(), "jsontool-test-"));
afterAll(() => rmSync(folder, { recursive: true }));

/** `input` becomes a file, which messages call by `name`. A command given as one string is split as a shell would. */
export async function jsontool(
  command,
  input,
  { name = "in", tuning = undefined, terminal = undefined, environment = {} } = {},
) {
  const path = join(folder, name);
  writeFileSync(path, input);
  const chunks = [];
  let stderr = "";
  const report = (severity, message) => {
    stderr += formatMessage(severity, message, NO_COLOURS);
  };
  const ignore = () => {};
  const host = {
    stdout: (data) => chunks.push(Buffer.from(data)) > 0,
    environment,
    wantsColour: () => false,
    startWorker: (options) => new Worker(join(ROOT, "dist/jsontool.js"), { ...options, argv: [LANE_ARGUMENT] }),
    progress: ignore,
    clearProgress: ignore,
    onInterrupt: () => ignore,
    terminal,
    report,
    tuning,
  };
  let status = 2;
  try {
    const argv = typeof command === "string" ? splitShellLine(command).words : command;
    status = await run(makePlan(splitClauses([...argv, path])), host);
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
    report("error", error.detail);
  }
  const bytes = Buffer.concat(chunks);
  const shortened = (text) => text.replaceAll(`${folder}/`, "");
  return { stdout: shortened(bytes.toString()), stderr: shortened(stderr), status, bytes };
}

/** The stdout, less its last line break, of a run that must succeed in silence. */
export async function quietly(command, input, options = {}) {
  const { stdout, stderr, status } = await jsontool(command, input, options);
  expect({ stderr, status }).toEqual({ stderr: "", status: 0 });
  return stdout.replace(/\n$/, "");
}
