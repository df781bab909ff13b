// The package's entry. It loads the program with V8's code cache from the build, which saves parsing and compiling it
// on each start.

import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { Script } from "node:vm";
import { startEarlyWorkers } from "./early-worker";
import { guardStart } from "./guard-start";

/** V8 cannot tell the caches of two releases of one Node apart, and may crash on the wrong one. So the name does. */
export const cache = join(__dirname, `program-${process.versions.node}-${process.platform}-${process.arch}.cache`);
/** The build runs this entry, and takes the cache from here. */
export let program: Script | undefined;

guardStart([...process.execArgv, process.argv[1]], (isThread) => {
  const earlyWorkers = isThread ? [] : startEarlyWorkers(__filename, process.argv.slice(2));
  const filename = join(__dirname, "program.js");
  const cachedData = existsSync(cache) ? readFileSync(cache) : undefined;
  // The bundle is ASCII, and one function that takes these three.
  program = new Script(readFileSync(filename, "latin1"), { filename, cachedData });
  program.runInThisContext()(require, __dirname, earlyWorkers);
});
