// The differences from the release that are meant: one entry for each point that the contract marks as a correction.
// `excuses` gets the case (see cases.mjs), both results (see execute.mjs) and the parts that differ (differences.mjs).
// Keep it narrow: whatever it excuses is no longer tested here.
import { stripVTControlCharacters } from "node:util";
import { partOf } from "./differences.mjs";

const VERDICTS = ["every", "some", "none", "check"];
const OUTPUT_OPTIONS = "output raw null template pretty sort-keys no-header no-escape-formulas color".split(" ");

const valuesOf = ({ options }, ...names) => options.filter(([name]) => names.includes(name)).map(([, value]) => value);
const has = (holder, ...names) => valuesOf(holder, ...names).length > 0;
const conditionsOf = ({ stages }) => stages.flatMap((stage) => valuesOf(stage, "where", "not"));
const pathsOf = (stage) => [...stage.operands, ...valuesOf(stage, "prop", "by", "weight")].join().split(",");
const readsUrl = ({ argv }) => argv.some((word) => /^https?:/.test(word));

/** Today's run stops where the release went on, and replaces no file. */
const isRefused = ({ release, today }) =>
  release.status !== 2 && today.status === 2 && Object.keys(today.written).length === 0;
const isWithheld = (found) =>
  VERDICTS.includes(found.testCase.stages.at(-1).name) && isRefused(found) && found.today.stdout.length === 0;

/** The status is the same, and each text that differs is `alike` in both results. */
function onlyTexts({ release, today, parts }, alike) {
  const texts = (part) => [release, today].map((result) => String(partOf(result, part)));
  return !parts.includes("status") && parts.every((part) => alike(...texts(part)));
}

function alikeButForLastDigits(one, other) {
  // A table's padding and rules follow the width of its numbers.
  const split = (text) =>
    text
      .replace(/([ ─-])\1+/g, "$1")
      .replace(/^ /gm, "")
      .split(/(\d+(?:\.\d+)?(?:e[+-]?\d+)?)/);
  const [ones, others] = [split(one), split(other)];
  const isRounded = (text) => /[.e]/.test(text) || text.length > 15;
  const isClose = (a, b) => (isRounded(a) || isRounded(b)) && Math.abs(a - b) <= 1e-11 * Math.abs(a);
  return ones.length === others.length && ones.every((text, at) => text === others[at] || isClose(text, others[at]));
}

function overflowsLess(release, today) {
  const overflows = (text) => text.split("Infinity").length;
  const withoutFigures = (text) => text.replace(/-?Infinity|-?[\d.]+e\+30\d|[ ─-]/g, "");
  return overflows(today) < overflows(release) && alikeButForLastDigits(withoutFigures(release), withoutFigures(today));
}

/** All bytes of `other` are there in order, but for white space and the punctuation of an array. */
function hasTokensOf(one, other) {
  const [all, wanted] = [one, other].map((data) => data.toString("latin1").replace(/[^!-\xff]|[[\],]/g, ""));
  return [...all].reduce((found, byte) => found + Number(byte === wanted[found]), 0) === wanted.length;
}

function alikeButForColumnOrder(one, other) {
  const rows = (text) => text.split("\n").map((row) => [...row.replaceAll(" ", "")].sort().join(""));
  return rows(one).join("\n") === rows(other).join("\n");
}

/** What a report says of each rule, without its wording and without the members that the JSON has gained. */
function gistOfReport(text) {
  const members = ["ok", "records", "rules", "name", "failed", "severity", "examples", "file", "line", "index"];
  if (text.startsWith("{")) return JSON.stringify(JSON.parse(text), members);
  return String(text.match(/^(FAIL|WARN) .*|failures="\d+"|\d+ of \d+ rules? failed| on [\d,]+ records?/gm));
}

function pairsPathsOfOneArray(stage) {
  const fromConditions = valuesOf(stage, "where", "not").map((cond) => cond.split("%{"));
  const fromKeys = ["groupBy", "countBy", "stats", "uniqBy", "sortBy"].includes(stage.name) ? [pathsOf(stage)] : [];
  return [...fromConditions, ...fromKeys].some((paths) => {
    const prefixes = paths.flatMap((path) => /^.*?(\[\]|\*)/.exec(path)?.[0] ?? []);
    return new Set(prefixes).size < prefixes.length;
  });
}

export const ALLOWED = [
  {
    name: "side files",
    reason: "When `then` follows, the options of the final output no longer shape the files of --pass and --fail.",
    excuses({ testCase, release, today, parts }) {
      const sideFiles = testCase.stages.slice(0, -1).flatMap((stage) => valuesOf(stage, "pass", "fail"));
      const refusedPretty = sideFiles.some((file) => release.stderr.includes(`spread the records of ${file}`));
      const onlySideFiles = parts.every((part) => sideFiles.includes(part) && today.written[part]);
      return has(testCase, ...OUTPUT_OPTIONS) && (onlySideFiles || refusedPretty);
    },
  },
  {
    name: "paired paths",
    reason: "Paths of one command that go through the same [] or * take their values from the same element.",
    excuses: ({ testCase, today }) =>
      testCase.stages.some(pairsPathsOfOneArray) && !/internal error/.test(today.stderr),
  },
  {
    name: "unreadable log field",
    reason: "There is no verdict when --level, --since or --until could read none of the records that reached it.",
    excuses: (found) =>
      has(found.testCase, "level", "since", "until") &&
      isWithheld(found) &&
      /left out .* no readable/.test(found.release.stderr),
  },
  {
    name: "error body",
    reason: "A lone record that is an API's error, and has none of the fields asked about, gets no verdict of true.",
    excuses: (found) => found.testCase.input.layout === "error body" && found.release.status === 0 && isWithheld(found),
  },
  {
    name: "patched input",
    reason: "--out onto the only input keeps its untouched bytes, comments too, and so reads and validates all of it.",
    excuses({ testCase, release, today, parts }) {
      const [{ name, data }, ...others] = testCase.input.files;
      if (others.length > 0 || !valuesOf(testCase, "out").includes(name)) return false;
      if (/drop its comments/.test(release.stderr)) return today.status !== 1;
      const stopsEarly = testCase.stages.some((stage) => /^(take|head)$/.test(stage.name));
      if (parts.includes("status")) return stopsEarly && isRefused({ release, today });
      const [before, now] = [release, today].map(({ written }) => written[name] ?? data ?? "");
      return parts.join() === name && hasTokensOf(now, before);
    },
  },
  {
    name: "worded reports",
    reason: "A report names the path and label of a failure, skips a rule that tested no value, and has more members.",
    excuses: (found) =>
      found.testCase.stages.at(-1).name === "check" &&
      found.parts.every((part) => part === "stdout" || valuesOf(found.testCase, "out").includes(part)) &&
      onlyTexts(
        found,
        (...texts) => new Set(texts.map((text) => gistOfReport(stripVTControlCharacters(text)))).size === 1,
      ),
  },
  {
    name: "schema for arrays",
    reason:
      "A schema that is only about arrays is not applied to the elements of a top-level array that are no arrays.",
    excuses: (found) => isWithheld(found) && /the schema .* is about arrays/.test(found.today.stderr),
  },
  {
    name: "padded value",
    reason: "A value that misses = only by colour codes or the white space around it is a likely slip.",
    // Such a slip is a warning too, which --strict makes an error on any command.
    excuses: (found) =>
      conditionsOf(found.testCase).includes("state=down") &&
      (isWithheld(found) || (has(found.testCase, "strict") && isRefused(found))),
  },
  {
    name: "slip in place",
    reason: "After a likely slip, a file that is also an input is left alone.",
    excuses: (found) =>
      found.testCase.input.files.some(({ name }) => valuesOf(found.testCase, "out").includes(name)) &&
      isRefused(found) &&
      (/warning/.test(found.release.stderr) || conditionsOf(found.testCase).includes("state=down")),
  },
  {
    name: "picked columns",
    reason: "After pick, the columns stand in the order asked, even if the first rows lack some of them.",
    excuses: (found) =>
      found.testCase.stages.some(({ name }) => name === "pick") &&
      valuesOf(found.testCase, "output", "out").some((value) => /(table|csv|tsv|md)$/.test(value)) &&
      onlyTexts(found, alikeButForColumnOrder),
  },
  {
    name: "exact sums",
    reason: "Sums are exact in decimal, and means and percentiles stay between the extremes and keep integers exact.",
    excuses: (found) =>
      found.testCase.stages.some((stage) => stage.name === "stats" || has(stage, "weight")) &&
      // The release let a mean overflow.
      onlyTexts(found, (release, today) => alikeButForLastDigits(release, today) || overflowsLess(release, today)),
  },
  {
    name: "far epoch",
    reason: "An epoch number later than the year 2286 is not a time.",
    // The records hold such numbers only in `epoch`.
    excuses: ({ testCase, today }) =>
      (valuesOf(testCase, "time").includes("epoch") ||
        conditionsOf(testCase).some((cond) => cond.startsWith("epoch")) ||
        testCase.stages.some((stage) => has(stage, "bucket") && pathsOf(stage).includes("epoch"))) &&
      !/internal error/.test(today.stderr),
  },
  {
    name: "unfinished run",
    reason: "A final HTTP answer of 1xx, or a connection reset in mid-body, no longer ends with status 0.",
    excuses: (found) => readsUrl(found.testCase) && found.release.status === 0 && isRefused(found),
  },
  {
    name: "zstd window",
    reason: "zstd with a window of up to 128 MiB gives the right bytes, and a larger one is never called damaged.",
    excuses: ({ testCase, release, today }) =>
      testCase.input.zstdWindowLog > 23 && /zstd/.test(release.stderr) && !/damaged/.test(today.stderr),
  },
  {
    name: "proxies",
    reason: "A request to an address that is not loopback goes through http_proxy or https_proxy, less no_proxy.",
    excuses: ({ testCase }) =>
      readsUrl(testCase) &&
      !testCase.argv.some((word) => /^https?:\/\/(localhost|127\.|\[::1\])/.test(word)) &&
      Object.keys(process.env).some((name) => /^https?_proxy$/i.test(name)),
  },
];
