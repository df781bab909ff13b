// The process, as a run sees it. Node's stream objects for stdout and stderr are only made for a terminal: they cost
// start-up time, and the program writes to the descriptors itself.

import { fstatSync } from "node:fs";
import type { Worker } from "node:worker_threads";
import { allHints, type Excerpt, type Message } from "../base/failure";
import { loadTty, loadWorkerThreads } from "../base/libraries";
import { colours, displayWidth, NO_COLOURS, type Palette } from "../base/terminal";
import { WORKER_OPTIONS } from "../base/thread-roles";
import { MIB } from "../base/units";
import { escapeControls } from "../base/wording";
import { writeAll } from "../io/descriptors";
import { statsOf } from "../io/input/sources/local";
import { descriptorSink } from "../io/output/outlet";
import type { ColourChoice } from "../io/output/writer";
import { Ascii } from "../kernel/ascii";
import type { Host, Severity, Terminal } from "../run/host";
import { holdingSignals, onInterrupt } from "./signals";

export const STDIN_FD = 0;
export const STDOUT_FD = 1;
const STDERR_FD = 2;

/** The build defines it. It names the program's file, or in a single executable gives its source. */
declare function workerEntry(): { readonly script: string; readonly isSource: boolean };
/** Those that the entry has started, and that no run has taken yet. */
declare const earlyWorkers: Worker[];

/** Loading `tty` takes milliseconds, which output to /dev/null should not cost. */
export function isTerminal(fd: number): boolean {
  const stats = fstatSync(fd);
  return stats.isCharacterDevice() && stats.rdev !== statsOf("/dev/null")?.rdev && loadTty().isatty(fd);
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

export function startWorker(): Worker {
  const early = earlyWorkers.pop();
  early?.ref();
  const { script, isSource } = workerEntry();
  return early ?? new (loadWorkerThreads().Worker)(script, { ...WORKER_OPTIONS, eval: isSource });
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
    startWorker,
    onInterrupt,
    holdingSignals,
    endsWithRun: true,
  };
}

/** The lines for stderr. Any part may hold users' text, so all are escaped. */
export function formatMessage(severity: Severity, { place, text, excerpt, hint }: Message, palette: Palette): string {
  const paint = { error: palette.bad, warning: palette.doubtful, note: palette.faint }[severity];
  const heading = [paint("jsontool:")];
  if (severity === "warning") heading.push(paint("warning:"));
  if (place !== undefined) heading.push(palette.strong(`${escapeControls(place)}:`));
  const lines = [`${heading.join(" ")} ${escapeControls(text)}`];
  if (excerpt) lines.push(...formatExcerpt(excerpt, palette));
  for (const each of allHints(hint)) lines.push(`  ${palette.number("hint:")} ${escapeControls(each)}`);
  return `${lines.join("\n")}\n`;
}

function formatExcerpt({ line, before, after }: Excerpt, palette: Palette): string[] {
  const printable = (text: string) =>
    escapeControls(text.replaceAll("\t", " ").replaceAll("\ufeff", "").toWellFormed());
  const number = String(line ?? "");
  return [
    `  ${palette.faint(`${number} |`)} ${printable(before)}${printable(after)}`,
    `  ${palette.faint(`${" ".repeat(number.length)} |`)} ${" ".repeat(displayWidth(printable(before)))}${palette.bad("^")}`,
  ];
}

const QUIET_PERIOD = 1000;
const REDRAW_INTERVAL = 100;
const WIDEST_BAR = 30;

function megabytes(size: number): string {
  return size >= 1024 * MIB
    ? `${(size / 1024 / MIB).toFixed(1)} GiB`
    : `${(size / MIB).toFixed(size < 10 * MIB ? 1 : 0)} MiB`;
}

function progressLine(done: number, total: number | undefined, seconds: number, columns: number): string {
  const speed = `${megabytes(done / seconds)}/s`;
  if (total === undefined) return `${megabytes(done)} read, ${speed}`.slice(0, columns - 1);
  const fraction = Math.min(1, done / total);
  const progress = ` ${Math.floor(fraction * 100)}% of ${megabytes(total)}, ${speed}`;
  const width = Math.max(0, Math.min(WIDEST_BAR, columns - 1 - progress.length));
  return ("█".repeat(Math.round(fraction * width)).padEnd(width, "░") + progress).slice(0, columns - 1);
}

/** One line on a terminal that shows how far reading has come, once that has taken a second. */
class ProgressBar {
  private readonly started = Date.now();
  private quietUntil = this.started + QUIET_PERIOD;
  private isShown = false;

  constructor(
    private readonly write: (text: string) => void,
    private readonly columns: () => number,
  ) {}

  update(done: number, total: () => number | undefined): void {
    const now = Date.now();
    if (now < this.quietUntil) return;
    this.quietUntil = now + REDRAW_INTERVAL;
    this.write(`\r${progressLine(done, total(), (now - this.started) / 1000, this.columns())}\x1b[K`);
    this.isShown = true;
  }

  clear(): void {
    if (this.isShown) this.write("\r\x1b[K");
    this.isShown = false;
  }

  /** Results on the same screen show the progress themselves, and may stand in mid-line. */
  giveWay(): void {
    this.clear();
    this.quietUntil = Infinity;
  }
}
