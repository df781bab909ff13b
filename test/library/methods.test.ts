// What the methods take and give, beside lodash's own behaviour.
import { createReadStream, readFileSync } from "node:fs";
import { join } from "node:path";
import { Readable } from "node:stream";
import { text } from "node:stream/consumers";
import { pathToFileURL } from "node:url";
import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { camelCase, INPUT_FLAGS, OUTPUT_FLAGS } from "../../src/library/engine/query-plan";
import { COMMANDS } from "../../src/ops/registry";
import { flagsOf } from "../../src/planning/flags";
import { bytesOf, failureOf, from, fromRecords, JsonToolError } from "../support/library";
import { ROOT, scratch } from "../support/scratch";

const file = (name, content) => join(scratch({ [name]: content }), name);
const USERS = [
  { name: "Ada", age: 36, team: "a", tags: ["x", "y"] },
  { name: "Bob", age: 17, team: "b", tags: [] },
  { name: "Cy", age: 52, team: "a", tags: ["y"] },
];
const users = fromRecords(USERS);
const names = (query) => query.map("name").toArray();

test("each command is a method", () => {
  expect(COMMANDS.map(({ name }) => name).filter((name) => typeof users[name] !== "function")).toEqual([]);
});

test("the types declare each option that the engine takes", () => {
  const declared = ["options", "query"]
    .map((name) => readFileSync(join(ROOT, `dist/types/${name}.d.ts`), "utf8"))
    .join("");
  // A function is an argument, a value is never read as text, and a verdict is never left out.
  const needless = ["fn", "string", "quiet"];
  const flags = [...INPUT_FLAGS, ...OUTPUT_FLAGS, ...COMMANDS.flatMap(flagsOf)].filter(
    ({ name }) => !needless.includes(name),
  );
  expect(
    flags.map(({ name }) => camelCase(name)).filter((name) => !new RegExp(`readonly ${name}\\??:`).test(declared)),
  ).toEqual([]);
});

describe("sources", () => {
  const bytes = bytesOf(USERS);
  async function* inPieces(size) {
    const reused = new Uint8Array(size);
    for (let at = 0; at < bytes.length; at += size) yield reused.subarray(0, bytes.copy(reused, 0, at));
  }

  test.each([
    ["a name", () => file("a.ndjson", bytes)],
    ["a file URL", () => pathToFileURL(file("b.ndjson", bytes))],
    ["a list", () => [file("c.ndjson", bytesOf(USERS.slice(0, 1))), file("d.json", JSON.stringify(USERS.slice(1)))]],
    ["a glob", () => file("only-this.ndjson", bytes).replace("this", "*")],
    ["a Uint8Array", () => new Uint8Array(bytes)],
    ["gzip", () => gzipSync(bytes)],
    ["UTF-16", () => Buffer.from(`\ufeff${bytes}`, "utf16le")],
    ["a Node stream", () => createReadStream(file("e.ndjson", bytes))],
    ["a stream of text", () => createReadStream(file("f.ndjson", bytes), "utf8")],
    ["a web stream", () => new Response(bytes).body],
    ["a generator that writes over its buffer", () => inPieces(7)],
  ])("%s", async (_, source) => {
    expect(await from(source()).toArray()).toEqual(USERS);
  });

  test("records may come from any iterable", async () => {
    for (const records of [new Set(USERS), USERS.values(), Readable.from(USERS), users])
      expect(await fromRecords(records).toArray()).toEqual(USERS);
  });

  test("null is a record of a web stream, and not its end", async () => {
    expect(await fromRecords(ReadableStream.from([1, null, 2])).toArray()).toEqual([1, null, 2]);
  });

  test("a stream serves one run, and a second does not find it empty", async () => {
    const query = from(Readable.from([bytes]));
    expect(await query.count()).toBe(3);
    await expect(query.count()).rejects.toThrow("has been read by another query");
  });

  test("- is a file, since stdin is the program's", async () => {
    await expect(from("-").count()).rejects.toThrow("cannot read ./-");
  });
});

describe("options have real types", () => {
  test("of the input", async () => {
    const csv = from(Buffer.from("1;1,0\n2;x\n"), {
      from: "csv",
      names: ["a,b", "c"],
      na: ["1,0"],
      infer: true,
      delimiter: ";",
      ragged: false,
      timeout: 60_000,
      memory: 2 ** 20,
      retries: Infinity,
      at: undefined,
    });
    expect(await csv.toArray()).toEqual([
      { "a,b": 1, c: null },
      { "a,b": 2, c: "x" },
    ]);
    const times = [{ time: "2026-03-01T10:00:00Z" }, { time: "2026-03-01T11:00:00Z" }];
    expect(await fromRecords(times, { since: new Date("2026-03-01T10:30:00Z") }).toArray()).toEqual(times.slice(1));
  });

  test("of commands", async () => {
    const teams = file("teams.csv", "team,floor\na,1\n");
    expect(await names(users.sortBy("age", { desc: true }))).toEqual(["Cy", "Ada", "Bob"]);
    expect(await names(users.take(1, { by: "team" }))).toEqual(["Ada", "Bob"]);
    expect(await names(users.where("name=ada", { ignoreCase: true }))).toEqual(["Ada"]);
    expect(await names(users.expr("age > prev(age)"))).toEqual(["Cy"]);
    expect(await users.join(teams, { on: "team", inner: true }).map("floor").toArray()).toEqual(["1", "1"]);
    expect(await users.countBy("age", { bucket: 50 })).toEqual({ 0: 2, 50: 1 });
    expect(await users.countBy("team", "name")).toEqual({ a: { Ada: 1, Cy: 1 }, b: { Bob: 1 } });
    expect(await users.maxBy("age", { by: "team" })).toEqual(expect.arrayContaining([USERS[1], USERS[2]]));
    expect(await users.sumBy("age", { by: "team" })).toMatchObject([
      { team: "a", sum: 88 },
      { team: "b", sum: 17 },
    ]);
    expect(await users.aggregate({ "n, all": "count()" }).toArray()).toEqual([{ "n, all": 3 }]);
    expect(await users.pick("name").rename({ name: "a=b,(c)" }).take(1).toArray()).toEqual([{ "a=b,(c)": "Ada" }]);
    expect(await users.unwind("tags").countBy("tags")).toEqual({ x: 1, y: 2 });
    expect(await users.pick("age").merge()).toEqual({ age: 52 });
    expect(await users.sortBy("age").sortedIndexOf(36, { prop: "age" })).toBe(1);
    expect(await users.check({ where: ["age>=18", "name:string"], unique: "name" })).toMatchObject({
      ok: false,
      rules: [{ failed: 1, examples: [{ line: 2 }] }, { ok: true }, { ok: true }],
    });
  });

  test("of the output", async () => {
    expect(await text(users.take(1).toStream({ output: "csv", columns: ["age", "name"] }))).toBe("age,name\n36,Ada\n");
    const target = join(scratch(), "out.yaml");
    await from(bytesOf(USERS)).pick("name").take(1).toFile(target);
    expect(readFileSync(target, "utf8")).toContain("name: Ada");
  });

  test.each([
    [() => from(bytesOf(USERS), { lenent: true }), "from has no option lenent", "did you mean lenient?"],
    [() => from(bytesOf(USERS), { lenient: "no" }), "the option lenient is true or false"],
    [() => from(bytesOf(USERS), { out: "x" }), "from has no option out"],
    [() => from(bytesOf(USERS), { follow: true }), "read their input again"],
    [() => from([]), "an empty list"],
    [() => from(USERS), "an input is a name", "use fromRecords"],
    [() => from(Readable.from(USERS)), "from needs bytes"],
    [() => fromRecords(7), "takes an array"],
    [() => users.take(-1), "N needs a whole number"],
    [() => users.where("age>"), "has no value"],
    [() => users.filter(7), "a predicate must be"],
    [() => users.filter({ name: undefined }), "a pattern can hold only what JSON can"],
    [() => users.filter(["name", /A/]), "a pattern can hold only what JSON can"],
    [() => users.filter(Promise.resolve({})), "holds a value of the type Promise"],
    [() => from(null), "an input is a name"],
    [() => users.set("a", undefined), "something that JSON can hold"],
    [() => users.map((user) => Object.assign(user, { user })), "contains itself"],
  ])("what is wrong is refused when the query runs: $1", async (make, message, hint) => {
    const error = await failureOf(make().count());
    expect(error).toBeInstanceOf(JsonToolError);
    expect(error.message).toContain(message);
    if (hint) expect(error.hints.join()).toContain(hint);
  });
});

test("a value is never read as text", async () => {
  const odd = ["1", "true", "null", "a,b", "1..9", "%{age}", "(age + 1)", "--x", "then"];
  for (const value of odd) {
    expect(await users.set("v", value).map("v").take(1).toArray()).toEqual([value]);
    expect(
      await fromRecords([1, true, null, "a", 5, ...odd].map((v) => ({ v })))
        .filter({ v: value })
        .toArray(),
    ).toEqual([{ v: value }]);
  }
});

test("a query is immutable, also if its arguments change", async () => {
  const pattern = { team: "a" };
  const team = users.filter(pattern);
  pattern.team = "b";
  team.take(1);
  expect(await Promise.all([team.count(), team.count(), users.count()])).toEqual([2, 2, 3]);
});

test("__proto__ is an ordinary member, and a large integer a BigInt", async () => {
  const query = from(
    Buffer.from('{"__proto__":{"a":1},"id":9007199254740993,"s":"9007199254740993"}\n{"__proto__":2}'),
  );
  const [first, second] = await query.toArray();
  expect([Object.entries(first), Object.entries(second)]).toEqual([
    [
      ["__proto__", { a: 1 }],
      ["id", 9007199254740993n],
      ["s", "9007199254740993"],
    ],
    [["__proto__", 2]],
  ]);
  expect(await query.count({ id: 9007199254740993n })).toBe(1);
  expect(await query.sumBy("id")).toBe(9007199254740993n);
});

test("a record keeps its digits past a function, and its file keeps its layout", async () => {
  const path = file("prices.json", '[\n  { "p": 1.10 },\n  { "p": 2.50 },\n  { "p": 9 }\n]\n');
  await from(path)
    .filter(({ p }) => p < 5)
    .toFile(path);
  expect(readFileSync(path, "utf8")).toBe('[\n  { "p": 1.10 },\n  { "p": 2.50 }\n]\n');
});

test("an error has its place, and the records before it come first", async () => {
  const path = file("bad:1.ndjson", '{"a":1}\n{"a":x}\n{"a":3}\n');
  const seen = [];
  const error = await failureOf(
    (async () => {
      for await (const record of from(path)) seen.push(record);
    })(),
  );
  expect(seen).toEqual([{ a: 1 }]);
  expect(error).toMatchObject({ name: "JsonToolError", file: path, line: 2, column: 6 });
  const missing = path.replace("bad", "none");
  expect(await failureOf(from([missing, path], { lenient: true }).count())).toMatchObject({
    file: missing,
    line: undefined,
  });
});

test("warnings go to onWarning, and a false verdict is none", async () => {
  const heard = [];
  const options = { lenient: true, onWarning: (warning) => heard.push(warning) };
  expect(await from(bytesOf(USERS), options).every("tags.length")).toBe(false);
  expect(heard).toEqual([]);
  expect(await from(Buffer.from('{"a":1}\noops\n'), options).count("b")).toBe(0);
  expect(heard).toMatchObject([{ message: "no record has b", isNote: false }, { isNote: true }]);
  const onWarning = () => Promise.reject(new Error("refused"));
  await expect(fromRecords(USERS, { onWarning }).count("b")).rejects.toThrow("refused");
  await expect(fromRecords(USERS, { strict: true }).count("b")).rejects.toThrow("no record has b");
});

describe("methods that read or write other files", () => {
  const records = [
    { k: "a", n: 1 },
    { k: "b", n: 2 },
    { k: "a", n: 4 },
  ];
  const query = fromRecords(records);

  test("combine merges the partial results of toStream", async () => {
    const part = await text(query.aggregate({ sum: "sum(n)" }, { by: "k" }).toStream({ partial: true }));
    const combined = from(Buffer.from(part + part)).combine();
    expect(await combined.toArray()).toEqual([
      { k: "a", sum: 10 },
      { k: "b", sum: 4 },
    ]);
  });

  test("groupBy with into writes a file for each group", async () => {
    const folder = scratch({});
    expect(await query.groupBy("k", { into: join(folder, "group-{k}.ndjson") })).toBeUndefined();
    expect(await from(join(folder, "group-a.ndjson")).toArray()).toEqual([records[0], records[2]]);
    expect(await from(join(folder, "group-b.ndjson")).toArray()).toEqual([records[1]]);
  });

  test("partition with pass and fail writes both files", async () => {
    const [pass, fail] = [file("pass.ndjson", ""), file("fail.ndjson", "")];
    expect(await query.partition({ k: "a" }, { pass, fail })).toBeUndefined();
    expect(await from(pass).toArray()).toEqual([records[0], records[2]]);
    expect(await from(fail).toArray()).toEqual([records[1]]);
  });

  test("merge with a document gives every record", async () => {
    const merged = await query.merge({ with: file("more.json", '{"n":0,"x":{"y":1}}') });
    expect(merged).toEqual(records.map(({ k }) => ({ k, n: 0, x: { y: 1 } })));
  });
});
