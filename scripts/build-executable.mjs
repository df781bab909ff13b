// Builds build/jsontool: one executable that holds this Node and the program. Run `npm run build` first.
import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, readFileSync, rmSync } from "node:fs";
import { createRequire } from "node:module";
import { resolve } from "node:path";
import { build } from "esbuild";

const require = createRequire(import.meta.url);
const [bundle, output] = [
  "build/executable.js",
  resolve(process.platform === "win32" ? "build/jsontool.exe" : "build/jsontool"),
];

function fail(text) {
  console.error(`cannot build the executable: ${text}`);
  process.exit(1);
}

// The program is injected into a copy of Node's own file, which must therefore hold all of Node.
const { node_shared, single_executable_application } = process.config.variables;
if (node_shared) fail("this Node is linked to a shared libnode; use one from nodejs.org");
if (!single_executable_application) fail("this Node was built without that feature; use one from nodejs.org");
if (!existsSync("dist/vendor/LICENSES.txt")) fail("run npm run build first");

// An executable has no files beside it, so here the libraries that load on demand go into the one bundle.
await build({
  stdin: {
    contents: 'require("./src/cli/guard-start").guardStart([], () => require("./src/cli/main"));',
    resolveDir: ".",
  },
  outfile: bundle,
  bundle: true,
  minify: true,
  platform: "node",
  target: "node20",
  logLevel: "warning",
  // A worker has no file to load either, so it gets the program's source.
  banner: {
    js: 'function program(require, earlyWorkers = []) { const workerEntry = () => ({ script: "(" + program + ")(require)", isSource: true });',
  },
  footer: {
    js: `}\nprogram(require);\n/*\n${readFileSync("dist/vendor/LICENSES.txt", "utf8").replaceAll("*/", "* /")}*/`,
  },
});

// pkg runs `npx postject` from its temporary folder, which finds our copy only from inside the project.
process.env.TMPDIR = resolve("build/tmp");
mkdirSync(process.env.TMPDIR, { recursive: true });
rmSync(output, { force: true });
const platform = { darwin: "macos", win32: "win" }[process.platform] ?? process.platform;
const targets = [{ nodeRange: `node${process.versions.node.split(".")[0]}`, platform, arch: process.arch, output }];
await require("@yao-pkg/pkg/lib-es5/sea.js").default(bundle, {
  useLocalNode: true,
  seaConfig: { useCodeCache: true, disableExperimentalSEAWarning: true },
  targets,
});

// pkg succeeds even when injection fails, and the result is then plain Node.
const version = execFileSync(output, ["--version"], { encoding: "utf8" }).trim();
if (version !== require("../package.json").version) fail(`${output} is not jsontool: it reports ${version}`);
console.log(`built ${output}`);
