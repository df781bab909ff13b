import fc from "fast-check";
import { expect, test } from "vitest";
import { SingleBatch } from "../../src/json/batch";
import { stringOf } from "../../src/json/value";
import { LevelReader, MessageReader } from "../../src/query/logs/fields";
import { compileDuring, compileLevel, lowerLogOptions, timeRangeOf } from "../../src/query/logs/filter";
import { jsontool, quietly } from "../support/in-process";
import { runs } from "../support/runs";
import { findingsAfter, newScope, recordOf } from "../support/scopes";
import { lines } from "../support/scratch";

/** For each logger: a warning at ten o'clock, with its level in place of LEVEL, and its name for a level below. */
test.each([
  ["pino", '{"level":LEVEL,"time":1772359200000,"msg":"m"}', "40", "30"],
  ["bunyan", '{"level":LEVEL,"time":"2026-03-01T10:00:00.000Z","msg":"m"}', "40", "10"],
  ["winston", '{"level":LEVEL,"timestamp":"2026-03-01T10:00:00.000Z","message":"m"}', '"warn"', '"http"'],
  ["zap", '{"level":LEVEL,"ts":1772359200.001,"msg":"m"}', '"dpanic"', '"info"'],
  ["slog", '{"time":"2026-03-01T11:00:00.123456789+01:00","level":LEVEL,"msg":"m"}', '"WARN+2"', '"INFO+3"'],
  ["zerolog", '{"level":LEVEL,"time":1772359200,"message":"m"}', '"panic"', '"trace"'],
  ["logrus", '{"level":LEVEL,"msg":"m","time":"2026-03-01T10:00:00Z"}', '"warning"', '"debug"'],
  ["structlog", '{"event":"m","level":LEVEL,"timestamp":"2026-03-01T10:00:00.000001Z"}', '"critical"', '"info"'],
  ["Logstash", '{"@timestamp":"2026-03-01T10:00:00.000+00:00","level":LEVEL,"message":"m"}', '"WARN"', '"INFO"'],
  ["ECS", '{"@timestamp":"2026-03-01T10:00:00.000Z","log.level":LEVEL,"message":"m"}', '"SEVERE"', '"Information"'],
  ["journald", '{"__REALTIME_TIMESTAMP":"1772359200000000","PRIORITY":LEVEL,"MESSAGE":"m"}', '"4"', '"5"'],
  ["Python", '{"asctime":"2026-03-01 10:00:00,123","level":30,"levelname":LEVEL}', '"WARNING"', '"INFO"'],
  ["Serilog", '{"@t":"2026-03-01T10:00:00.1234567Z",LEVEL"@mt":"m"}', '"@l":"Warning",', ""],
  [".NET", '{"Timestamp":"2026-03-01T10:00:00Z","LogLevel":LEVEL}', '"Critical"', '"Information"'],
  ["MongoDB", '{"t":{"$date":"2026-03-01T10:00:00.000+00:00"},"s":LEVEL}', '"W"', '"D2"'],
  ["Google Cloud", '{"timestamp":{"seconds":1772359200,"nanos":5},"severity":LEVEL}', '"ALERT"', '"NOTICE"'],
  ["OpenTelemetry", '{"timeUnixNano":"1772359200000000000","severityNumber":LEVEL}', "13", "12"],
  ["loguru", '{"record":{"level":{"name":LEVEL},"time":{"repr":"2026-03-01 10:00:00+00:00"}}}', '"ERROR"', '"SUCCESS"'],
  ["GELF", '{"short_message":"m","timestamp":1772359200.3,"level":LEVEL}', "4", "5"],
  ["Monolog", '{"level":300,"level_name":LEVEL,"datetime":"2026-03-01T10:00:00+00:00"}', '"WARNING"', '"INFO"'],
  ["hclog", '{"@level":LEVEL,"@timestamp":"2026-03-01T10:00:00Z"}', '"warn"', '"info"'],
  ["Log4j 2", '{"instant":{"epochSecond":1772359200,"nanoOfSecond":0},"level":LEVEL}', '"WARN"', '"INFO"'],
  [
    "Serilog's JsonFormatter",
    '{"Timestamp":"2026-03-01T11:00:00.0000000+01:00","Level":LEVEL}',
    '"Warning"',
    '"Debug"',
  ],
  ["Google Cloud's agent", '{"timestampSeconds":1772359200,"timestampNanos":5,"severity":LEVEL}', '"ERROR"', '"INFO"'],
  ["OpenTelemetry's observer", '{"observedTimeUnixNano":"1772359200000000000","severityNumber":LEVEL}', "17", "9"],
  ["an older Log4j 2", '{"timeMillis":1772359200000,"level":LEVEL}', '"WARN"', '"INFO"'],
  ["colour", '{"eventTime":"2026-03-01T10:00:00Z","level":"\\u001b[33mLEVEL\\u001b[39m"}', "warn", "info"],
])("%s needs no set-up", async (_, line, severe, mild) => {
  const input = [severe, mild].map((level) => line.replace("LEVEL", level)).join("\n");
  expect(
    await quietly("map %index --level warn --since 2026-03-01T10:00:00Z --until 2026-03-01T10:00:01Z", input),
  ).toBe("0");
  expect(await quietly("count --until 2026-03-01T10:00:00Z", input)).toBe("0");
});

test("records without a readable level are counted", async () => {
  const { stdout, stderr } = await jsontool("count --level info", '{"level":"loud"}\n{}\n{"level":"info"}');
  expect([stdout, stderr]).toEqual([
    "1\n",
    expect.stringContaining('2 records with no readable level; the first has "loud" at in:1'),
  ]);
});

test("nanoseconds that stand apart count", async () => {
  const input = lines([4e8, 6e8].map((nanos) => ({ timestamp: { seconds: 1772359200, nanos } })));
  expect(await quietly("map %index --since 2026-03-01T10:00:00.5Z", input)).toBe("1");
});

test("a small number or a letter is a level only where the logger or the user says so", () => {
  const levelOf = (json, from = undefined) => new LevelReader(newScope(), from).levelOf(recordOf(json));
  expect([levelOf('{"level":3}'), levelOf('{"s":"E"}'), levelOf('{"level":"error"}', "p")]).toEqual([-1, -1, -1]);
  expect(['{"p":3}', '{"p":"6"}', '{"p":"warn"}', '{"p":60}'].map((json) => levelOf(json, "p"))).toEqual([4, 2, 3, 5]);
});

test("journald's bytes are text", async () => {
  const input = JSON.stringify({ MESSAGE: [...Buffer.from("disk füll")], other: [100] });
  expect(await quietly("count -w MESSAGE~k.fü -w 'MESSAGE=disk füll' -w other=100 --not MESSAGE=100", input)).toBe("1");
  expect(stringOf(new MessageReader(newScope()).messageOf(recordOf(input)))).toBe("disk füll");
});

test("an option that could read no record withholds a verdict, and names the likely field", () => {
  const findings = (jsons) => {
    const scope = newScope();
    const options = { since: "1h", level: "error" };
    const [hasLevel, isDuring] = lowerLogOptions(options, timeRangeOf(options, 0, scope.zone), false);
    const tests = [compileDuring(isDuring, scope, {}), compileLevel(hasLevel, scope, {})];
    return findingsAfter(scope, jsons, (record) => tests.map((run) => run(new SingleBatch().of(record))));
  };
  const unknown = '{"id":1,"at":{"utc":"2026-03-01"},"kind":"WARN"}';
  expect(findings([unknown])).toMatchObject([
    { withholdsVerdict: true, hint: expect.stringContaining("--time at.utc") },
    { withholdsVerdict: true, hint: expect.stringContaining("--level-from kind") },
  ]);
  expect(findings([unknown, '{"time":"2026-03-01","level":"info"}']).map((each) => each.withholdsVerdict)).toEqual([
    false,
    false,
  ]);
});

test("-o log gives one line, in which no value can pass for another field", async () => {
  const record = { level: 50, time: 1772359200250, msg: "a\nb\u001b", req: { id: 7 }, note: "x y=1", tags: ["t"] };
  expect(await quietly("view -o log", lines([record]))).toBe(
    '2026-03-01T10:00:00.250Z ERROR a\\nb\\u001b req.id=7 note="x y=1" tags=["t"]',
  );
});

test("--assume-sorted gives the records that reading everything gives", async () => {
  const second = fc.integer({ min: 1772359200, max: 1772359230 });
  const property = fc.asyncProperty(
    fc.array(fc.tuple(second, fc.string()), { minLength: 1, maxLength: 60, size: "max" }),
    second,
    fc.nat(20),
    async (entries, since, span) => {
      const input = lines(entries.sort(([left], [right]) => left - right).map(([time, msg]) => ({ time, msg })));
      const command = `view --since ${since} --until ${since + span}`;
      expect(await quietly(`${command} --assume-sorted`, input)).toBe(await quietly(command, input));
    },
  );
  await fc.assert(property);
});

test("--assume-sorted with an empty range is an empty collection, not an empty input", async () => {
  expect(await jsontool("none -p time --since 1m --assume-sorted", '{"time":"2020-01-01"}')).toMatchObject({
    stdout: "true\n",
    status: 0,
  });
});

test("--assume-sorted validates only its range, and gives places as offsets", async () => {
  const input = '{"time":1772359200}\noops\n{"time":1772359201}\n{"time":1772359202}\n{bad\n{"time":1772359203}\n';
  const { stdout, stderr } = await jsontool("count --since 1772359202 --assume-sorted", input);
  expect(stdout).toBe("2\n");
  expect(stderr).toContain(`1 bad line, at in at byte ${input.indexOf("bad")}`);
});

test("the log options choose from a batch what they choose from each record alone", async () => {
  const record = fc.record(
    {
      level: fc.constantFrom("info", "ERROR", 30, 50, "40", 3, "odd", null, {}),
      levelname: fc.constantFrom("ERROR", "INFO", 50, null),
      PRIORITY: fc.constantFrom("3", "6"),
      time: fc.constantFrom("2026-03-01T10:00:00.4Z", "2026-03-01T10:00:00.6Z", "2026-03-01T11:00:00Z", "soon", null),
      ts: fc.constantFrom(1772359199, 1772359200.7, 1772359201000, 1772370000),
      timestamp: fc.record({ seconds: fc.constant(1772359200), nanos: fc.constantFrom(1, 900_000_000) }),
    },
    { requiredKeys: [] },
  );
  const option = fc.constantFrom("--level warn", "--since 2026-03-01T10:00:00.5Z", "--until 2026-03-01T10:00:00.5Z");
  const hasNames = fc.boolean();
  await fc.assert(
    fc.asyncProperty(fc.array(record, { minLength: 20, maxLength: 30 }), option, hasNames, async (all, flag, names) => {
      const inputs = all.map((each) => `${JSON.stringify(names ? each : { ...each, levelname: undefined })}\n`);
      const chosen = async (input) => (await jsontool(`filter ${flag} -o ndjson`, input)).stdout;
      let alone = "";
      for (const input of inputs) alone += await chosen(input);
      expect(await chosen(inputs.join(""))).toBe(alone);
    }),
    { numRuns: runs(40) },
  );
});
