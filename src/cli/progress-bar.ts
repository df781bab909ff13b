import { MIB } from "../base/units";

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
  const figures = ` ${Math.floor(fraction * 100)}% of ${megabytes(total)}, ${speed}`;
  const width = Math.max(0, Math.min(WIDEST_BAR, columns - 1 - figures.length));
  return ("█".repeat(Math.round(fraction * width)).padEnd(width, "░") + figures).slice(0, columns - 1);
}

/** One line on a terminal that shows how far reading has come, once that has taken a second. */
export class ProgressBar {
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
