import { createRequire } from "node:module";
import fc from "fast-check";
import { runs } from "./runs";

fc.configureGlobal({ seed: Number(process.env.SEED ?? 20260301), numRuns: runs(150) });

// The build bundles these ES modules, but here the source requires them, which Node allows only from 20.19 and 22.12.
if (!process.features.require_module) {
  const require = createRequire(import.meta.url);
  for (const name of ["chalk", "string-width"]) {
    require.cache[require.resolve(name)] = { exports: await import(name), loaded: true, children: [] };
  }
}
