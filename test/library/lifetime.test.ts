// How runs begin, overlap and end.

import { spawnSync } from "node:child_process";
import { once } from "node:events";
import { createReadStream, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { PassThrough } from "node:stream";
import { gzipSync } from "node:zlib";
import _ from "lodash";
import { expect, test } from "vitest";
import { bytesOf, endless, failureOf, from, fromRecords } from "../support/library";
import { ROOT, scratch } from "../support/scratch";

/** Runs a program that must end by itself, and gives the JSON that it prints. */
function program(body) {
  const source = `const { from, fromRecords } = require(${JSON.stringify(ROOT)}); (async () => { ${body} })()`;
  const { stdout, stderr, status } = spawnSync(process.execPath, ["--expose-gc", "-e", source], {
    encoding: "utf8",
    timeout: 100_000,
  });
  expect({ stderr, status }).toEqual({ stderr: "", status: 0 });
  return JSON.parse(stdout);
}

test("nothing is read until a result is asked for", async () => {
  const source = endless();
  const stream = from(source).filter("n").toStream();
  await fromRecords([1]).count();
  expect(source.given).toBe(0);
  stream.destroy();
});

test("50 queries run at once, also if each waits for all the others", async () => {
  const iterators = _.times(50, (id) => from(endless()).set("id", id)[Symbol.asyncIterator]());
  const firsts = await Promise.all(iterators.map((iterator) => iterator.next()));
  expect(_.map(firsts, "value")).toEqual(_.times(50, (id) => ({ n: 0, id })));
  await Promise.all(iterators.map((iterator) => iterator.return()));
});

test("1,000 queries in a row, however they end, leave no memory, descriptor or handle behind", () => {
  const file = join(scratch(), "ten.ndjson");
  writeFileSync(file, bytesOf(_.times(10, (n) => ({ n }))));
  const [early, late] = program(`
    const query = from(${JSON.stringify(file)}, { signal: new AbortController().signal });
    const endings = [
      () => query.countBy("n"),
      async () => { for await (const record of query) break; },
      () => query.some(() => { throw new Error(); }).catch(() => {}),
      () => fromRecords([1, 2]).toArray(),
      () => query.where("n>").count().catch(() => {}),
    ];
    const states = [];
    for (const count of [500, 1000]) {
      for (let index = 0; index < count; index++) await endings[index % endings.length]();
      await new Promise((resolve) => setImmediate(() => setImmediate(resolve)));
      gc();
      const { rss, heapUsed } = process.memoryUsage();
      states.push({ rss, heapUsed, descriptors: fs.readdirSync("/dev/fd").length, handles: process.getActiveResourcesInfo() });
    }
    console.log(JSON.stringify(states));`);
  expect(late.handles).toEqual([]);
  expect(late.descriptors).toBeLessThanOrEqual(early.descriptors);
  expect(late.heapUsed - early.heapUsed).toBeLessThan(2e6);
  expect(late.rss - early.rss).toBeLessThan(40e6);
});

test("the engine stays only a little ahead of a slow consumer", async () => {
  const source = endless();
  let lead = 0;
  for await (const { n } of from(source)) {
    // Another query takes long enough for an engine that did not wait to run far ahead.
    if (n % 10_000 === 0) await fromRecords(_.range(10_000)).count();
    lead = Math.max(lead, source.given - n);
    if (n === 300_000) break;
  }
  expect(lead).toBeLessThan(100_000);
});

test("break ends the source, and a stream that is silent too", async () => {
  const source = endless();
  for await (const _record of from(source)) break;
  await source.ended;

  const silent = new PassThrough();
  silent.write('{"a":1}\n{"a":2}\n');
  for await (const _record of from(silent)) break;
  expect(silent.destroyed).toBe(true);

  const cancelled = new Promise((cancel) => {
    from(new ReadableStream({ start: (controller) => controller.enqueue(bytesOf([{ a: 1 }, { a: 2 }])), cancel })).some(
      "a",
    );
  });
  await cancelled;
});

test("return ends a run for which a call is still waiting", async () => {
  const silent = new PassThrough();
  silent.write('{"a":1}\n{"a":2}\n');
  const iterator = from(silent)[Symbol.asyncIterator]();
  await Promise.all([iterator.next(), iterator.next()]);
  const waiting = iterator.next();
  await iterator.return();
  expect([await waiting, silent.destroyed]).toEqual([{ done: true, value: undefined }, true]);
});

test("a query that is refused ends its source too", async () => {
  const stream = new PassThrough();
  await failureOf(from(stream).filter(5).count());
  expect(stream.destroyed).toBe(true);
});

test("no way of reading leaves a descriptor open, however the run ends", () => {
  const log = bytesOf(_.times(3000, (n) => ({ n, time: 1_772_000_000 + n })));
  const folder = scratch({
    "a.log": log,
    "b.log": log,
    "a.gz": gzipSync(log),
    "a.csv": "n\n1\n2\n",
    "a.yaml": "- n: 1\n- n: 2\n",
  });
  const leaks = program(`
    process.chdir(${JSON.stringify(folder)});
    const ways = [
      ["a.log", { follow: true }], [["a.log", "b.log"], { follow: true, interleave: true }], [["a.log", "b.log"], { interleave: true }],
      ["a.gz"], ["a.gz", { last: 5 }], ["a.csv", { last: 2 }], ["a.yaml"], ["a.log", { at: "none[" }], ["a.log", { memory: "16K" }, "sorted"],
    ];
    const endings = {
      take: (query) => query.take(1).toArray(),
      async break(query) { for await (const record of query) break; },
      throw: (query) => query.map(() => { throw new Error(); }).toFile("out.json"),
      abort: (query, abort) => query.count(abort),
      early: (query, abort) => (setImmediate(() => setImmediate(abort)), query.count()),
    };
    const count = () => fs.readdirSync("/dev/fd").length;
    await from("a.log").count();
    const leaks = [];
    for (const [source, options, isSorted] of ways) {
      for (const [name, end] of Object.entries(endings)) {
        const [before, controller] = [count(), new AbortController()];
        const query = from(source, { ...options, signal: controller.signal });
        await end(isSorted ? query.sortBy("n") : query, () => controller.abort()).catch(() => {});
        await from("a.csv").count();
        if (count() > before) leaks.push([source, options, name]);
      }
    }
    console.log(JSON.stringify(leaks));`);
  expect(leaks).toEqual([]);
});

test("destroying the stream of the output ends the run", async () => {
  const source = endless();
  const stream = from(source).toStream();
  await once(stream, "data");
  await Promise.all([once(stream.destroy(), "close"), source.ended]);
});

test("an abort rejects with its reason, whenever it comes", async () => {
  const reason = new Error("enough");
  const untouched = endless();
  expect(await failureOf(from(untouched, { signal: AbortSignal.abort(reason) }).count())).toBe(reason);
  expect(untouched.given).toBe(0);

  const aborting = (ask) => {
    const controller = new AbortController();
    return failureOf(ask({ signal: controller.signal }, () => controller.abort(reason)));
  };
  const whileStarting = (options, abort) => {
    setImmediate(abort);
    return from(new PassThrough(), options).count();
  };
  const inALoop = async (options, abort) => {
    for await (const { n } of from(endless(), options)) {
      expect(n).toBe(0);
      abort();
    }
  };
  const inAFunction = (options, abort) => from(endless(), options).count(abort);
  const inAFunctionThatHangs = (options, abort) =>
    from(endless(), options).count(() => new Promise(() => setImmediate(abort)));
  for (const ask of [whileStarting, inALoop, inAFunction, inAFunctionThatHangs])
    expect(await aborting(ask)).toBe(reason);
});

test("a query that is aborted, or fails, replaces no file", async () => {
  const folder = scratch();
  const target = join(folder, "out.ndjson");
  writeFileSync(target, "old");
  const controller = new AbortController();
  const abortingLate = ({ n }) => n < 50_000 || controller.abort();
  await failureOf(from(endless(), { signal: controller.signal }).filter(abortingLate).toFile(target));
  await failureOf(from(Buffer.from('{"a":1}\nx\n')).toFile(target));
  expect([readdirSync(folder), readFileSync(target, "utf8")]).toEqual([["out.ndjson"], "old"]);
});

test("a source that fails gives its own error, after its records", async () => {
  const boom = new Error("boom");
  async function* failing() {
    yield '{"a":1}\n{"a":2}\n';
    throw boom;
  }
  const seen = [];
  const loop = async () => {
    for await (const { a } of from(failing())) seen.push(a);
  };
  expect(await failureOf(loop())).toBe(boom);
  expect(seen).toEqual([1, 2]);

  function* failingRecords() {
    yield 1;
    throw boom;
  }
  expect(await failureOf(fromRecords(failingRecords()).count())).toBe(boom);
  expect(await fromRecords(failingRecords()).take(1).toArray()).toEqual([1]);
  expect(await failureOf(from(new ReadableStream({ start: (controller) => controller.error(boom) })).count())).toBe(
    boom,
  );

  const missing = createReadStream(join(scratch(), "none"));
  const query = from(missing);
  await new Promise((resolve) => missing.on("close", resolve));
  expect((await failureOf(query.count())).code).toBe("ENOENT");
});

test("it prints nothing, leaves the process alone, and lets it end with an iterator unfinished", () => {
  const states = program(`
    const stateOf = () => [process.exitCode ?? null, process.eventNames().map((name) => [String(name), process.listenerCount(name)])];
    const before = stateOf();
    const { signal } = new AbortController();
    await Promise.all(Array.from({ length: 20 }, () => from(Buffer.from('{"a":0}\\nx'), { lenient: true, signal }).every("b")));
    await fromRecords(function* () { for (;;) yield 1; }())[Symbol.asyncIterator]().next();
    const states = [before, stateOf()];
    console.log(JSON.stringify(states));`);
  expect(states[1]).toEqual(states[0]);
});

test("timers get their turn while records keep coming", async () => {
  let hasTicked = false;
  for await (const { n } of from(endless())) {
    if (n === 0)
      setTimeout(() => {
        hasTicked = true;
      });
    if (hasTicked || n === 200_000) break;
  }
  expect(hasTicked).toBe(true);
});
