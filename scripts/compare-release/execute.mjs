// Runs one program on one case, in a folder of its own.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { join, relative } from "node:path";
import { Random } from "./random.mjs";
import { spell } from "./spelling.mjs";

/** A run that hangs is killed, and so differs in its status. */
const TIME_LIMIT = 180_000;
/** What the program says under NODE_DEBUG of the work that its threads did. */
const THREADS_REPORT = /^JSONTOOL \d+: merged (\d+) segments.*\n/gm;
const { NO_COLOR, FORCE_COLOR, NODE_EXTRA_CA_CERTS, NODE_OPTIONS, GITHUB_WORKSPACE, ...inherited } = process.env;

export const shellWord = (word) => (/^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`);

/** For bash, which gives a real pipe where Node would give a socket. */
export function commandLine(program, testCase) {
  const { spelling, piped, environment } = testCase;
  const argv = spell(new Random(spelling), testCase);
  const variables = Object.entries(environment).map(([name, value]) => `${name}=${shellWord(value)}`);
  const stdin = piped.length > 0 ? `<(cat ${piped.join(" ")} 2>/dev/null)` : "/dev/null";
  return `${variables.join(" ")} exec ${[process.execPath, program, ...argv].map(shellWord).join(" ")} < ${stdin}`;
}

export function layOut(folder, files) {
  mkdirSync(folder, { recursive: true });
  for (const { name, data, path } of files) {
    if (path) symlinkSync(path, join(folder, name));
    else writeFileSync(join(folder, name), data);
  }
}

/** The result's `written` has the contents of each file that is new or changed, and null for one that is gone. */
export async function execute(program, testCase, workspace) {
  const folder = mkdtempSync(join(workspace, "run-"));
  layOut(folder, testCase.files);
  const child = spawn("bash", ["-c", commandLine(program, testCase)], {
    cwd: folder,
    env: { ...inherited, NODE_DEBUG: "jsontool" },
    stdio: ["ignore", "pipe", "pipe"],
    timeout: TIME_LIMIT,
    killSignal: "SIGKILL",
  });
  const [stdout, stderr, [status, signal]] = await Promise.all([
    child.stdout.toArray(),
    child.stderr.toArray(),
    once(child, "close"),
  ]);
  const written = changesIn(folder, testCase.files);
  rmSync(folder, { recursive: true });
  const messages = Buffer.concat(stderr).toString().replaceAll(folder, ".");
  return {
    status: status ?? signal,
    stdout: Buffer.concat(stdout),
    stderr: messages.replace(THREADS_REPORT, ""),
    written,
    usedThreads: [...messages.matchAll(THREADS_REPORT)].some(([, segments]) => segments > 0),
  };
}

function changesIn(folder, files) {
  const before = new Map(files.map(({ name, data }) => [name, data]));
  const entries = readdirSync(folder, { withFileTypes: true, recursive: true });
  const written = {};
  for (const entry of entries.filter((each) => each.isFile())) {
    const path = join(entry.parentPath, entry.name);
    const [name, data] = [relative(folder, path), readFileSync(path)];
    if (!before.get(name)?.equals(data)) written[name] = data;
  }
  for (const name of before.keys()) if (!entries.some((entry) => entry.name === name)) written[name] = null;
  return written;
}
