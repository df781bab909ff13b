// What people bring from SQL, jq and JavaScript, and how it is written here.

/** The fix for the text at which a formula stopped making sense. */
export function hintForHabit(rest: string, before: string): string | undefined {
  if (/\bcase\s*$/i.test(before) || /\bif\b/.test(before)) return "write a choice as test ? a : b";
  if (/\bdistinct\s*$/i.test(before)) return "write countDistinct(x), or uniq(x)";
  if (/\binterval\s*$/i.test(before)) return "write a duration as 30s, 15m, 2h or 7d";
  if (/\/$/.test(before) && rest.startsWith("/")) return "for a default, write a ?? b";
  const habits: readonly (readonly [RegExp, string])[] = [
    [/^\|/, 'there are no pipes: write f(x) or x.f(), and join commands with "then"'],
    [/^\/\//, "for a default, write a ?? b"],
    [/^(\*\*|\^)/, "write pow(x, y)"],
    [/^<>/, "write !="],
    [/^=~/, "write x ~ /regex/"],
    [/^=>/, "write >= to compare; for a JavaScript function use --fn; for each element write a path, as in a[].x"],
    [/^&/, "write && or and"],
    [/^;/, "separate arguments with commas"],
    [/^::/, "write toNumber(x) or toString(x)"],
    [/^->/, "write a path, as in a.b"],
    [/^\?\./, "a missing value is no error, so write a.b"],
    [/^%\{/, "inside a formula, write a path bare: a * b"],
    [/^\(/, "a call has no space before its (, and only a function's name can be called"],
    [/^(AND|OR|NOT)\b/, "write and, or and not in lower case"],
    [/^is\b/i, "write x == null or x != null"],
    [/^(not\s+)?in\b/i, 'write includes(["a", "b"], x)'],
    [/^(not\s+)?i?like\b/i, 'write x ~ /regex/, or startsWith(x, "a")'],
    [
      /^over\b/i,
      "write running(sum(x)), moving(sum(x), 10) or overall(sum(x)), with --by for PARTITION BY and sortBy before it for ORDER BY",
    ],
    [/^between\b/i, "write x >= 1 && x <= 5"],
    [/^as\b/i, "name a column as name=formula, and convert with toNumber(x) or toString(x)"],
    [/^(then|else|when)\b/i, "write a choice as test ? a : b"],
    [/^[‘’“”]/, "use straight quotes"],
    [/^[\w$@]/, 'put an operator between two values; write a name with other characters as .["a b"]'],
  ];
  return habits.find(([pattern]) => pattern.test(rest))?.[1];
}

/** The fix for a function that other languages have. */
export function hintForFunction(name: string): string | undefined {
  const habits: readonly (readonly [string, string])[] = [
    ["coalesce ifnull nvl default", "write a ?? b"],
    ["if iif ifelse case", "write test ? a : b"],
    ["select filter where", "choose elements in the path, as in items[price>5], and records with filter -e"],
    ["map", "a path gives a result for each element: [items[].price * 2]"],
    ["has isnull exists", "write x != null or x == null"],
    ["concat format", 'join text with + and a quoted string, as in a + " " + b'],
    ["cast int float number parseint parsefloat", "write toNumber(x) or toString(x)"],
    ["str string", "write toString(x)"],
    ["len size strlen", "write length(x)"],
    ["substr substring left right", "write slice(s, start, end)"],
    ["contains instr strpos", "write includes(s, part) or indexOf(s, part)"],
    ["test regexp_matches regexp_like", "write s ~ /regex/"],
    ["regexp_extract", "write extract(s, /regex/)"],
    ["scan matchall findall regexp_extract_all", "write match(s, /regex/g)"],
    [
      "lead next",
      "turn the order round and look back: sortBy %index:desc then set next -e 'prev(x)' then sortBy %index",
    ],
    ["shift previous", "write prev(x)"],
    ["cumsum cummax cummin cumulative", "write running(sum(x)), or running with another list function"],
    ["rolling", "write moving(mean(x), 10)"],
    [
      "rank dense_rank row_number rownum",
      "after sortBy, running(count()) numbers the records, and running(countDistinct(x)) gives equal ones one rank",
    ],
    ["std stdev stddev_samp sd", "write stddev(list)"],
    ["var var_samp", "write variance(list)"],
    ["sub gsub regexp_replace", "write replace(s, /regex/, text) or replaceAll"],
    ["ascii_downcase lcase", "write toLower(s)"],
    ["ascii_upcase ucase", "write toUpper(s)"],
    ["add total", "write sum(list)"],
    ["unique distinct", "write uniq(list)"],
    ["any", "write some(list)"],
    ["all", "write every(list)"],
    ["least greatest", "write min(a, b) or max(a, b)"],
    ["sort_by sortby", "write sort(items[], items[].price)"],
    ["array_agg collect", "write list(x)"],
    ["string_agg group_concat", 'write join(x, ",")'],
    ["quantile quantile_cont p95 p99", "write percentile(list, 95)"],
    ["to_entries", "write toPairs(object)"],
    ["from_entries", "write fromPairs(pairs)"],
    ["todate todateiso8601 date to_timestamp", "write toISO(x)"],
    ["fromdate fromdateiso8601 epoch", "write toEpoch(x)"],
    ["date_trunc year month day hour", 'write formatTime(x, "%Y-%m"), or group with --bucket'],
    ["stringify", "write toJSON(x)"],
    ["parse", "write fromJSON(s)"],
    ["typeof", "write type(x)"],
  ];
  return habits.find(([names]) => names.split(" ").includes(name.toLowerCase()))?.[1];
}
