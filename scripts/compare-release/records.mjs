// Makes records as trees whose leaves are JSON text, to keep spellings that JSON.stringify would change.
import {
  ADDRESSES,
  BIG_INTEGERS,
  DECIMALS,
  ENCODED,
  makeTime,
  NUMERIC_STRINGS,
  ODD_VALUES,
  TEXTS,
  VERSIONS,
} from "./values.mjs";

const START = Date.parse("2026-03-01T10:00:00Z");
const LEVELS = ["debug", "info", "info", "info", "warn", "error", "ERROR", "fatal"];
const SERVICES = ["api", "api", "db", "auth", "cache", "Billing"];
const NAMES = ["Bob", "bob", "Ann", "Zoë", "Zoe\u0308", "李雷", "O'Neil"];
const MESSAGES = [
  "request served",
  "Timeout after 30s",
  "timeout, retrying",
  'said "no"',
  "two\nlines\tand a tab",
  "=SUM(A1)",
  "a | b <i>",
  "},{ 🎉 ],[",
  "",
];
const ODD_NUMBERS = [...DECIMALS, ...DECIMALS, ...BIG_INTEGERS, ...NUMERIC_STRINGS];

const quote = JSON.stringify;
export const array = (items) => ({ items });
export const object = (members) => ({ members });
const objectOf = (fields) => object(Object.entries(fields));

/** `id` and `time` rise with the index, for the commands that bisect. */
export function makeRecord(random, index) {
  const rarely = (name, value) => random.maybe(0.15, [name, value]);
  const often = (name, value) => random.maybe(0.6, [name, value]);
  const mostly = (name, value) => random.maybe(0.9, [name, value]);
  return object([
    ["id", String(Math.floor(index * 0.8) - 3)],
    ["time", quote(new Date(START + index * 7300).toISOString())],
    ...mostly("level", quote(random.pick(LEVELS))),
    ["service", quote(random.pick(SERVICES))],
    ...mostly("msg", quote(random.pick(MESSAGES))),
    ...mostly("ms", String(random.integer(-5, 900))),
    ...mostly("price", (random.integer(1, 9999) / 100).toFixed(2)),
    ["active", String(random.chance(0.7))],
    ["code", quote(String(random.pick([9, 10, 200, 404, 500])))],
    ...mostly("user", makeUser(random)),
    ...mostly("tags", array(random.repeat(0, 3, () => quote(random.pick(["dev", "ops", "eu", "us"]))))),
    ...mostly("items", array(random.repeat(0, 3, () => makeItem(random)))),
    ...often("mixed", random.pick(ODD_VALUES)),
    ["uid", quote(`u${random.integer(0, index)}`)],
    ...mostly("big", random.pick(BIG_INTEGERS)),
    ...mostly("dec", random.pick(DECIMALS)),
    ...mostly("num", random.pick(NUMERIC_STRINGS)),
    ...mostly("nums", array(random.repeat(0, 4, () => random.pick(ODD_NUMBERS)))),
    ...mostly("text", random.pick(TEXTS)),
    ...mostly("when", makeTime(random)),
    ...mostly("until", makeTime(random)),
    ...often("day", quote(`${random.integer(10, 31)}/0${random.integer(1, 9)}/2026`)),
    ...often("version", random.pick(VERSIONS)),
    ...often("ip", random.pick(ADDRESSES)),
    ...often("encoded", random.pick(ENCODED)),
    ...often("orders", array(random.repeat(0, 2, () => makeOrder(random)))),
    ...rarely("deps", objectOf({ left: objectOf({ version: "1" }), pad: objectOf({ version: '"2.1"' }) })),
    ...rarely("payload", quote(random.pick(['{"a": 1, "b": [2]}', "[1,2]", "{not json"]))),
    ...rarely("req.path", quote(random.pick(["/", "/login"]))),
    ...rarely("req", objectOf({ path: '"/cart"', status: String(random.pick([200, 503])) })),
    ...rarely("utm_source", '"mail"'),
    ...rarely("state", quote(random.pick(["up", "down ", "\x1b[31mdown\x1b[0m"]))),
    ...rarely("epoch", random.pick(["1772359200", "1772359260000", "20260301100000"])),
    ...random.maybe(0.02, [random.pick(["ms", "m\\u0073", "__proto__", "then"]), "12"]),
  ]);
}

function makeUser(random) {
  const id = random.integer(1, 40);
  return object([
    ["id", String(id)],
    ["name", quote(random.pick(NAMES))],
    ...random.maybe(0.7, ["email", random.chance(0.1) ? "null" : quote(`u${id}@example.com`)]),
  ]);
}

function makeItem(random) {
  return object([
    ["sku", quote(random.pick(["a", "b", "c"]))],
    ...random.maybe(0.9, ["qty", `${random.integer(0, 9)}`]),
    ...random.maybe(0.9, ["price", random.pick(["0.1", "2.50", "19.99", "100", '"4.20"', "null"])]),
  ]);
}

function makeOrder(random) {
  return objectOf({ total: String(random.integer(0, 50)), lines: array(random.repeat(0, 2, () => makeItem(random))) });
}

/** The same records at another time: some are gone, and some have other members. Their `id` and `time` stay. */
export function revise(random, records) {
  const change = ({ members }) => {
    const fresh = new Map(makeRecord(random, 0).members);
    const [id, time, ...others] = members;
    const changed = others.map(([name, value]) => [name, random.chance(0.2) ? fresh.get(name) : value]);
    return object([id, time, ...changed.filter(([, value]) => value !== undefined)]);
  };
  const kept = records.filter((_, index) => index === 0 || random.chance(0.95));
  return kept.map((record) => (random.chance(0.2) ? change(record) : record));
}

export const makeOddValue = (random) => random.pick([...ODD_VALUES, "NaN", "-Infinity"]);

/** On one line, with `gap` after each comma and colon. */
export function inline(value, gap = "") {
  if (typeof value === "string") return value;
  if (value.items) return `[${value.items.map((item) => inline(item, gap)).join(`,${gap}`)}]`;
  return `{${value.members.map(([name, member]) => `"${name}":${gap}${inline(member, gap)}`).join(`,${gap}`)}}`;
}

export function indented(value, step = "  ", margin = "") {
  if (typeof value === "string") return value;
  const inner = margin + step;
  const [open, close] = value.items ? "[]" : "{}";
  const parts = value.items
    ? value.items.map((item) => indented(item, step, inner))
    : value.members.map(([name, member]) => `"${name}": ${indented(member, step, inner)}`);
  return parts.length === 0 ? open + close : `${open}\n${inner}${parts.join(`,\n${inner}`)}\n${margin}${close}`;
}
