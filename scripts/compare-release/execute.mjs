// Runs one program on one case, in a folder of its own.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";

/** A run that hangs is killed, and so differs in its status. */
const TIME_LIMIT = 180_000;
const { NO_COLOR, FORCE_COLOR, NODE_EXTRA_CA_CERTS, NODE_OPTIONS, ...env } = process.env;

export const shellWord = (word) => (/^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`);

/** For bash, which gives a real pipe where Node would give a socket. */
export function commandLine(program, argv, piped) {
  const stdin = piped.length > 0 ? `<(cat ${piped.join(" ")} 2>/dev/null)` : "/dev/null";
  return `${[process.execPath, program, ...argv].map(shellWord).join(" ")} < ${stdin}`;
}

export function layOut(folder, files) {
  mkdirSync(folder, { recursive: true });
  for (const { name, data, path } of files) {
    if (path) symlinkSync(path, join(folder, name));
    else writeFileSync(join(folder, name), data);
  }
}

/** The result's `written` has the contents of each file that is new or changed, and null for one that is gone. */
export async function execute(program, argv, { files, piped }, folder) {
  layOut(folder, files);
  const child = spawn("bash", ["-c", `exec ${commandLine(program, argv, piped)}`], {
    cwd: folder,
    env,
    stdio: ["ignore", "pipe", "pipe"],
    timeout: TIME_LIMIT,
    killSignal: "SIGKILL",
  });
  const [stdout, stderr, [status, signal]] = await Promise.all([
    child.stdout.toArray(),
    child.stderr.toArray(),
    once(child, "close"),
  ]);
  return {
    status: status ?? signal,
    stdout: Buffer.concat(stdout),
    stderr: Buffer.concat(stderr).toString(),
    written: changesIn(folder, files),
  };
}

function changesIn(folder, files) {
  const before = new Map(files.map(({ name, data }) => [name, data]));
  const entries = readdirSync(folder, { withFileTypes: true });
  const written = {};
  for (const { name } of entries.filter((entry) => entry.isFile())) {
    const data = readFileSync(join(folder, name));
    if (!before.get(name)?.equals(data)) written[name] = data;
  }
  for (const name of before.keys()) if (!entries.some((entry) => entry.name === name)) written[name] = null;
  return written;
}
