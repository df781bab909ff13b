// Sends output that is longer than the terminal to a pager.

import { delimiter, join } from "node:path";
import { Failure } from "../base/failure";
import { loadChildProcess } from "../base/libraries";
import { displayWidth, withoutColourCodes } from "../base/terminal";
import { statsOf } from "../io/input/sources/local";
import type { Sink } from "../io/output/outlet";
import { descriptorSink } from "../io/output/outlet";
import type { Host, Terminal } from "../run/host";

/** In milliseconds. Output that has not filled the screen by then is shown, and a pipe that has not is slow. */
const PATIENCE = 500;

const DEFAULT_PAGER = "less -FRX";

/** Undefined if there is to be none. */
export function pagerCommand({ PAGER, PATH = "", TERM }: NodeJS.ProcessEnv): string | undefined {
  if (TERM === "dumb") return undefined;
  if (PAGER !== undefined) return PAGER.trim() === "" || PAGER === "cat" ? undefined : PAGER;
  return PATH.split(delimiter).some((folder) => statsOf(join(folder, "less"))?.isFile()) ? DEFAULT_PAGER : undefined;
}

export class Pager {
  private readonly started = Date.now();
  private held: Buffer[] = [];
  private rows = 0;
  private timer: NodeJS.Timeout | undefined;
  private running:
    | { readonly sink: Sink; readonly close: () => void; readonly ended: Promise<number | null> }
    | undefined;
  /** They would be drawn over, so they wait until the pager has ended. */
  private readonly messages: Parameters<Host["report"]>[] = [];

  constructor(
    private readonly command: string,
    private readonly inner: Host,
    private readonly terminal: Terminal,
    private readonly readsPipe: boolean,
    /** Is called if the pager ends while the run goes on. */
    private readonly onQuit: () => void,
  ) {}

  get host(): Host {
    const { inner } = this;
    return {
      ...inner,
      results: this.write,
      report: (...message) => {
        this.release();
        if (this.running) this.messages.push(message);
        else inner.report(...message);
      },
      progress: (done, total) => this.running || inner.progress(done, total),
    };
  }

  /** Waits until the user has left the pager. */
  async end(): Promise<void> {
    const { running } = this;
    this.release();
    this.running = undefined;
    running?.close();
    const status = await running?.ended;
    for (const message of this.messages.splice(0)) this.inner.report(...message);
    if (status === 126 || status === 127)
      throw new Failure(`cannot run the pager ${this.command}`, { hint: "set PAGER, or add --no-pager" });
  }

  private readonly write: Sink = (data) => {
    if (this.running) return this.running.sink(data);
    if (this.readsPipe && Date.now() - this.started > PATIENCE) {
      this.release();
      return this.inner.stdout(data);
    }
    this.held.push(Buffer.from(data));
    this.timer ??= setTimeout(() => this.release(), PATIENCE).unref();
    const { columns, rows } = this.terminal;
    const lines = withoutColourCodes(data.toString()).split("\n", rows + 1);
    for (const line of lines.slice(0, -1)) this.rows += Math.max(1, Math.ceil(displayWidth(line) / columns));
    this.rows += Math.floor(displayWidth(lines[lines.length - 1]) / columns);
    return this.rows < rows || this.start()(this.take());
  };

  private take(): Buffer {
    const all = Buffer.concat(this.held);
    clearTimeout(this.timer);
    [this.held, this.rows, this.timer] = [[], 0, undefined];
    return all;
  }

  private release(): void {
    if (this.held.length > 0) this.inner.stdout(this.take());
  }

  private start(): Sink {
    this.inner.clearProgress();
    const child = loadChildProcess().spawn(this.command, {
      shell: true,
      stdio: ["pipe", "inherit", "inherit"],
      env: { LESS: "FRX", ...process.env },
    });
    // Ctrl-C is for the pager, which must get to put the terminal back.
    process.on("SIGINT", () => {});
    const ended = new Promise<number | null>((resolve) =>
      child.once("exit", resolve).once("error", () => resolve(127)),
    );
    void ended.then(() => this.running && this.onQuit());
    // Writes must block for back-pressure, and Node gives the descriptor of a pipe only on its handle.
    const { fd } = (child.stdin as unknown as { _handle: { fd: number } })._handle;
    const toPager = descriptorSink(fd, "to the pager");
    const sink: Sink = (data) => !child.stdin.destroyed && toPager(data);
    this.running = { sink, close: () => child.stdin.destroy(), ended };
    return sink;
  }
}
