// Builds the project after `npm ci`, and when it is installed from a git URL.
import { execSync } from "node:child_process";
import { existsSync } from "node:fs";

// A global install from git runs this without the build tools, and with settings that would send them elsewhere.
if (!existsSync("node_modules/assemblyscript")) {
  const env = Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !/^npm_config_(global|prefix|location)$/i.test(name)),
  );
  execSync("npm ci --include=dev --ignore-scripts --no-audit --no-fund", { env, stdio: ["ignore", 2, 2] });
}
await import("./build.mjs");
