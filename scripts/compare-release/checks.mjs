// Makes the rules of `check`, on the command line and in a rules file.
import { stage } from "./commands.mjs";
import { expand } from "./grammar.mjs";
import { ALWAYS } from "./vocabulary.mjs";

const TAGGED = (sku, most) => ({ properties: { qty: { maximum: most }, sku: { const: sku } }, required: ["sku"] });
const SCHEMAS = [
  { type: "object", required: ["id", "ms"], properties: { ms: { maximum: 800 }, time: { format: "date-time" } } },
  { properties: { mixed: { type: ["number", "string"] }, big: { maximum: 2 ** 53 }, dec: { multipleOf: 0.1 } } },
  { properties: { items: { items: { oneOf: [TAGGED("a", 5), TAGGED("b", 8), TAGGED("c", 9)] } } } },
  { properties: { tags: { uniqueItems: true }, text: { maxLength: 12 }, user: { required: ["email"] } } },
  { anyOf: [{ required: ["payload"] }, { properties: { level: { enum: ["info", "warn"] } } }] },
  { if: { properties: { active: { const: true } } }, else: { properties: { service: { pattern: "^a" } } } },
  {
    $defs: { leafy: { anyOf: [{ type: ["number", "string"] }, { type: "array", items: { $ref: "#/$defs/leafy" } }] } },
    properties: { mixed: { $ref: "#/$defs/leafy" }, user: { properties: { id: {} }, unevaluatedProperties: false } },
  },
];
const KNOWN = '{"name":"api"}\n{"name":"db"}\n{"name":"auth"}\n{"name":"cache"}\n';
const RULES = [
  ...ALWAYS.map((cond) => ["where", cond]),
  ...["where", "where", "where", "not", "every"].map((name) => [name, "#condition"]),
  ...["#boolean", "#boolean"].map((formula) => ["expr", formula]),
  ...["time", "service,user.id", "uid", "big", "#key"].map((keys) => ["unique", keys]),
  ...["id", "time", "ms:desc", "when"].map((keys) => ["sorted", keys]),
  ...Array(5).fill(["schema", "schema.json"]),
  ["prop", "user.email"],
  ["match", '{"active":true}'],
  ["in", "service=known.ndjson:name"],
  ["not-in", "service=known.ndjson:name"],
  ["no-duplicate-keys"],
  ["min-records", "3"],
  ["max-records", "50"],
];

const file = (name, text) => ({ name, data: Buffer.from(text) });

/** As JSON, which is YAML too. */
function rulesFile(random, rules) {
  const entries = rules.map(([name, value = true], index) => ({
    [name]: name.endsWith("-records") ? Number(value) : value,
    ...Object.fromEntries([
      ...random.maybe(0.4, ["name", `${name} number ${index}`]),
      ...random.maybe(name.endsWith("-records") ? 0 : 0.25, ["when", random.pick(["active=true", "service=api"])]),
      ...random.maybe(0.2, ["severity", "warn"]),
      ...random.maybe(0.2, ["max-failures", random.pick([3, "20%"])]),
    ]),
  }));
  return file("rules.yaml", JSON.stringify({ version: 2, rules: entries }, null, 2));
}

export function checkStage(random) {
  const rules = random.several(RULES, 5).map(([name, value]) => (value ? [name, expand(random, value)] : [name]));
  const files = [file("known.ndjson", KNOWN), file("schema.json", JSON.stringify(random.pick(SCHEMAS)))];
  const options = [...random.maybe(0.4, ["label", random.pick(["id", "time", "text"])]), ...random.maybe(0.3, ["all"])];
  if (random.chance(0.7)) return stage("check", [], [...rules, ...options], files);
  return stage("check", [], [["rules", "rules.yaml"], ...options], [...files, rulesFile(random, rules)]);
}
