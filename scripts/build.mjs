// Builds dist/: the program, its kernel, the libraries that load on demand, our own library, the man page.
import { execFileSync } from "node:child_process";
import { mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { build } from "esbuild";
import { buildKernel } from "./build-kernel.mjs";
import { listBundled } from "./list-bundled.mjs";
import { zstdBinary } from "./zstd-binary.mjs";

const TYPICAL_COMMANDS = [
  "filter -w level=error -p ms then countBy service",
  "every -p ms -w ms>0 FILE",
  "aggregate n=count(),s=sum(ms*2),m=max(ms) --by service then sortBy s then take 3 then pick n FILE",
  'countBy service,toNumber(formatTime(time,"%H")) -w level=error -w ms>0 -j 2 LARGE',
  "aggregate m=min(ms),a=mean(ms),u=countDistinct(level) --by time --bucket 1m -j 2 LARGE",
];

const NODE = { bundle: true, platform: "node", format: "cjs", target: "node20", logLevel: "warning" };

/** A package that the source loads with `require` goes into a file of its own, which start-up does not parse. */
const lazyImports = readdirSync("src", { recursive: true })
  .filter((file) => file.endsWith(".ts"))
  .flatMap((file) => [...readFileSync(join("src", file), "utf8").matchAll(/require\("((?!node:).+?)"\)/g)])
  .map(([, name]) => name);
/** The entry points of one family of packages share most of their code, and must share one copy of it. */
const vendorFileOf = (name) => (name.startsWith("ajv") ? "ajv" : name.replace(/^@/, "").split("/")[0]);

const lazyLibraries = {
  name: "lazy-libraries",
  setup(bundler) {
    bundler.onResolve({ filter: /^[a-z@]/ }, ({ path }) =>
      lazyImports.includes(path) ? { path, namespace: "lazy" } : undefined,
    );
    bundler.onResolve({ filter: /^\.\/vendor\//, namespace: "lazy" }, ({ path }) => ({ path, external: true }));
    bundler.onLoad({ filter: /./, namespace: "lazy" }, ({ path }) => ({
      contents: `module.exports = require("./vendor/${vendorFileOf(path)}.js")[${JSON.stringify(path)}]();`,
    }));
  },
};

/** commander loads child_process for subcommands that are programs. We have none, and it would slow each start. */
const withoutSubprocesses = {
  name: "without-subprocesses",
  setup(bundler) {
    bundler.onResolve({ filter: /^node:child_process$/ }, ({ path, importer }) =>
      importer.includes("commander") ? { path, namespace: "nothing" } : undefined,
    );
    bundler.onLoad({ filter: /./, namespace: "nothing" }, () => ({ contents: "" }));
  },
};

/** The tests and the executable have these inside. The program reads them from files, which starts sooner. */
async function buildEmbedded() {
  const [kernel, zstd] = [await buildKernel(), zstdBinary()];
  writeFileSync("dist/kernel.wasm", kernel);
  writeFileSync("dist/vendor/zstd.wasm", zstd);
  writeFileSync(
    "build/embedded.mjs",
    `export const kernelBinary = Buffer.from("${kernel.toString("base64")}", "base64");\n` +
      `export const zstdBinary = () => Buffer.from("${zstd.toString("base64")}", "base64");\n`,
  );
}

const binariesFromFiles = {
  name: "binaries-from-files",
  setup(bundler) {
    const contents = `import { readFileSync } from "node:fs";
      export const kernelBinary = readFileSync(folder + "/kernel.wasm");
      export const zstdBinary = () => readFileSync(folder + "/vendor/zstd.wasm");`;
    bundler.onResolve({ filter: /^#embedded$/ }, ({ path }) => ({ path, namespace: "binaries" }));
    bundler.onLoad({ filter: /./, namespace: "binaries" }, () => ({ contents }));
  },
};

/** Returns the folders of the packages that went in. */
async function buildProgram() {
  // A Node that is too old must get as far as being told so.
  await build({
    ...NODE,
    target: "node12",
    minify: true,
    entryPoints: ["src/cli/start.ts"],
    outfile: "dist/jsontool.js",
  });
  const { metafile } = await build({
    ...NODE,
    metafile: true,
    entryPoints: ["src/cli/main.ts"],
    outfile: "dist/program.js",
    plugins: [lazyLibraries, withoutSubprocesses, binariesFromFiles],
    minifySyntax: true,
    minifyWhitespace: true,
    // Names make the cache larger and slower to load, but a profile needs them.
    minifyIdentifiers: !process.env.KEEP_NAMES,
    banner: {
      js: '(function (require, folder, earlyWorkers) { const workerEntry = () => ({ script: require.resolve("./jsontool.js"), isSource: false });',
    },
    footer: { js: "})" },
  });
  // esbuild escapes what is not ASCII everywhere but in regular expressions, where the same escapes work.
  const source = readFileSync("dist/program.js", "utf8");
  writeFileSync(
    "dist/program.js",
    source.replace(/[^\0-~]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`),
  );

  fillCodeCache();
  return packagesIn(metafile);
}

/** The cache holds the functions that have run. Each of these commands starts from it, and adds its own. */
function fillCodeCache() {
  const takeCache = `const start = require("./dist/jsontool.js");
    process.on("exit", () => fs.writeFileSync(start.cache, start.program.createCachedData()));`;
  const record = '{"time":"2026-03-01T00:00:00Z","level":"error","ms":1,"service":"a"}\n';
  const [small, large] = ["build/sample.ndjson", "build/large-sample.ndjson"];
  writeFileSync(small, record.repeat(2));
  // Enough for workers to take part.
  writeFileSync(large, record.repeat(1_000_000));
  for (const command of TYPICAL_COMMANDS) {
    const words = command.replace("FILE", small).replace("LARGE", large).split(" ");
    execFileSync(process.execPath, ["-e", takeCache, "--", "jsontool", ...words], {
      input: readFileSync(small),
    });
  }
  rmSync(large);
}

function packagesIn({ inputs }) {
  return Object.keys(inputs).flatMap((input) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(input)?.[0] ?? []);
}

/** Returns the folders of the packages that went in. */
async function buildVendorFile(file) {
  const loaders = lazyImports
    .filter((name) => vendorFileOf(name) === file)
    .map((name) => `"${name}": () => require("${name}")`);
  const stdin = { contents: `module.exports = { ${loaders.join(", ")} };`, resolveDir: "." };
  // Under Node, yaml prints its tokens to stdout if LOG_STREAM or LOG_TOKENS is set, and looks them up for each token.
  const alias = { yaml: "./node_modules/yaml/browser/index.js" };
  const { metafile } = await build({
    ...NODE,
    stdin,
    alias,
    minify: true,
    metafile: true,
    outfile: `dist/vendor/${file}.js`,
  });
  return packagesIn(metafile);
}

/** One CommonJS file serves `import` too, so a program has one JsonToolError however its parts load the package. */
async function buildLibrary() {
  await build({ ...NODE, entryPoints: ["src/library/index.ts"], outfile: "dist/library.js" });
  execFileSync(process.execPath, ["node_modules/typescript/bin/tsc", "-p", "tsconfig.declarations.json"], {
    stdio: "inherit",
  });
  mkdirSync("dist/types");
  for (const name of ["index", "query", "options", "error"]) {
    const declarations = readFileSync(`build/declarations/library/${name}.d.ts`, "utf8");
    // A program without Node's types must compile too.
    writeFileSync(`dist/types/${name}.d.ts`, declarations.replace(/^import .*"node:/gm, "// @ts-ignore\n$&"));
  }
}

async function buildManPage() {
  await build({
    ...NODE,
    entryPoints: ["src/cli/help/man-page.ts"],
    packages: "external",
    alias: { "#embedded": "./build/embedded.mjs" },
    outfile: "build/man-page.js",
  });
  const require = createRequire(import.meta.url);
  writeFileSync("dist/jsontool.1", require("../build/man-page.js").manPage(require("../package.json").version));
}

rmSync("dist", { recursive: true, force: true });
for (const folder of ["build", "dist/vendor"]) mkdirSync(folder, { recursive: true });
await buildEmbedded();
const inProgram = await buildProgram();
const inVendorFiles = await Promise.all([...new Set(lazyImports.map(vendorFileOf))].map(buildVendorFile));
listBundled([...inProgram, ...inVendorFiles.flat(), "node_modules/compress-utils"]);
await buildLibrary();
await buildManPage();
