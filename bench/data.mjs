// Makes the benchmark's data, the same on every run. Both shapes have the fields that the workloads read.
import { execFileSync } from "node:child_process";
import { closeSync, existsSync, mkdirSync, openSync, renameSync, writeSync } from "node:fs";
import { join } from "node:path";

export const START = Date.UTC(2026, 2, 1);
export const MILLIS_PER_RECORD = 86;

const SERVICES = ["accounts", "basket", "checkout", "edge", "images", "ledger", "notify", "stock"];
const MESSAGES = [
  "handled the request",
  "no entry in the cache, asking the database",
  'the peer answered "slow down"',
  "socket closed early\n    at Stream.onEnd",
  "Überweisung für Kundin geprüft",
  "session renewed",
];
const CLIENTS = [
  "Mozilla/5.0 (Windows NT 10.0; Win64; x64) Edge/129.0",
  "Mozilla/5.0 (iPhone; CPU iPhone OS 17_5) Mobile/15E148",
  "Wget/1.21.4",
  "Go-http-client/2.0",
];
const TAGS = ["beta", "eu-north", "ap-south", "replay", "tablet"];

/** Marsaglia's xorshift. */
function dice(seed) {
  let state = seed;
  const fraction = () => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return (state >>> 0) / 2 ** 32;
  };
  const upTo = (limit) => Math.floor(fraction() * limit);
  return { fraction, upTo, among: (items) => items[upTo(items.length)] };
}

function commonFields(index, { fraction, upTo, among }) {
  const percentile = upTo(100);
  const userId = upTo(100_000);
  return {
    time: new Date(START + index * MILLIS_PER_RECORD).toISOString(),
    level: ["error", "warn", "debug", "info"][[2, 10, 30, 100].findIndex((limit) => percentile < limit)],
    service: among(SERVICES),
    id: index,
    active: true,
    user: { id: userId, email: `user${userId}@example.org` },
    duration_ms: Math.round(Math.log(1 / (1 - fraction())) * 12_000) / 100,
    trace: Array.from({ length: 8 }, () => (0x10000 + upTo(0x10000)).toString(16).slice(1)).join(""),
  };
}

/** Compact service logs: mostly strings, in a fixed order. */
function logLine(index, random) {
  const { upTo, among } = random;
  const { user, duration_ms, trace, ...head } = commonFields(index, random);
  const req = {
    method: among(["GET", "GET", "GET", "POST", "PATCH", "DELETE"]),
    path: `/api/v2/${among(SERVICES)}/${upTo(5000)}`,
    status: { error: 500 + upTo(4), warn: 400 + upTo(5) }[head.level] ?? 200,
    ua: among(CLIENTS),
  };
  const tags = Array.from({ length: upTo(4) }, () => among(TAGS));
  return JSON.stringify({ ...head, msg: among(MESSAGES), req, user, duration_ms, trace, tags });
}

function spaced(value) {
  if (Array.isArray(value)) return `[${value.map(spaced).join(", ")}]`;
  if (typeof value !== "object") return JSON.stringify(value);
  return `{${Object.entries(value)
    .map(([name, member]) => `"${name}": ${spaced(member)}`)
    .join(", ")}}`;
}

/** Measurements: spaces after separators, a new key order in each record, many numbers, nested arrays. */
function metricLine(index, random) {
  const { upTo } = random;
  const reading = () => (upTo(2_000_000) - 1_000_000) / 1000;
  const members = Object.entries({
    ...commonFields(index, random),
    position: [reading(), reading(), upTo(9000)],
    samples: Array.from({ length: 1 + upTo(4) }, () => Array.from({ length: 2 + upTo(3) }, reading)),
    load: { cpu: upTo(1000) / 10, memory: upTo(2 ** 31), queue: upTo(50) },
  });
  for (let last = members.length - 1; last > 0; last--) {
    const other = upTo(last + 1);
    [members[last], members[other]] = [members[other], members[last]];
  }
  return spaced(Object.fromEntries(members));
}

export const SHAPES = { logs: logLine, metrics: metricLine };

/** A file gets its name only when it is whole, so an interrupted run leaves none that is cut off. */
function create(path, write) {
  if (existsSync(path)) return path;
  const fd = openSync(`${path}.part`, "w");
  write(fd);
  closeSync(fd);
  renameSync(`${path}.part`, path);
  return path;
}

function writeRecords(fd, shape, count, [opening, separator, closing]) {
  const random = dice(0x2545f491);
  for (let first = 0; first < count; first += 1000) {
    const lines = Array.from({ length: Math.min(1000, count - first) }, (_, offset) =>
      SHAPES[shape](first + offset, random),
    );
    writeSync(fd, (first === 0 ? opening : separator) + lines.join(separator));
  }
  writeSync(fd, closing);
}

/** Each file is made when it is first asked for, and kept. */
export function dataSet(folder, shape, count) {
  mkdirSync(folder, { recursive: true });
  const base = join(folder, `${shape}-${count}`);
  return {
    count,
    get lines() {
      return create(`${base}.ndjson`, (fd) => writeRecords(fd, shape, count, ["", "\n", "\n"]));
    },
    get array() {
      return create(`${base}.json`, (fd) => writeRecords(fd, shape, count, ["[", ",", "]\n"]));
    },
    get gzip() {
      return create(`${base}.ndjson.gz`, (fd) =>
        execFileSync("gzip", ["-1", "-c", this.lines], { stdio: ["ignore", fd, "inherit"] }),
      );
    },
  };
}
