// Paths and conditions that fit the records of records.mjs. A few are slips, on purpose.
import { expand } from "./grammar.mjs";

export const KEYS = [
  ...["level", "service", "service", "active", "code", "mixed", "msg", "user.name", ".user.id", "req.path"],
  ...["tags", "tags[]", "tags[0]", "tags[-1]", "tags.length", "items[].sku", "deps.*.version", "%file", "state"],
];
/** Many different values, or equal ones in several spellings. */
export const ODD_KEYS = [
  "uid",
  "uid",
  "id",
  "big",
  "dec",
  "num",
  "text",
  "when",
  "nums[]",
  "user",
  "orders[].lines[].sku",
];
export const NUMBERS = ["ms", "ms", "id", "user.id", "price", "code", "mixed", "items[].qty", "msg.length", "%index"];
export const FIELDS = [
  ...["id", "time", "level", "msg", "ms", "price", "mixed", "user", "user.name", "user.email", "tags", "tags.0"],
  ...["items[].sku", "items[qty>4].sku", "deps.*.version", "utm_*", "**.id", "**.email", '["req.path"]', "req.path"],
];
export const PLACES = ["%index", "%line", "%file", "%key", "%prefix"];
export const SLIPS = ["servcie", "Level", "email", "nowhere"];

const CONDS = [
  ...["level=error", "level=error,warn", "level!=info", "level==info", "service = api", "service=billing"],
  ...["ms>250", "ms<=40", "ms>-3", "ms=100..499", "ms=800..", "price>=49.5", "id<%{ms}", "code=500", "code>99"],
  ...['user.name="Bob"', "user.name=Zoë", "user.name>'B'", "active=true", "mixed=500", "mixed=null", "mixed>1"],
  ...["mixed=9007199254740993", "msg~^[Tt]imeout", "msg!~e", "msg~(o)\\1|served$", "tags=dev", "tags[]!=eu"],
  ...["items[].qty>5", "items[sku=a].qty>=1", "items[].qty<%{items[].qty}", "**.id=7", "deps.*.version=1"],
  ...["time>=2026-03-01T10:02:00Z", "time=2026-03-01", "time=..2026-03-05", "epoch>2026-03-01T10:00:30Z"],
  ...["user.email:missing", "user.email:nil", "tags:empty", "mixed:number", "mixed:primitive", "payload:json"],
  ...["%index<20", "%line>2", "req.path=/cart", "req.status=500..599", "state=down", "servcie=api", "level=Warn"],
];
/** With these a verdict, or a search, has to read to the end. */
export const ALWAYS = ["id:integer", "time:time", "service:string", "id>=-3", "active:present", "code~^\\d+$"];
export const NEVER = ["ms>900", "service=mail", "user.id<0", "msg~panic", "stack:present", "state=down", "servcie=x"];

const MATCHES = ['{"service":"api"}', '{"user":{"name":"Bob"}}', '["user.id",7]', '{"tags":["dev"]}', '{"code":500}'];
const TESTS = ["r => r?.ms > 300", "(r, i) => i % 3 === 0", "r => r?.tags?.includes('eu')", "r => r.user?.id > 9"];
export const FUNCTIONS = ["r => r?.service", "r => (r?.id ?? 0) % 4", "(r, i) => [i % 2, r?.mixed]"];

const CONDITION_VALUES = {
  where: [...CONDS, ...CONDS.map(() => "#condition")],
  not: CONDS,
  every: ["items[].qty>2", "tags[]!=eu", "nums[]:number"],
  match: MATCHES,
  prop: ["active", "user.email", "mixed", "items[].qty"],
  fn: TESTS,
};

/** As options. `taken` are the ones that the command gives another meaning. */
export function makeConditions(random, taken = []) {
  const kinds = ["where", "where", "where", "where", "where", "not", "every", "match", "prop", "fn"].filter(
    (k) => !taken.includes(k),
  );
  const conditions = random.repeat(1, random.pick([1, 1, 2, 3]), () => {
    const kind = random.pick(kinds);
    return [kind, expand(random, random.pick(CONDITION_VALUES[kind]))];
  });
  const any = conditions.length > 1 && !taken.includes("any") ? random.maybe(0.6, ["any"]) : [];
  return [...conditions, ...any, ...random.maybe(0.12, ["ignore-case"])];
}
