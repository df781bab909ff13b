// Makes formulas and conditions that fit the records of records.mjs. In a rule, `#name` stands for another rule.

/** Rules that name no rule of BRANCHES, so that a text can end with them. */
const LEAVES = {
  number: [
    ...["ms", "ms", "id", "price", "price", "user.id", "code", "big", "dec", "dec", "num", "nums[0]", "tags.length"],
    ...["items[-1].price", '.["ms"]', "#amount", "#amount", "#amount"],
  ],
  text: ["text", "text", "text", "msg", "service", "user.name", "level", "code", "tags[0]", "version", "#string"],
  boolean: ["active", "active", "user.email", "mixed", "num", "true"],
  time: ["time", "when", "when", "when", "until"],
  list: ["tags", "nums", "nums", "nums[]", "tags[]", "items[].sku", "items[].qty", "orders[].lines[].qty", "**.id"],
  numbers: ["nums", "nums[]", "items[].qty", "items[].price", "items[qty>3].price", "orders[].lines[].qty"],
  object: ["user", "user", "items[0]", "orders[-1]"],
  value: ["mixed", "mixed", "mixed", "num", "big", "dec", "text", "when", "user", "tags", "user.email", "#constant"],
  each: ["items[].qty", "items[].price"],

  amount: ["0", "1", "2", "3", "7", "10", "100", "1000", "0.1", "0.5", "1.10", "2.5e2", "-4", "9007199254740993"],
  string: ['"a"', '""', "'e'", '" "', '","', '"api"', '"Bob"', '"é"', '"caf\\u00e9"', '"🎉"', '"500"', '"\\n"'],
  constant: ["null", "true", "false", "#amount", "#string", "[]", "{}", "%index", "%file"],
  position: ["0", "1", "2", "3", "5", "-1", "-2"],
  digits: ["0", "1", "2", "2", "5", "-1", "-2"],
  percent: ["0", "1", "25", "50", "90", "99.9", "100"],
  duration: ["500ms", "1s", "90s", "5m", "1.5h", "1d", "14d"],
  regex: ["/e/", "/[aeiou]/g", "/^t/i", "/(\\w+) (\\w+)/", "/\\d+/g", "/\\s+/", "/(.)\\1/", "/\\p{L}+/u", "/^.$/m"],
  format: [
    ...['"%Y-%m-%d %H:%M:%S"', '"%F %T %z"', '"%a %e %b %y"', '"%A %B %-d"', '"%I:%M %p"', '"%j %u %w"', '"%s"'],
    ...['"%G-W%V %U %W"', '"%R %:z"', '"%D %%"', '"%T.%L %f %N"', '"%H %Z"'],
  ],
  order: ["<", "<=", ">", ">="],
  equals: ["==", "==", "!=", "=", "===", "!=="],
  compare: ["#order", "#order", "#equals"],
  sign: ["=", "!=", "==", "#order", "#order"],
  type: [
    ...["string", "number", "integer", "boolean", "null", "array", "object", "primitive", "missing", "present"],
    ...["nil", "empty", "json", "time"],
  ],
  numberPath: ["ms", "price", "code", "big", "dec", "num", "mixed", "nums", "nums[]", "items[].price"],
  textPath: ["text", "text", "msg", "user.name", "tags", "items[].sku", "mixed", "num"],
  timePath: ["when", "when", "until", "time"],
  anyPath: ["#numberPath", "#textPath", "#timePath", "user.email", "items", "payload", "orders[].lines"],
  numberWord: ["#amount", "42", "500", "0.3", "1e3", "007", "-0", "1.5", "18446744073709551616", '"10"'],
  textWord: ["abc", "café", "cafe\u0301", "🎉", "a", "dev", "Zoë", "true", "null", '""', "'a,b,,c'", '"caf\\u00e9"'],
  timeWord: [
    ...["2026-03-01", "2026-03-29", "2026-03-01T10:00:00Z", "2026-03-01T11:00+01:00", "2026-10-25T02:30:00"],
    ...["2026-02-28T23:59:59.001Z", "2026-03-08 02:30"],
  ],
  pattern: ["e", "^[a-c]", "\\d{2}", "é$", "^.$", "\\p{Lu}", "(a|b)+c", "(?<=a).", "\\bWorld", "^$", "🎉", "\\\\"],
};

const BRANCHES = {
  number: [
    ...["#number + #number", "#number - #number", "#number * #number", "#number / #number", "#number % #number"],
    ...["(#number + #number)", "(#number - #number)", "#number * #number", "-(#number)", "(#number ?? #number)"],
    ...["round(#number)", "round(#number, #digits)", "floor(#number)", "floor(#number, #digits)", "ceil(#number)"],
    ...["ceil(#number, #digits)", "abs(#number)", "sqrt(#number)", "pow(#number, #digits)", "pow(#number, 0.5)"],
    ...["toNumber(#value)", "length(#text)", "length(#value)", "(#text).length", "(#boolean ? #number : #number)"],
    ...["count(#list)", "countDistinct(#list)", "sum(#numbers)", "mean(#numbers)", "avg(#numbers)"],
    ...["median(#numbers)", "percentile(#numbers, #percent)", "min(#numbers)", "max(#numbers)", "first(#numbers)"],
    ...["last(#numbers)", "min(#number, #number)", "max(#number, #number, #number)", "count(#each > #number)"],
    ...["toEpoch(#time)", "(#time - #time)", "(#time - #time) / #duration", "#duration", "price.round(1)"],
  ],
  text: [
    ...["toLower(#text)", "lower(#text)", "(#text).toLowerCase()", "toUpper(#text)", "upper(#text)", "trim(#text)"],
    ...["(#text).toUpperCase()", "replace(#text, #string, #text)", 'replace(#text, #regex, "<$1|$&>")'],
    ...["replaceAll(#text, #string, #string)", 'replaceAll(#text, /[a-e]/g, "")', "slice(#text, #position)"],
    ...["slice(#text, #position, #position)", "padStart(#text, 8)", 'padStart(#number, 6, "0")', "mask(#text)"],
    ...["toString(#value)", "toString(#number)", "extract(#text, #regex)", "join(#list)", "join(#list, #string)"],
    ...["type(#value)", "formatTime(#time, #format)", "strftime(#time, #format)", "toJSON(#value)", "sha256(#text)"],
    ...["toBase64(#text)", "fromBase64(encoded)", "fromBase64(toBase64(#text))", "urlEncode(#text)"],
    ...["urlDecode(encoded)", "shellQuote(#text)", 'env("STAGE")', '(#text + "-" + #value)', '("" + #number)'],
    `\`\${#value} and \${#number}\``,
    ...["(#text ?? #string)", "(#text || #text)", "(#boolean ? #text : #text)"],
    ...["split(#text, #string)[#position]", "min(#text, #text)", "max(tags)"],
  ],
  boolean: [
    ...["#number #compare #number", "#number #compare #number", "#text #compare #text", "#time #compare #time"],
    ...["(#value) #compare (#value)", "(#value) #equals null", "(#value) #equals #constant", "tags #equals 'dev'"],
    ...["#text ~ #regex", "#text !~ #regex", "!(#boolean)", "!(#value)", "(not #boolean)", "(#boolean && #boolean)"],
    ...["(#boolean || #boolean)", "(#boolean and #boolean or #boolean)", "includes(#text, #string)"],
    ...["includes(nums, #number)", "tags.includes('eu')", "startsWith(#text, #string)", "endsWith(#text, #string)"],
    ...["every(#list)", "some(#list)", "every(#each #compare #number)", "some(#each #compare #number)"],
    ...['inSubnet(ip, "10.0.0.0/9")', 'inSubnet(ip, "2001:db8::/32")', "#time - #time > #duration"],
    ...['#time #order toISO("2026-03-01")', 'version #compare "1.9.0"', 'now() > toISO("2020-01-01")'],
  ],
  time: [
    ...["toISO(#time)", "(#time + #duration)", "(#time - #duration)", "(#time + ms)", "max(#time, #time)"],
    ...['parseTime(day, "%d/%m/%Y")', 'strptime(formatTime(#time, "%F %T %z"), "%F %T %z")'],
    'parseTime(formatTime(#time, "%e %b %Y %I:%M %p"), "%e %b %Y %I:%M %p")',
  ],
  list: [
    ...["#numbers", "split(#text, #string)", "split(#text, #regex)", "split(#text, #string, 2)", "uniq(#list)"],
    ...["sort(#list)", "reverse(#list)", "list(#list)", "sort(items[].sku, #each)", "keys(#object)"],
    ...["values(#object)", "toPairs(#object)", "entries(#object)", "[#value, #value, #value]", "[#text, ...tags]"],
    ...["slice(tags, #position)", "toUpper(tags[])", "[items[].sku]"],
  ],
  numbers: ["#each", "#each", "[#number, #number, #number]", "sort(#numbers)", "uniq(#numbers)", "slice(nums, 1)"],
  object: [
    ...["{id, v: #value}", '{"a b": #number, t: #text}', "{...user, id: #number}", "{n: #number, ...#object}"],
    ...["fromPairs(items[].sku, #each)", "fromEntries(toPairs(#object))", "fromJSON(toJSON(#object))"],
  ],
  value: [
    ...["#number", "#number", "#number", "#text", "#text", "#text", "(#boolean)", "(#boolean)", "#time", "#object"],
    ...["list(#list)", "first(#list)", "last(#list)", "min(#list)", "max(#list)", "(#value ?? #value)"],
    ...["(#value || #value)", "(#value && #value)", "(#value ? #value : #value)", "fromJSON(encoded)"],
  ],
  /** Has a value for each of `items`. */
  each: ["#each * #each", "#each + #number", "round(#each / #number, 2)", "(#each ?? 0)", "#each / sum(items[].qty)"],
};

/** Rules that hold whole formulas, and so do not count towards their depth. */
const USES = {
  formula: ["#value", "#value", "#number", "#text", "#boolean", "#time", "#list", "#each", "#perOrder"],
  perOrder: ["orders[].total - sum(orders[].lines[].qty)", "max(orders[].lines[].qty * #number)", "orders[].total"],
  key: ["(#boolean)", "(#text)", "(#value)", "round(#number, -2)", "type(#value)", "formatTime(#time, #format)"],
  column: [
    ...["count()", "count(#boolean)", "count(#value)", "countDistinct(#value)", "sum(#figure)", "sum(#figure)"],
    ...["mean(#figure)", "avg(#figure)", "median(#figure)", "percentile(#figure, #percent)", "min(#figure)"],
    ...["max(#figure)", "min(#value)", "max(#text)", "min(#time)", "max(#time)", "first(#value)", "last(#value)"],
    ...["every(#boolean)", "some(#boolean)", "list(#value)", "uniq(#value)", "sort(#value)", "sort(id, #value)"],
    ...["reverse(#number)", "join(#text)", 'join(uniq(#text), " ")', "length(uniq(#list))", "first(sort(#value))"],
    ...["(max(#time) - min(#time))", "round(sum(#figure) / count(), 2)", "(count(#boolean) / count() * 100)"],
    ...["(sum(#figure) > 100 ? first(#text) : null)", "sum(sum(#numbers))", "max(count(#list))"],
    ...["fromPairs(service, #value)", "({low: min(#figure), high: max(#figure)})", "(mean(#figure) ?? 0)"],
  ],
  figure: ["#number", "#number", "#numberPath", "#numberPath", "#each"],
  condition: [
    ...["#numberPath#sign#numberWord", "#numberPath#sign#numberWord", "#numberPath=#numberWord,#numberWord"],
    ...["#numberPath=0..#amount", "#numberPath=#amount..", "#numberPath!=..#amount", "#anyPath:#type"],
    ...["#textPath=#textWord", "#textPath!=#textWord", "#textPath==#textWord", "#textPath#order#string"],
    ...["#textPath=#textWord,#textWord", "#textPath~#pattern", "#anyPath!~#pattern", "**~#pattern", "mixed:#type"],
    ...["#timePath=#timeWord", "#timePath#order#timeWord", "#timePath=2026-02-01..#timeWord", "when#order%{until}"],
    ...["version#order1.9.0", "version#orderv2.0", "#numberPath#order%{#numberPath}", "#anyPath=%{#anyPath}"],
    ...["#anyPath!=%{#anyPath}", "items[qty#order4].price#order10", "orders[].lines[sku=a].qty#order3"],
    ...["items[(qty * price > 20)].sku=a", "(#boolean)", "(#number)#order#amount", "ms#order%{#number}"],
  ],
};

/** By this chance, a value of any type stands where one type is expected. */
const WRONG_TYPE = 0.04;
const NAME = new RegExp(
  `#(${Object.keys({ ...LEAVES, ...USES })
    .sort((one, other) => other.length - one.length)
    .join("|")})`,
  "g",
);

/** Replaces each `#name` in `text`. Formulas nest up to `depth` deep. */
export function expand(random, text, depth = random.pick([1, 1, 2, 2, 3])) {
  const choose = (name) => {
    if (name in USES) return expand(random, random.pick(USES[name]), depth);
    if (!(name in BRANCHES)) return expand(random, random.pick(LEAVES[name]), 0);
    if (random.chance(WRONG_TYPE)) return expand(random, random.pick(LEAVES.value), 0);
    if (depth === 0 || random.chance(0.15)) return expand(random, random.pick(LEAVES[name]), 0);
    const rule = random.pick(BRANCHES[name]);
    // A rule that only names another adds no depth.
    return expand(random, rule, /^\(?#\w+\)?$/.test(rule) ? depth : depth - 1);
  };
  return text.replace(NAME, (_, name) => choose(name));
}
