import { existsSync, writeSync } from "node:fs";
import { loadV8 } from "../base/libraries";
import { AMPLE_ADDRESSES, addressLimit, largestHeap } from "../base/resources";
import { ThreadRole } from "../base/thread-roles";
import { ENDING_SIGNALS, endBy } from "./signals";

/** Without this flag V8 reserves 10 GiB of addresses for a WebAssembly memory, which `ulimit -v` may forbid. */
const SMALL_RESERVATION = "--disable-wasm-trap-handler";
/** Set in the environment of the process that `restart` starts. */
const RESTARTED = "JSONTOOL_RESTARTED";
const TROUBLE = 2;
const WASM_PAGE = 65536;

/**
 * Loading the program reserves the kernel's memory, so that must fit `ulimit -v` before any of the program runs.
 * `nodeWords` are what Node needs before the user's words to start it again. The executable needs none.
 */
export function guardStart(nodeWords: readonly string[], load: (isThread: boolean) => void): void {
  const words = [...nodeWords, ...process.argv.slice(2)];
  if (process.env[RESTARTED]) endWithParent();
  // A thread has the flags and the limits that its process began with.
  const isThread = Object.values<string>(ThreadRole).includes(process.argv[2]);
  const addresses = process.platform === "linux" && !isThread ? addressLimit() : Infinity;
  try {
    refuseOldNode(process.versions.node);
    if (addresses >= AMPLE_ADDRESSES) load(isThread);
    else if (canRestart()) restart(words);
    else {
      limitHeaps(largestHeap(addresses));
      load(isThread);
    }
  } catch (error) {
    if (isThread) throw error;
    if (error instanceof RangeError && canRestart()) restart(words);
    else cannotStart(error);
  }
}

function canRestart(): boolean {
  const flags = [...process.execArgv, process.env.NODE_OPTIONS].join(" ");
  return !flags.includes(SMALL_RESERVATION);
}

/** Holds for every thread, whatever maximum a memory asks for. */
function limitHeaps(size: number): void {
  loadV8().setFlagsFromString(`--wasm-max-mem-pages=${Math.floor(size / WASM_PAGE)}`);
}

/** Runs the program again in a child, and stands in for it: signals go to the child, and its ending is ours. */
function restart(words: readonly string[]): void {
  const { spawn }: typeof import("node:child_process") = require("node:child_process");
  const env = {
    // glibc would reserve 64 MiB of addresses for each thread that allocates.
    MALLOC_ARENA_MAX: "1",
    ...process.env,
    NODE_OPTIONS: `${process.env.NODE_OPTIONS ?? ""} ${SMALL_RESERVATION}`,
    [RESTARTED]: "1",
  };
  for (const signal of ENDING_SIGNALS) process.on(signal, () => child.kill(signal));
  const child = spawn(process.execPath, words, { env, stdio: [...descriptorsFor(words), "ipc"] });
  child.on("error", cannotStart).on("exit", (status, signal) => {
    process.exitCode = status ?? TROUBLE;
    if (signal && ENDING_SIGNALS.includes(signal)) endBy(signal);
    else if (signal) writeSync(2, `jsontool: the run was ended by ${signal}; it may need a higher ulimit -v\n`);
  });
}

/** The standard three, and those that the command line names, as a shell's `<(…)` does. Node would close some. */
function descriptorsFor(words: readonly string[]): (number | "ignore")[] {
  const paths = words.flatMap((word) => [...word.matchAll(/\/(?:dev|proc\/self)\/fd\/(\d+)/g)]);
  const kept = [0, 1, 2, ...paths.filter(([path]) => existsSync(path)).map(([, fd]) => Number(fd))];
  return Array.from({ length: Math.max(...kept) + 1 }, (_, fd) => (kept.includes(fd) ? fd : "ignore"));
}

/** SIGKILL cannot be passed on, but it closes the channel to the parent. That counts as a hang-up. */
function endWithParent(): void {
  delete process.env[RESTARTED];
  process.on("disconnect", () => {
    if (!process.emit("SIGHUP", "SIGHUP")) endBy("SIGHUP");
  });
  process.channel?.unref();
}

function cannotStart(error: unknown): void {
  writeSync(2, `jsontool: cannot start: ${error instanceof Error ? error.message : error}\n`);
  process.exitCode = TROUBLE;
}

/** These are the versions of `engines` in package.json: those with `zlib.crc32` and `--disable-wasm-trap-handler`. */
export function refuseOldNode(version: string): void {
  const [major, minor] = version.split(".").map(Number);
  if ((major === 20 && minor >= 15) || (major === 22 && minor >= 2) || major > 22) return;
  throw new Error(`this is Node ${version}, and jsontool needs 20.15 or a later 20, or 22.2 or later`);
}
