import { getEventListeners } from "node:events";
import { gzipSync } from "node:zlib";
import fc from "fast-check";
import _ from "lodash";
import { expect, onTestFinished, test, vi } from "vitest";
import { Strand } from "../../src/io/input/interleave";
import { Heartbeat } from "../../src/io/input/streams/heartbeat";
import { jsontool, quietly } from "../support/in-process";
import { runs } from "../support/runs";
import { lines, scratch } from "../support/scratch";
import { start } from "../support/shell";

const T = 1772359200;
const at = (...seconds) => lines(seconds.map((n) => ({ ts: T + n, n })));

test("logs come out as a stable sort by time would give them", async () => {
  const log = fc.record({
    times: fc.array(fc.nat(40), { maxLength: 30, size: "max" }),
    padding: fc.constantFrom(0, 9000),
    isCompressed: fc.boolean(),
  });
  const property = fc.asyncProperty(fc.array(log, { minLength: 2, maxLength: 12 }), async (logs) => {
    const records = logs.map(({ times, padding }, file) =>
      _.sortBy(times).map((time, line) => ({ pad: "x".repeat(padding), ts: T + time, id: `${file}:${line}` })),
    );
    const inputs = records.map((each, file) => (logs[file].isCompressed ? gzipSync(lines(each)) : lines(each)));
    const expected = _.sortBy(records.flat(), "ts").map(({ id }, index) => `${index} ${id}`);
    expect(await quietly("view -t '{%index} {id}' --interleave", inputs)).toBe(expected.join("\n"));
  });
  await fc.assert(property, { numRuns: runs(40) });
});

test("text stays behind its record", async () => {
  const inputs = [`${at(1)}panic\n${at(4)}`, at(0, 2)];
  expect(await quietly("view -t '{n}{text}' --interleave --keep-text", inputs)).toBe("0\n1\npanic\n2\n4");
});

test("records without a time, and a log that is out of order, are told of", async () => {
  const { stdout, stderr } = await jsontool("map n --interleave", [`${at(1)}{"n":9}\n`, at(3, 2)]);
  expect(stdout).toBe("1\n9\n3\n2\n");
  expect(stderr).toMatch(/warning: .*no readable time in 1 record.* at 0-in:2/);
  expect(stderr).toMatch(/the time goes back at 1 record.* at 1-in:2/);
});

test("a broken document ends the run", async () => {
  expect(await jsontool("count --interleave", [at(1), '[\n{"ts":1},\n?'])).toMatchObject({ stdout: "", status: 2 });
});

test("it streams from a pipe, and leaves it open once it has had enough", async () => {
  const run = start("exec jsontool map n then take 3 --interleave - log", scratch({ log: at(2, 4, 6) }));
  await run.send(at(1));
  await run.shows("1\n");
  await run.send(at(3));
  expect(await run.ended).toEqual({ stdout: "1\n2\n3\n", stderr: "", status: 0 });
});

test("a record is not compared with those of all the other logs", async () => {
  const comparing = vi.spyOn(Strand.prototype, "comesBefore");
  onTestFinished(() => comparing.mockRestore());
  const logs = _.times(256, (log) => at(..._.range(log, 1024, 256)));
  expect(await quietly("map n --interleave", logs)).toBe(_.range(1024).join("\n"));
  expect(comparing.mock.calls.length).toBeLessThan(1024 * 3 * Math.log2(256));
});

test("logs that wait share one listener, and an abort ends them all", async () => {
  const stopper = new AbortController();
  const heartbeat = new Heartbeat(stopper.signal, {});
  const waits = _.times(3, () => heartbeat.waitFor(new Promise(() => {})).catch((reason) => reason));
  await heartbeat.waitFor(Promise.resolve());
  expect(getEventListeners(stopper.signal, "abort")).toHaveLength(1);
  stopper.abort("stop");
  expect(await Promise.all(waits)).toEqual(["stop", "stop", "stop"]);
  expect(getEventListeners(stopper.signal, "abort")).toEqual([]);
});
