// Runs a command line inside the test's own process, which is quick enough for property tests.
import { AsyncResource } from "node:async_hooks";
import { EventEmitter } from "node:events";
import { mkdtempSync, writeFileSync } from "node:fs";

import { join } from "node:path";
import { Worker } from "node:worker_threads";
import { expect, inject } from "vitest";
import { Failure } from "../../src/base/failure";
import { NO_COLOURS } from "../../src/base/terminal";
import { WORKER_OPTIONS } from "../../src/base/thread-roles";
import { splitShellLine } from "../../src/cli/completion/candidates";
import { formatMessage } from "../../src/cli/host";
import { splitClauses } from "../../src/cli/words";
import { inArena } from "../../src/kernel/heap";
import { makePlan } from "../../src/planning/make-plan";
import { run } from "../../src/run/run";
import { runJob } from "../../src/run/threads/worker";
import { ROOT } from "./scratch";

// The test files of one process share this module, and so this folder.
const folder = mkdtempSync(join(inject("temporaryFolder"), "in-process-"));

/** Runs a worker on this thread, behind a real message channel. It starts much sooner than a worker does. */
export function startOnThisThread() {
  const worker = Object.assign(new EventEmitter(), { terminate: async () => {}, postMessage });
  function postMessage({ port, ...job }) {
    // A worker may still be at work when its run has ended, so its memory is its own, and is never released.
    const serve = () => {
      const on = (event, listener) => port.on(event, AsyncResource.bind(listener));
      const ownPort = { on: AsyncResource.bind(on), postMessage: port.postMessage.bind(port) };
      runJob({ ...structuredClone(job), port: ownPort }).catch(() => worker.emit("exit"));
      return new Promise(() => {});
    };
    inArena(serve).catch(() => {});
  }
  return worker;
}

export const startRealWorker = (options) =>
  new Worker(join(ROOT, "dist/jsontool.js"), { ...WORKER_OPTIONS, ...options });

/**
 * `input` becomes a file, which messages call by `name`; a list of inputs becomes numbered files. A command given as
 * one string is split as a shell would.
 */
export async function jsontool(command, input, options = {}) {
  const {
    name = "in",
    directory = folder,
    tuning,
    terminal,
    environment = {},
    startWorker = tuning ? startOnThisThread : startRealWorker,
  } = options;
  const files = Array.isArray(input) ? input.map((text, index) => [`${index}-${name}`, text]) : [[name, input]];
  const paths = files.map(([file, text]) => {
    writeFileSync(join(directory, file), text);
    return join(directory, file);
  });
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
    startWorker,
    progress: ignore,
    clearProgress: ignore,
    holdingSignals: (work) => work(async () => {}),
    onInterrupt: () => ignore,
    terminal,
    report,
    tuning,
  };
  let status = 2;
  try {
    const argv = typeof command === "string" ? splitShellLine(command).words : command;
    status = await run(makePlan(splitClauses([...argv, ...paths])), host);
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
    report("error", error.detail);
  }
  const bytes = Buffer.concat(chunks);
  const shortened = (text) => text.replaceAll(`${folder}/`, "");
  return { stdout: shortened(bytes.toString()), stderr: shortened(stderr), status, bytes };
}

/** The lines that --partial writes for some inputs, one after the other. */
export async function partialResults(command, inputs) {
  let all = "";
  for (const input of inputs) all += (await jsontool(`${command} --partial`, input)).bytes;
  return all;
}

/** The stdout, less its last line break, of a run that must succeed in silence. */
export async function quietly(command, input, options = {}) {
  const { stdout, stderr, status } = await jsontool(command, input, options);
  expect({ stderr, status }).toEqual({ stderr: "", status: 0 });
  return stdout.replace(/\n$/, "");
}
