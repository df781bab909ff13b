// Counts what a comparison covered, so that it cannot pass by comparing only errors.
import { ALLOWED } from "./allowed.mjs";

const LEAST_USEFUL_SHARE = 0.6;
/** Among fewer cases of a kind, a low share may be chance. */
const ENOUGH_CASES = 50;
const COLUMNS = ["cases", "useful", "threaded", "excused", "failed"];

/** It ended in no error, and gave more than empty collections, nulls and zeros. */
function isUseful({ status, stdout, written }) {
  const hasContent = (data) => data && /[^\s[\]{},0]/.test(data.toString("latin1", 0, 4096).replaceAll("null", ""));
  return status !== 2 && [stdout, ...Object.values(written)].some(hasContent);
}

export class Summary {
  kinds = new Map();
  excused = new Map(ALLOWED.map((entry) => [entry, 0]));
  failed = 0;

  count({ testCase: { kind }, release, today, entries, problems }) {
    if (!this.kinds.has(kind)) this.kinds.set(kind, Object.fromEntries(COLUMNS.map((name) => [name, 0])));
    const counts = this.kinds.get(kind);
    counts.cases++;
    if (isUseful(release)) counts.useful++;
    if (today.usedThreads) counts.threaded++;
    if (entries.length > 0) counts.excused++;
    for (const entry of entries) this.excused.set(entry, this.excused.get(entry) + 1);
    if (problems.length > 0) {
      counts.failed++;
      this.failed++;
    }
  }

  get weakKinds() {
    const isWeak = ({ cases, useful }) => cases >= ENOUGH_CASES && useful < cases * LEAST_USEFUL_SHARE;
    return [...this.kinds].filter(([, counts]) => isWeak(counts)).map(([kind]) => kind);
  }

  toString() {
    const row = (name, cells) => name.padEnd(12) + cells.map((cell) => String(cell).padStart(10)).join("");
    const used = [...this.excused].filter(([, count]) => count > 0);
    return [
      row("kind", COLUMNS),
      ...[...this.kinds].sort().map(([kind, counts]) => row(kind, Object.values(counts))),
      ...this.weakKinds.map((kind) => `too few cases of the kind ${kind} are useful to prove anything`),
      ...used.map(([{ name, reason }, count]) => `excused ${count}, ${name}: ${reason}`),
      `cases with other differences: ${this.failed}`,
    ].join("\n");
  }
}
