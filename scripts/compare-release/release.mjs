// Builds the released program from git, once.
import { execFileSync, spawnSync } from "node:child_process";
import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";

export const COMMIT = "772714b";
const SOURCES = ["bin", "src", "scripts", "package.json", "package-lock.json", "tsconfig.json", ".npmrc"];
const BUILD_TOOLS = ["assemblyscript", "esbuild"];
const LIBRARIES = ["ajv", "ajv-formats", "chalk", "commander", "fzstd", "re2js", "string-width", "yaml"];

const readJson = (...path) => JSON.parse(readFileSync(join(...path), "utf8"));

/** Returns the path of its program. */
export function buildRelease(root) {
  const folder = join(root, "build", `release-${COMMIT}`);
  const marker = join(folder, "built");
  if (!existsSync(marker)) {
    unpack(root, folder);
    installMissing(root, folder);
    execFileSync(process.execPath, ["scripts/build.mjs"], { cwd: folder, stdio: "inherit" });
    writeFileSync(marker, "");
  }
  return join(folder, "bin/jsontool.js");
}

function unpack(root, folder) {
  if (spawnSync("git", ["cat-file", "-e", `${COMMIT}^{commit}`], { cwd: root }).status !== 0) {
    throw new Error(`the released commit ${COMMIT} is not in this clone; if it is shallow, run: git fetch --unshallow`);
  }
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder, { recursive: true });
  const archive = execFileSync("git", ["archive", COMMIT, ...SOURCES], { cwd: root, maxBuffer: Infinity });
  execFileSync("tar", ["-x"], { cwd: folder, input: archive });
}

/** The folder lies inside the project, so it finds the packages that the project has at the released version. */
function installMissing(root, folder) {
  const { packages } = readJson(folder, "package-lock.json");
  const missing = [...BUILD_TOOLS, ...LIBRARIES].filter((name) => {
    const ours = join(root, "node_modules", name, "package.json");
    return !existsSync(ours) || readJson(ours).version !== packages[`node_modules/${name}`].version;
  });
  if (missing.length === 0) return;

  // npm installs only what the manifest still names, at the lockfile's versions.
  const manifest = readJson(folder, "package.json");
  manifest.devDependencies = Object.fromEntries(missing.map((name) => [name, manifest.devDependencies[name]]));
  writeFileSync(join(folder, "package.json"), JSON.stringify(manifest));
  const options = ["--prefix", folder, "--include=dev", "--ignore-scripts", "--no-audit", "--no-fund"];
  execFileSync("npm", ["install", ...options], { cwd: folder, stdio: "inherit" });
}
