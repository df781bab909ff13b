// The process, as a run sees it. Node's stream objects for stdout and stderr are only made for a terminal: they cost
// start-up time, and the program writes to the descriptors itself.

import { fstatSync } from "node:fs";
import { loadTty, loadWorkerThreads } from "../base/libraries";
import { colours, NO_COLOURS } from "../base/palette";
import { writeAll } from "../io/descriptors";
import { descriptorSink } from "../io/output/outlet";
import type { ColourChoice } from "../io/output/sink";
import { Ascii } from "../kernel/ascii";
import type { Host, Terminal } from "../run/host";
import { formatMessage } from "./messages";
import { ProgressBar } from "./progress-bar";
import { holdingSignals, onInterrupt } from "./signals";

export const STDIN_FD = 0;
export const STDOUT_FD = 1;
const STDERR_FD = 2;
/** Tells the program that it has been started as a worker. */
export const LANE_ARGUMENT = "__lane";

/** The build defines it. It names the program's file, or in a single executable gives its source. */
declare function workerEntry(): { readonly script: string; readonly isSource: boolean };

export function isTerminal(fd: number): boolean {
  return fstatSync(fd).isCharacterDevice() && loadTty().isatty(fd);
}

function terminalOf(stream: NodeJS.WriteStream): Terminal {
  return {
    get columns() {
      return stream.columns || 80;
    },
    get rows() {
      return stream.rows || 24;
    },
  };
}

/** --color decides, then FORCE_COLOR, then NO_COLOR. A file gets colour only by --color always. */
function wantsColour(choice: ColourChoice, stream: "terminal" | "pipe" | "file"): boolean {
  const { FORCE_COLOR, NO_COLOR, TERM } = process.env;
  if (choice !== "auto") return choice === "always";
  if (FORCE_COLOR && stream !== "file") return FORCE_COLOR !== "0" && FORCE_COLOR !== "false";
  return stream === "terminal" && !NO_COLOR && TERM !== "dumb";
}

export function writeStderr(text: string): void {
  try {
    writeAll(STDERR_FD, Buffer.from(text));
  } catch {
    // There is nowhere left to say so, and the exit status still tells.
  }
}

export function processHost(colour: ColourChoice): Host {
  const terminal = isTerminal(STDOUT_FD) ? terminalOf(process.stdout) : undefined;
  const isStderrTerminal = isTerminal(STDERR_FD);
  const showsProgress = isStderrTerminal && process.env.TERM !== "dumb";
  const progress = showsProgress ? new ProgressBar(writeStderr, () => terminalOf(process.stderr).columns) : undefined;
  const stdout = descriptorSink(STDOUT_FD, "to stdout");
  let isInMidLine = false;
  return {
    terminal,
    isStderrTerminal,
    stdout(data) {
      if (terminal) progress?.giveWay();
      isInMidLine = terminal !== undefined && data.at(-1) !== Ascii.LineFeed;
      return stdout(data);
    },
    environment: process.env,
    wantsColour: (choice, isStdout) => wantsColour(choice, isStdout ? (terminal ? "terminal" : "pipe") : "file"),
    report(severity, message) {
      progress?.clear();
      if (isInMidLine && isStderrTerminal) writeStderr("\n");
      isInMidLine = false;
      const palette = isStderrTerminal && wantsColour(colour, "terminal") ? colours() : NO_COLOURS;
      writeStderr(formatMessage(severity, message, palette));
    },
    progress: (done, total) => progress?.update(done, total),
    clearProgress: () => progress?.clear(),
    startWorker(options) {
      const { script, isSource } = workerEntry();
      return new (loadWorkerThreads().Worker)(script, { ...options, eval: isSource, argv: [LANE_ARGUMENT] });
    },
    onInterrupt,
    holdingSignals,
    endsWithRun: true,
  };
}
