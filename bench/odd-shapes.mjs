// Questions on data that is not shaped like logs: very small records, long texts, wide objects, escapes, other
// scripts and indentation.
import { join } from "node:path";
import { sameAfter } from "./agreement.mjs";
import { create, START, writeLines } from "./data.mjs";
import { JSONTOOL } from "./measure.mjs";

const WORDS =
  "the of river stone light north market early quiet paper window Garden bridge winter signal harbour".split(" ");
const FOREIGN_WORDS = "größe naïve 東京 данные ελλάδα 検索 😀 <b> a&b plain words Android".split(" ");
const SYLLABLES = "ан ов ев ин ка ми ла ро ве ни ко да ше лю ё й".split(" ");
const AIRPORTS = Array.from({ length: 200 }, (_, number) => (1296 + number * 211).toString(36).toUpperCase());

const sentence = (words, length, { among }) => Array.from({ length }, () => among(words)).join(" ");
const asPythonWrites = (json) =>
  json.replace(/[^ -~]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`);

function flight(index, { upTo, among }) {
  const date = new Date(START + index * 7000).toISOString().slice(0, 16).replace("T", " ").replaceAll("-", "/");
  return { date, delay: upTo(200) - 30, distance: 100 + upTo(2500), from: among(AIRPORTS), to: among(AIRPORTS) };
}

function article(id, random) {
  const { upTo, among } = random;
  const author = { name: `${among(WORDS)} ${among(WORDS)}`, email: `u${upTo(5000)}@${among(WORDS)}.example` };
  const comments = Array.from({ length: upTo(6) }, () => ({ by: among(WORDS), likes: upTo(90) }));
  return {
    id,
    title: sentence(WORDS, 6, random),
    author,
    body: `${sentence(WORDS, 300, random)}\n"${id % 9000}"`,
    comments,
  };
}

function sensors(id, { upTo }) {
  const readings = Array.from({ length: 200 }, (_, sensor) => [`s${sensor}`, upTo(100_000) / 100]);
  return { id, site: `site-${upTo(40)}`, ...Object.fromEntries(readings) };
}

function post(id, random) {
  return {
    id,
    lang: random.among(["de", "ja", "ru", "el"]),
    word: random.among(FOREIGN_WORDS),
    text: sentence(FOREIGN_WORDS, 20, random),
  };
}

function payment(id, { upTo, among }) {
  const name = (length) =>
    Array.from({ length }, () => among(SYLLABLES))
      .join("")
      .replace(/^./, (first) => first.toUpperCase());
  return { номер: id, имя: `${name(2)} ${name(3)}`, город: name(2), сумма: upTo(100_000) / 100 };
}

function order(id, { upTo, among }) {
  const lines = Array.from({ length: 1 + upTo(4) }, () => ({
    sku: `S${upTo(900)}`,
    price: upTo(9000) / 100,
    qty: 1 + upTo(5),
  }));
  return { id, customer: { id: upTo(50_000), city: among(WORDS) }, lines };
}

const asJson = (make) => (index, random) => JSON.stringify(make(index, random));

/** For each file, its records for each one that is asked for, how to write one, and what stands around them. */
const FILES = {
  "flights.ndjson": [2, asJson(flight)],
  "flights.csv": [
    3,
    (index, random) => Object.values(flight(index, random)).join(),
    ["date,delay,distance,from,to\n", "\n", "\n"],
  ],
  "articles.ndjson": [0.1, asJson(article)],
  "sensors.ndjson": [0.08, asJson(sensors)],
  "posts.ndjson": [0.5, (index, random) => asPythonWrites(asJson(post)(index, random))],
  "payments.ndjson": [1.5, asJson(payment)],
  "escaped-payments.ndjson": [1, (index, random) => asPythonWrites(asJson(payment)(index, random))],
  "orders.ndjson": [1, asJson(order)],
  "orders.json": [0.5, (index, random) => JSON.stringify(order(index, random), null, 2), ["[\n", ",\n", "\n]\n"]],
};

/** Each is a file, our command, and DuckDB's query on the table `t`. */
// biome-ignore format: a table
const QUESTIONS = {
  "small-hours": ["flights.ndjson", "countBy date --bucket 1h then pick count", "select count(*) from t group by date_trunc('hour', strptime(date, '%Y/%m/%d %H:%M'))"],
  "small-routes": ["flights.ndjson", "aggregate 'n=count(),d=mean(delay)' --by from,to", 'select "from", "to", count(*), avg(delay) from t group by 1, 2'],
  "small-filter": ["flights.ndjson", "filter -w 'delay>60' -w 'distance<1500'", "select * from t where delay > 60 and distance < 1500"],
  "small-compute": ["flights.ndjson", "set late -e 'delay > 15'", "select *, delay > 15 from t"],
  "small-label": ["flights.ndjson", `countBy '(delay < 0 ? "early" : delay < 15 ? "on time" : "late")'`, "select case when delay < 0 then 'early' when delay < 15 then 'on time' else 'late' end, count(*) from t group by 1"],
  "small-unique": ["flights.ndjson", "uniqBy from,to then pick from,to", 'select distinct "from", "to" from t'],
  "small-ratio": ["flights.ndjson", "aggregate 'r=mean(delay / distance)' --by from", 'select "from", avg(delay / distance) from t group by 1'],
  "small-top": ["flights.ndjson", "maxBy distance then pick distance", "select max(distance) from t"],
  "small-round": ["flights.ndjson", "map -e 'round(delay / 7, 2)'", "select round(delay / 7, 2) from t"],
  "small-join": ["flights.ndjson", `map -e 'from + " to " + to'`, `select "from" || ' to ' || "to" from t`],
  "small-pair": ["flights.ndjson", "map -e '[distance, delay]'", "select [distance, delay] from t"],
  "small-same": ["flights.ndjson", "filter -w 'from=%{to}'", 'select * from t where "from" = "to"'],
  "small-pick": ["flights.ndjson", "pick 'from,hours=(distance / 800)'", 'select "from", distance / 800 from t'],
  "small-rename": ["flights.ndjson", "rename from=origin then omit date", 'select delay, distance, "from" as origin, "to" from t'],
  "small-best": ["flights.ndjson", "sortBy distance:desc then take 3 --by from then pick from,distance", 'select "from", distance from t qualify row_number() over (partition by "from" order by distance desc) <= 3'],
  "small-last": ["flights.ndjson", "takeRight 1 --by from,to then pick date,from,to", 'select max(date), "from", "to" from t group by 2, 3'],
  "small-latest": ["flights.ndjson", "maxBy date --by from,to then pick date,from,to", 'select max(date), "from", "to" from t group by 2, 3'],
  "small-order": ["flights.ndjson", "sortBy delay then pick from,to,delay", 'select "from", "to", delay from t order by delay'],
  "cells-sum": ["flights.csv", "sumBy distance --by from", 'select "from", sum(distance) from t group by 1'],
  "cells-filter": ["flights.csv", "filter -w 'delay>150' --infer", "select * from t where delay > 150"],
  "long-object": ["articles.ndjson", `map -e '{t: toUpper(title), d: split(author.email, "@")[1], s: slice(body, 0, 40), n: length(body)}'`, "select upper(title), split_part(author.email, '@', 2), body[1:40], length(body) from t"],
  "long-unwind": ["articles.ndjson", "unwind comments then sumBy comments.likes --by comments.by", 'select c.by, sum(c.likes) from (select unnest(comments) c from t) group by 1'],
  "long-regex": ["articles.ndjson", "count -w 'body~winter (signal|paper) harbour stone'", "select count(*) from t where regexp_matches(body, 'winter (signal|paper) harbour stone')"],
  "long-replace": ["articles.ndjson", `sumBy 'length(replaceAll(body, "river", "x"))'`, "select sum(length(replace(body, 'river', 'x'))) from t"],
  "long-distinct": ["articles.ndjson", "aggregate 'countDistinct(body)'", "select count(distinct body) from t"],
  "long-order": ["articles.ndjson", "sortBy title then pick id,title", "select id, title from t order by title"],
  "long-words": ["articles.ndjson", `map -e 'split(body, " ")' then unwind . then countBy . then pick count`, "select count(*) from (select unnest(string_split(body, ' ')) w from t) group by w"],
  "wide-means": ["sensors.ndjson", "aggregate 'a=mean(s7),b=max(s120),c=sum(s199)' --by site", "select site, avg(s7), max(s120), sum(s199) from t group by 1"],
  "wide-omit": ["sensors.ndjson", "omit 's1*' then pick id,s2", "select id, s2 from t"],
  "escaped-search": ["posts.ndjson", "count -w 'text~東京 данные'", "select count(*) from t where contains(text, '東京 данные')"],
  "escaped-keys": ["posts.ndjson", "countBy lang,word", "select lang, word, count(*) from t group by 1, 2"],
  "escaped-unique": ["posts.ndjson", "uniqBy text then count", "select count(distinct text) from t"],
  "escaped-names": ["escaped-payments.ndjson", "sumBy сумма --by город", "select город, sum(сумма) from t group by 1"],
  "foreign-search": ["payments.ndjson", "count -w 'имя~Камила'", "select count(*) from t where contains(имя, 'Камила')"],
  "foreign-equal": ["payments.ndjson", "filter -w 'имя=Ёве Лаанй'", "select * from t where имя = 'Ёве Лаанй'"],
  "foreign-lower": ["payments.ndjson", "map -e 'toLower(имя)'", "select lower(имя) from t"],
  "foreign-slice": ["payments.ndjson", "map -e 'slice(имя, 0, 3)'", "select имя[1:3] from t"],
  "foreign-replace": ["payments.ndjson", `map -e 'replace(имя, "а", "о")'`, "select regexp_replace(имя, 'а', 'о') from t"],
  "foreign-sort": ["payments.ndjson", "sortBy имя", "select * from t order by имя"],
  "foreign-counts": ["payments.ndjson", "countBy имя then pick count then take 5", "select count(*) as n from t group by имя order by n desc limit 5"],
  "nested-values": ["orders.ndjson", "map 'lines[].sku'", "select l.sku from (select unnest(lines) l from t)"],
  "nested-total": ["orders.ndjson", "sumBy -e 'lines[].price * lines[].qty'", "select sum(l.price * l.qty) from (select unnest(lines) l from t)"],
  "nested-chosen": ["orders.ndjson", "count -w 'lines[price>80].qty>=4'", "select count(*) from t where len(list_filter(lines, lambda l: l.price > 80 and l.qty >= 4)) > 0"],
  "nested-joined": ["orders.ndjson", `map -e 'join(lines[].sku, ",")'`, "select array_to_string(list_transform(lines, lambda l: l.sku), ',') from t"],
  "nested-rows": ["orders.ndjson", "unwind lines then pick id,lines.sku,lines.price", "select id, l.sku, l.price from (select id, unnest(lines) l from t)"],
  "nested-set": ["orders.ndjson", "unwind lines then set cost -e 'lines.price * lines.qty' then sumBy cost --by lines.sku", "select l.sku, sum(l.price * l.qty) from (select unnest(lines) l from t) group by 1"],
  "nested-pick": ["orders.ndjson", "pick 'id,lines[].sku'", "select id, list_transform(lines, lambda l: {sku: l.sku}) from t"],
  "nested-length": ["orders.ndjson", "pick id,lines.length", "select id, len(lines) from t"],
  "nested-sorted": ["orders.ndjson", "map -e 'sort(lines[].price)'", "select list_sort(list_transform(lines, lambda l: l.price)) from t"],
  "nested-spread": ["orders.ndjson", "map -e '{...customer, order: id}'", 'select customer.*, id as "order" from t'],
  "indented-total": ["orders.json", "aggregate 'r=sum(lines[].price * lines[].qty)' --by customer.city", "select city, sum(l.price * l.qty) from (select customer.city, unnest(lines) l from t) group by 1"],
  "indented-any": ["orders.json", "count -w 'lines[].qty=5'", "select count(*) from t where list_contains(list_transform(lines, lambda l: l.qty), 5)"],
  "indented-lines": ["orders.json", "view", "select * from t"],
};

/** The rows in any order, as their values alone, with numbers rounded away from where decimals tie. */
const sameRows = sameAfter(
  `jq -c '[.. | scalars | (tonumber? | . * 1000 + 0.4137 | floor | tostring | .[:9]) // .]' | LC_ALL=C sort`,
);

function workload([file, command, query], { folder, count }) {
  const [share, line, framing] = FILES[file];
  const path = create(join(folder, `${count}-${file}`), (part) => writeLines(part, count * share, line, framing));
  const table = file.endsWith(".csv") ? `read_csv('${path}', types = {date: varchar})` : `read_json('${path}')`;
  const sql = `copy (with t as not materialized (from ${table}) ${query}) to '/dev/stdout' (format json)`;
  return {
    ours: `${JSONTOOL} ${command} -o ndjson ${path}`,
    theirs: `duckdb -c "${sql.replaceAll('"', '\\"')}"`,
    agree: sameRows,
    target: 1,
  };
}

export const ODD_SHAPES = Object.fromEntries(
  Object.entries(QUESTIONS).map(([name, question]) => [name, (data) => workload(question, data)]),
);
