// Makes the benchmark's data, the same on every run. Both shapes have the fields that the workloads read.
import { closeSync, existsSync, mkdirSync, openSync, renameSync, rmSync, writeFileSync, writeSync } from "node:fs";
import { join } from "node:path";
import { JSONTOOL, output } from "./measure.mjs";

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

function requestFields(level, { upTo, among }) {
  const req = {
    method: among(["GET", "GET", "GET", "POST", "PATCH", "DELETE"]),
    path: `/api/v2/${among(SERVICES)}/${upTo(5000)}`,
    status: { error: 500 + upTo(4), warn: 400 + upTo(5) }[level] ?? 200,
    ua: among(CLIENTS),
  };
  const tags = Array.from({ length: upTo(4) }, () => among(TAGS));
  return { msg: among(MESSAGES), req, tags };
}

function orderFields(_level, { upTo }) {
  const item = () => ({ sku: `S${upTo(9000)}`, price: upTo(50_000) / 100, quantity: 1 + upTo(5) });
  return { items: Array.from({ length: 1 + upTo(4) }, item) };
}

const noFields = () => ({});

/** Compact service logs: mostly strings, in a fixed order. */
function logLine(index, random, moreFields) {
  const { user, duration_ms, trace, ...head } = commonFields(index, random);
  const { msg, req, tags } = requestFields(head.level, random);
  return JSON.stringify({ ...head, msg, req, user, duration_ms, trace, tags, ...moreFields(head.level, random) });
}

function spaced(value) {
  if (Array.isArray(value)) return `[${value.map(spaced).join(", ")}]`;
  if (typeof value !== "object") return JSON.stringify(value);
  return `{${Object.entries(value)
    .map(([name, member]) => `"${name}": ${spaced(member)}`)
    .join(", ")}}`;
}

/** Measurements: spaces after separators, a new key order in each record, many numbers, nested arrays. */
function metricLine(index, random, moreFields) {
  const { upTo } = random;
  const reading = () => (upTo(2_000_000) - 1_000_000) / 1000;
  const common = commonFields(index, random);
  const members = Object.entries({
    ...common,
    ...moreFields(common.level, random),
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

const SHARDS = 100;
const TINY_FILES = 20_000;
const CONFIGS = 1000;
const USERS = 100_000;
const LEAF_COLUMNS = ["req.method", "req.path", "req.status", "req.ua", "user.id", "user.email"];
const METRIC_COLUMNS = ["load.cpu", "load.memory", "load.queue"];

/** A file or folder gets its name only when it is whole, so an interrupted run leaves none that is cut off. */
export function create(path, write) {
  if (existsSync(path)) return path;
  rmSync(`${path}.part`, { recursive: true, force: true });
  write(`${path}.part`);
  renameSync(`${path}.part`, path);
  return path;
}

export function writeLines(path, count, line, [opening, separator, closing] = ["", "\n", "\n"]) {
  const [fd, random] = [openSync(path, "w"), dice(0x2545f491)];
  for (let first = 0; first < count; first += 1000) {
    const lines = Array.from({ length: Math.min(1000, count - first) }, (_, offset) => line(first + offset, random));
    writeSync(fd, (first === 0 ? opening : separator) + lines.join(separator));
  }
  writeSync(fd, closing);
  closeSync(fd);
}

/** Each file is made when it is first asked for, and kept. */
export function dataSet(folder, shape, count) {
  mkdirSync(folder, { recursive: true });
  const base = join(folder, `${shape}-${count}`);
  const records = (name, moreFields, framing) =>
    create(base + name, (path) =>
      writeLines(path, count, (index, random) => SHAPES[shape](index, random, moreFields), framing),
    );
  const derived = (name, command) => create(base + name, (path) => output(`${command} > ${path}`));
  return {
    folder,
    count,
    get lines() {
      return records(".ndjson", noFields);
    },
    /** With a message, a request and tags, which the logs have anyway. */
    get full() {
      return shape === "logs" ? this.lines : records("-full.ndjson", requestFields);
    },
    /** The columns that `view -o csv` gives for `full`, in SQL. */
    get leafColumns() {
      const [nested, leaves] =
        shape === "logs" ? ["req, user", LEAF_COLUMNS] : ["req, user, load", [...LEAF_COLUMNS, ...METRIC_COLUMNS]];
      return `* exclude (${nested}), ${leaves.map((leaf) => `${leaf} as \\"${leaf}\\"`).join(", ")}`;
    },
    get orders() {
      return records("-orders.ndjson", orderFields);
    },
    get array() {
      return records(".json", noFields, ["[", ",", "]\n"]);
    },
    get gzip() {
      return derived(".ndjson.gz", `gzip -1 -c ${this.lines}`);
    },
    get zstd() {
      return derived(".ndjson.zst", `zstd -q -c ${this.lines}`);
    },
    get csv() {
      return derived(".csv", `${JSONTOOL} view -o csv ${this.lines}`);
    },
    get logfmt() {
      const pairs =
        "time={time} level={level} service={service} id={id} active={active} msg={toJSON(msg)} method={req.method} path={req.path} status={req.status} ua={toJSON(req.ua)} user={user.id} email={user.email} duration={duration_ms}ms trace={trace}";
      return derived(".logfmt", `${JSONTOOL} view -t '${pairs}' ${this.lines}`);
    },
    get access() {
      const line =
        '192.0.2.{(id % 250)} - - [{formatTime(time, "%d/%b/%Y:%T %z")}] "{req.method} {req.path} HTTP/1.1" {req.status} {id} "-" "{req.ua}"';
      return derived("-access.log", `${JSONTOOL} view -t '${line}' ${this.lines}`);
    },
    get prefixed() {
      return derived("-prefixed.log", `sed 's/^/web-1 | /' ${this.lines}`);
    },
    /** One record in a hundred differs from `lines`. */
    get changed() {
      return derived("-changed.ndjson", `awk 'NR % 100 == 1 { sub(/true/, "false") } 1' ${this.lines}`);
    },
    /** With a space after each comma and colon, as Python writes them. */
    get spaced() {
      return derived("-spaced.ndjson", `sed -E 's/(":|,) ?("|[-0-9[{]|true|false|null)/\\1 \\2/g' ${this.lines}`);
    },
    get tenfold() {
      return derived("-tenfold.ndjson", `cat ${`${this.lines} `.repeat(10)}`);
    },
    get shards() {
      const size = Math.ceil(count / SHARDS);
      return create(`${base}-shards`, (path) =>
        output(`mkdir ${path} && split -l ${size} ${this.lines} ${path}/ && gzip -1 ${path}/*`),
      );
    },
    get tiny() {
      return create(`${base}-tiny`, (path) => {
        mkdirSync(path);
        const lines = output(`head -n ${TINY_FILES} ${this.lines}`).split("\n").slice(0, -1);
        for (const [index, line] of lines.entries()) writeFileSync(join(path, `${index}.json`), `${line}\n`);
      });
    },
    get configs() {
      return create(join(folder, "configs"), (path) => {
        mkdirSync(path);
        for (let index = 0; index < CONFIGS; index++) {
          const config = { name: `service-${index}`, version: "v1", replicas: 2, ports: [80, 443] };
          writeFileSync(join(path, `${index}.json`), `${JSON.stringify(config, null, 2)}\n`);
        }
      });
    },
    get users() {
      const user = (id, { among }) => JSON.stringify({ id, name: `User ${id}`, plan: among(["free", "team", "firm"]) });
      return create(join(folder, "users.ndjson"), (path) => writeLines(path, USERS, user));
    },
  };
}
