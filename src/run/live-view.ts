import type { Sink } from "../io/output/outlet";
import type { Terminal } from "./host";

const REDRAW_INTERVAL = 250;
/** Drawing may take at most this share of the time. */
const DRAWING_SHARE = 0.1;

/** Shows the result so far on a terminal, drawing each frame over the last. */
export class LiveView {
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
