// Loaded before jsontool, to tell the benchmark how much memory the process took.
const { readFileSync, writeSync } = require("node:fs");

/** On Linux, maxRSS is inherited across exec, and would be the benchmark's own if that is higher. */
function peakKibibytes() {
  if (process.platform !== "linux") return process.resourceUsage().maxRSS;
  return Number(/VmHWM:\s*(\d+)/.exec(readFileSync("/proc/self/status", "utf8"))[1]);
}

if (require("node:worker_threads").isMainThread)
  process.on("exit", () => writeSync(2, `peak ${peakKibibytes() * 1024}\n`));
