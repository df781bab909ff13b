// Builds the released program from git, once.
import { execFileSync, spawnSync } from "node:child_process";
import { existsSync, mkdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";

export const COMMIT = "ffb537a";
const SOURCES = ["bin", "src", "scripts", "package.json", "package-lock.json", "tsconfig.json", ".npmrc"];

const readJson = (...path) => JSON.parse(readFileSync(join(...path), "utf8"));

/** Returns the path of its program. */
export function buildRelease(root) {
  const folder = join(root, "build", `release-${COMMIT}`);
  const marker = join(folder, "built");
  if (!existsSync(marker)) {
    unpack(root, folder);
    install(root, folder);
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

/** The release shares the project's packages as long as they have the versions that it was released with. */
function install(root, folder) {
  const [ours, released] = [root, folder].map((project) => readJson(project, "package-lock.json").packages);
  if (Object.entries(released).every(([path, { version }]) => path === "" || ours[path]?.version === version)) {
    symlinkSync(join(root, "node_modules"), join(folder, "node_modules"));
  } else {
    const options = ["--include=dev", "--ignore-scripts", "--no-audit", "--no-fund"];
    execFileSync("npm", ["ci", ...options], { cwd: folder, stdio: "inherit" });
  }
}
