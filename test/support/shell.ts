// Runs the built program, as users do.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { delimiter, dirname, join } from "node:path";
import { onTestFinished } from "vitest";
import { ROOT } from "./scratch";

const { NO_COLOR, FORCE_COLOR, NODE_EXTRA_CA_CERTS, NODE_OPTIONS, GITHUB_WORKSPACE, ...inherited } = process.env;
const PATH = [join(ROOT, "test/support/bin"), dirname(process.execPath), inherited.PATH].join(delimiter);

/** Starts a bash command with `jsontool` on its PATH. Use `exec jsontool …` to send it signals. */
export function start(command, cwd = join(ROOT, "examples")) {
  const child = spawn("bash", ["-c", command], {
    cwd,
    env: { ...inherited, PATH, PAGER: "cat", TERM: "xterm-256color" },
  });
  const seen = { stdout: "", stderr: "" };
  for (const name of ["stdout", "stderr"]) {
    child[name].setEncoding("utf8").on("data", (text) => {
      seen[name] += text;
      child.emit("output");
    });
  }
  child.stdin.on("error", () => {});
  onTestFinished(() => child.kill("SIGKILL"));
  const ended = once(child, "close").then(([status, signal]) => ({ ...seen, status: status ?? signal }));
  return {
    child,
    ended,
    /** Waits until a stream holds this text. */
    async shows(text, stream = "stdout") {
      while (!seen[stream].includes(text)) {
        const hasEnded = await Promise.race([once(child, "output").then(() => false), ended]);
        if (hasEnded && !seen[stream].includes(text))
          throw new Error(`it ended without ${text}: ${JSON.stringify(seen)}`);
      }
    },
    /** Resolves once the process has taken all but a pipe's worth of the data. */
    send: (data) => new Promise((resolve) => child.stdin.write(data, resolve)),
  };
}

export function shell(command, cwd = undefined) {
  const { child, ended } = start(command, cwd);
  child.stdin.end();
  return ended;
}

/** The same command with a terminal for its three streams. */
export function onTerminal(command, columns = 80) {
  const quoted = `'${`stty cols ${columns} rows 24; ${command}`.replaceAll("'", "'\\''")}'`;
  return process.platform === "darwin"
    ? `exec script -q /dev/null bash -c ${quoted}`
    : `SHELL=bash exec script -qefc ${quoted} /dev/null`;
}
