// Times whole processes, and finds the programs to time.
import { execFileSync, spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";

const PEERS = join(import.meta.dirname, "peers");
const { NODE_EXTRA_CA_CERTS, ...inherited } = process.env;
/** Without NODE_EXTRA_CA_CERTS, which adds tens of milliseconds to each start of Node. */
const env = { ...inherited, PATH: [join(PEERS, "bin"), inherited.PATH].join(delimiter) };

export const JSONTOOL = `${process.execPath} ${join(import.meta.dirname, "../bin/jsontool.js")}`;

function shell(command, stdout, statuses = [0]) {
  const result = spawnSync("bash", ["-o", "pipefail", "-c", command], {
    env,
    stdio: ["ignore", stdout, "pipe"],
    maxBuffer: 2 ** 30,
    encoding: "utf8",
  });
  if (!statuses.includes(result.status))
    throw new Error(`${command}\nended with ${result.status ?? result.signal}:\n${result.stderr}`);
  return result;
}

export function output(command) {
  return shell(command, "pipe").stdout;
}

const isMissing = (program) => !env.PATH.split(delimiter).some((folder) => existsSync(join(folder, program)));

function install(packages) {
  const action = existsSync(join(PEERS, "conda-meta")) ? "install" : "create";
  execFileSync("micromamba", [action, "-y", "-q", "-p", PEERS, "-c", "conda-forge", ...packages], {
    stdio: ["ignore", 2, 2],
  });
}

/** Installs the peers from conda-forge into bench/peers, unless they are on the PATH. */
export function requirePeers() {
  const programs = ["duckdb", "jq", "mlr", "zstd"];
  if (!programs.some(isMissing)) return;
  if (isMissing("micromamba")) throw new Error(`the benchmark needs ${programs.join(", ")} on the PATH, or micromamba`);
  install(["duckdb-cli", "jq", "miller", "zstd"]);
}

/** The folder that has a C++ library's `include` and `lib`. Undefined if it cannot be installed. */
export function requirePeerLibrary(name) {
  if (existsSync(join(PEERS, "include", `${name}.h`))) return PEERS;
  if (isMissing("micromamba")) return undefined;
  install([name]);
  return PEERS;
}

export function median(numbers) {
  return numbers.toSorted((left, right) => left - right)[numbers.length >> 1];
}

/** The median seconds of each command. They take turns, so that a busy moment hits them alike. */
export function timeInTurns(commands, rounds, statuses = []) {
  const times = commands.map(() => []);
  for (let round = 0; round < rounds; round++) {
    for (const [index, command] of commands.entries()) {
      const started = performance.now();
      shell(command, "ignore", [0, ...statuses]);
      times[index].push((performance.now() - started) / 1000);
    }
  }
  return times.map(median);
}

/** The peak resident megabytes of the jsontool process in a command. */
export function peakMemory(command) {
  const probe = `${process.execPath} --require ${join(import.meta.dirname, "report-peak.cjs")}`;
  const { stderr } = shell(command.replace(process.execPath, probe), "ignore", [0, 1]);
  return Number(/^peak (\d+)$/m.exec(stderr)[1]) / 1e6;
}
