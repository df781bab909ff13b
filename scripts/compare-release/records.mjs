// Makes records as trees whose leaves are JSON text, to keep spellings that JSON.stringify would change.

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
const ODD_VALUES = [
  ...["null", "true", "false", "0", "-0", "-7", "500", "500.0", "5e2", "1.50", "9007199254740993", "1e308"],
  ...['""', '"500"', '"007"', '"true"', '"caf\\u00e9"', '"café"', '"\\ud83d"', '"a\\/b"', '"31 Jan 2026"'],
  ...["[]", "{}", "[1,[2,null]]", '{"b":1,"a":{"id":2}}', '{"a":{"id":2},"b":1}'],
];

const quote = JSON.stringify;
export const array = (items) => ({ items });
export const object = (members) => ({ members });
const objectOf = (fields) => object(Object.entries(fields));

/** `id` and `time` rise with the index, for the commands that bisect. */
export function makeRecord(random, index) {
  const rarely = (name, value) => random.maybe(0.15, [name, value]);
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
    ...mostly("items", array(random.repeat(0, 2, () => makeItem(random)))),
    ...random.maybe(0.6, ["mixed", random.pick(ODD_VALUES)]),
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
  ]);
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
