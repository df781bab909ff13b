// Counts what a comparison covered, so that it cannot pass by comparing only errors.
import { ALLOWED } from "./allowed.mjs";
import { COMMAND_NAMES } from "./commands.mjs";

const LEAST_USEFUL_SHARE = 0.6;
/** Among fewer cases, a low share may be chance. */
const ENOUGH_CASES = 50;

export class Summary {
  cases = 0;
  large = 0;
  useful = 0;
  failed = 0;
  statuses = new Map();
  unusedCommands = new Set(COMMAND_NAMES);
  excused = new Map(ALLOWED.map((entry) => [entry, 0]));

  count({ input, stages }, { status, stdout, written }) {
    this.cases++;
    if (input.isLarge) this.large++;
    if (status !== 2 && (stdout.length > 0 || Object.keys(written).length > 0)) this.useful++;
    this.statuses.set(status, (this.statuses.get(status) ?? 0) + 1);
    for (const { name } of stages) this.unusedCommands.delete(name);
  }

  excuse(entry) {
    this.excused.set(entry, this.excused.get(entry) + 1);
  }

  get isTooWeak() {
    return this.cases >= ENOUGH_CASES && this.useful < this.cases * LEAST_USEFUL_SHARE;
  }

  toString() {
    const share = (count) => `${Math.round((100 * count) / this.cases)}%`;
    const statuses = [...this.statuses].sort().map(([status, count]) => `${status}: ${share(count)}`);
    return [
      `${this.cases} cases, ${this.large} of them on large inputs`,
      `exit status of the release: ${statuses.join(", ")}`,
      `with output and no error: ${share(this.useful)}${this.isTooWeak ? ", which is too few to prove anything" : ""}`,
      `commands not met: ${[...this.unusedCommands].join(", ") || "none"}`,
      "differences excused:",
      ...[...this.excused].map(([{ name, reason }, count]) => `${String(count).padStart(5)}  ${name}: ${reason}`),
      `cases with other differences: ${this.failed}`,
    ].join("\n");
  }
}
