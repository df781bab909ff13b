import { writeSync } from "node:fs";

/** Without this flag V8 reserves 10 GiB of addresses for a WebAssembly memory, which `ulimit -v` may forbid. */
const SMALL_RESERVATION = "--disable-wasm-trap-handler";

function rerunWithSmallReservation(): void {
  const { spawnSync }: typeof import("node:child_process") = require("node:child_process");
  const env = { ...process.env, NODE_OPTIONS: `${process.env.NODE_OPTIONS ?? ""} ${SMALL_RESERVATION}` };
  const isExecutable = process.argv[1] === process.execPath;
  const { status } = spawnSync(process.execPath, process.argv.slice(isExecutable ? 2 : 1), { env, stdio: "inherit" });
  process.exitCode = status ?? 2;
}

/** Loading the program reserves the kernel's memory, so it can fail before the program's own handlers exist. */
export function guardStart(load: () => void): void {
  try {
    load();
  } catch (error) {
    const canRerun =
      process.allowedNodeEnvironmentFlags.has(SMALL_RESERVATION) &&
      !process.env.NODE_OPTIONS?.includes(SMALL_RESERVATION);
    if (error instanceof RangeError && canRerun) rerunWithSmallReservation();
    else {
      writeSync(2, `jsontool: cannot start: ${error instanceof Error ? error.message : error}\n`);
      process.exitCode = 2;
    }
  }
}
