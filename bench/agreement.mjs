// Each of these takes our command and the peer's, runs both, and asserts that the answers are the same.
import assert from "node:assert/strict";
import { output } from "./measure.mjs";

export const json = (command) => JSON.parse(output(command));

/** The peer gives one row with the column `c`. */
export function sameNumber(ours, theirs) {
  const expected = json(theirs)[0].c;
  assert.ok(expected, `${theirs} finds nothing`);
  assert.equal(String(json(ours)), String(expected));
}

/** The peer gives rows with the key `k` and the count `c`. */
export function sameCounts(ours, theirs) {
  assert.deepEqual(json(ours), Object.fromEntries(json(theirs).map(({ k, c }) => [k, c])));
}

/** Large results are compared by a digest, after a shell filter has brought each into a common form. */
export function sameAfter(ourFilter, theirFilter = ourFilter) {
  const digest = (command, filter) => output(`${command} | ${filter} | cksum`);
  return (ours, theirs) => {
    const ourDigest = digest(ours, ourFilter);
    assert.notEqual(ourDigest.trim().split(" ")[1], "0", `${ours} writes nothing`);
    assert.equal(ourDigest, digest(theirs, theirFilter));
  };
}

export const jq = (filter) => `jq -c '${filter}'`;

/** The peer's rows have the key `k`, the percentiles as a list `p`, and other figures under our names. */
export function sameStats(key) {
  return (ours, theirs) => {
    const expected = new Map(json(theirs).map((row) => [row.k, row]));
    const rows = json(`${ours} -o json`);
    assert.equal(rows.length, expected.size);
    for (const row of rows) {
      const { k, p, ...figures } = expected.get(row[key] ?? null);
      const [p50, p95, p99] = typeof p === "string" ? JSON.parse(p) : p;
      for (const [name, figure] of Object.entries({ ...figures, p50, p95, p99 })) {
        const isClose = row[name] === Number(figure) || Math.abs(row[name] / figure - 1) < 1e-9;
        assert.ok(isClose, `${k} ${name}: ${row[name]} and ${figure}`);
      }
    }
  };
}
