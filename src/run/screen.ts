import { Failure, type Message, type Reporter } from "../base/failure";
import { totalSize } from "../io/input/sources/local";
import { Outlet, type Sink } from "../io/output/outlet";
import type { Host, Severity, Terminal } from "./host";
import { natureOf, type Plan } from "./plan";

/** The stdout and stderr of a run, which must take turns with a live view and a progress bar. */
export class Screen implements Reporter {
  readonly stdout: Outlet;
  readonly warnings: Message[] = [];
  hasErrors = false;
  private totalBytes: number | undefined;
  private live: LiveView | undefined;
  /** The notes that have been given. Each is given once a run. */
  private readonly advice = new Set<string>();
  /** Takes the place of stdout while a live frame is made. */
  private frame: Buffer[] | undefined;

  constructor(
    private readonly plan: Plan,
    private readonly host: Host,
  ) {
    this.stdout = new Outlet((data) =>
      this.frame ? this.frame.push(Buffer.from(data)) > 0 : (host.results ?? host.stdout)(data),
    );
  }

  get isLive(): boolean {
    return this.live !== undefined;
  }

  /** Nobody reads the result any more, and it is not a verdict, whose status still counts. */
  get isAbandoned(): boolean {
    return this.stdout.isClosed && !natureOf(this.plan).isVerdict;
  }

  note(message: Message): void {
    this.tell("note", message);
  }

  advise(message: Message): void {
    if (!this.plan.showsNotes || this.advice.has(message.text)) return;
    if (!this.frame) this.advice.add(message.text);
    this.tell("note", message);
  }

  warn(message: Message): void {
    if (this.plan.input.strict) throw Failure.from({ ...message, text: `${message.text} (an error under --strict)` });
    this.warnings.push(message);
    this.tell("warning", message);
  }

  error(message: Message): void {
    this.hasErrors = true;
    this.tell("error", message);
  }

  /** Shows what `draw` writes to stdout, and again whenever `version` has changed. */
  goLive(terminal: Terminal, version: () => number, draw: () => void): void {
    let versionShown = -1;
    this.live = new LiveView(this.host.stdout, terminal, () => {
      if (version() === versionShown) return undefined;
      versionShown = version();
      const frame: Buffer[] = [];
      this.frame = frame;
      draw();
      this.frame = undefined;
      return Buffer.concat(frame).toString();
    });
  }

  showProgress(bytesRead: number): void {
    if (this.plan.input.follow || this.isLive) return;
    this.host.progress(bytesRead, () => {
      this.totalBytes ??= totalSize(this.plan.input.sources) ?? 0;
      return this.totalBytes || undefined;
    });
  }

  /** Takes away all that was only there while the input was being read. */
  settle(): void {
    this.live?.stop();
    this.live = undefined;
    this.host.clearProgress();
  }

  private tell(severity: Severity, message: Message): void {
    if (this.frame || (this.isAbandoned && severity !== "error")) return;
    this.live?.erase();
    this.host.report(severity, message);
  }
}

const REDRAW_INTERVAL = 250;
/** Drawing may take at most this share of the time. */
const DRAWING_SHARE = 0.1;

/** Shows the result so far on a terminal, drawing each frame over the last. */
class LiveView {
  private linesShown = 0;
  private lastFrame = "";
  private timer: NodeJS.Timeout;

  constructor(
    private readonly sink: Sink,
    private readonly terminal: Terminal,
    /** Undefined while there is nothing new. */
    private readonly render: () => string | undefined,
  ) {
    this.timer = setTimeout(this.draw, REDRAW_INTERVAL);
  }

  /** Takes the frame off the screen, so that something else can be written. The next frame brings it back. */
  erase(): void {
    if (this.linesShown > 0) this.sink(Buffer.from(this.backToTop()));
    this.linesShown = 0;
  }

  stop(): void {
    clearTimeout(this.timer);
    this.erase();
  }

  private readonly draw = (): void => {
    const started = Date.now();
    const frame = this.render() ?? this.lastFrame;
    if (frame !== this.lastFrame || this.linesShown === 0) {
      // A frame that scrolled or wrapped could not be drawn over, so it is cut to the screen and wrapping is off.
      const lines = frame
        .split("\n")
        .slice(0, -1)
        .slice(0, this.terminal.rows - 1);
      if (lines.length > 0) this.sink(Buffer.from(`${this.backToTop()}\x1b[?7l${lines.join("\n")}\x1b[?7h\n`));
      this.linesShown = lines.length;
      this.lastFrame = frame;
    }
    this.timer = setTimeout(this.draw, Math.max(REDRAW_INTERVAL, (Date.now() - started) / DRAWING_SHARE));
  };

  private backToTop(): string {
    return this.linesShown === 0 ? "" : `\r\x1b[${this.linesShown}A\x1b[J`;
  }
}
