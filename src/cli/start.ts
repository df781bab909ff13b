// The package's entry. It loads the program with V8's code cache from the build, which saves parsing and compiling it
// on each start. V8 ignores a cache from another release, and then only the saving is lost.

import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { Script } from "node:vm";
import { guardStart } from "./guard-start";

/** The build runs this entry, and takes the cache from here. */
export let program: Script | undefined;

guardStart([...process.execArgv, process.argv[1]], () => {
  const [filename, cache] = ["program.js", "program.cache"].map((name) => join(__dirname, name));
  const cachedData = existsSync(cache) ? readFileSync(cache) : undefined;
  // The bundle is ASCII, and one function that takes `require`.
  program = new Script(readFileSync(filename, "latin1"), { filename, cachedData });
  program.runInThisContext()(require);
});
