// The differences from the release that are meant: one entry for each point that the contract marks as a correction.
//
// An entry gets the case (see cases.mjs), both results (see execute.mjs), and `rerun`, which runs one of the programs
// with some members of the case replaced, and `combine`, which gives what one of them reads from a partial line. `rerunAvoiding` makes the case anew without some kind of text (see random.mjs), and so must come first.
// If it `applies`, its `undo` gives the results as they would be without the correction, and the comparison goes on
// with those. So an entry hides no other difference in the same case.
//
// That no edit replaces a file which has changed since it was read needs no entry, because no case changes one.
import { gunzipSync } from "node:zlib";

const SETTING = ["set", "fill", "push"];
const RESHAPING = ["omit", "pick", "rename", "parse", "unwind", "flattenKeys", "merge"];

const valuesOf = ({ options }, ...names) => options.filter(([name]) => names.includes(name)).map(([, value]) => value);
const has = (holder, ...names) => valuesOf(holder, ...names).length > 0;
const isNamed = (names) => (stage) => names.includes(stage.name);
const changesRecords = ({ stages }) => stages.some(isNamed([...SETTING, ...RESHAPING]));
const isEdit = (testCase) => has(testCase, "in-place") || valuesOf(testCase, "out").includes(testCase.files[0].name);
const without = (options, unwanted) => options.filter(([name]) => name !== unwanted);

const withValues = (holder, wanted, change) => ({
  ...holder,
  options: holder.options.map(([name, value]) => [name, name === wanted ? change(value) : value]),
});

function withFiles(result, change) {
  return { ...result, written: Object.fromEntries(Object.entries(result.written).flatMap((file) => change(...file))) };
}

const withStdout = (result, change) => ({ ...result, stdout: Buffer.from(change(String(result.stdout))) });
const onBoth = ({ release, today }, change) => ({ release: change(release), today: change(today) });

/** A double of this size is written with an exponent. */
const LONG_INTEGER = /\b\d{22,}\b/g;
const longIntegersIn = ({ stdout, written }) =>
  [stdout, ...Object.values(written)].join("\n").match(LONG_INTEGER)?.length ?? 0;

/** Today's build stops an edit, says this, and touches no file. */
function stopsEdit({ testCase, today }, message) {
  const isStopped = today.status === 2 && Object.keys(today.written).length === 0;
  return isEdit(testCase) && isStopped && message.test(today.stderr);
}
const acceptRefusal = ({ today }) => ({ release: today });

const writesEmptyArray = ({ stdout, written }) =>
  [stdout, ...Object.values(written)].some((data) => /^\+?\[\]$/m.test(data));

function readsOwnTarget(stage) {
  const targets = stage.name === "set" ? stage.operands[0]?.split(",") : undefined;
  return valuesOf(stage, "expr").some((formula) => targets?.some((target) => formula.includes(target)));
}

const runsOf = (testCase) => [testCase, ...testCase.earlier.map((run) => ({ ...testCase, ...run }))];

const looksKeysUp = (stage) => stage.name === "join" || has(stage, "in", "not-in");

/** Any remainder but that of a field of integers by an integer. */
const BY_FRACTION = /(?<!\b(?:id|ms|qty)) % | % (?!\d+(?![\d.]))/g;

const LITERAL_NUMBER = /\["\d+"\]$/;
const setsLiteralNumber = ({ name, operands }) => name === "set" && LITERAL_NUMBER.test(operands[0]);

const COMMENT = /\/\/ (above|beside) .*|\/\* number \d+ \*\//g;

/** Version 2 has several entries for a record that fails a schema in several ways, so those have no count here. */
function asFirstBaseline(data) {
  const counts = new Map();
  for (const { check, rule, file, label, content, count = 1 } of JSON.parse(data).failures) {
    const key = JSON.stringify({ check, rule, file, label, content });
    counts.set(key, /schema/.test(rule) ? 1 : count);
  }
  return Buffer.from([...counts].sort().join("\n"));
}

const isLocal = (testCase) => [testCase, ...testCase.earlier].some((run) => valuesOf(run, "tz").includes("local"));

const wordsOf = ({ stages, options }) =>
  JSON.stringify([stages.map(({ operands, options }) => [operands, options]), options]);

/** Replaces a pattern in every operand and in the value of every option. */
function reworded({ stages, options }, pattern, replacement) {
  const reword = (word) => (typeof word === "string" ? word.replace(pattern, replacement) : word);
  const rewordAll = (list) => list.map(([name, ...values]) => [name, ...values.map(reword)]);
  return {
    stages: stages.map((stage) => ({
      ...stage,
      operands: stage.operands.map(reword),
      options: rewordAll(stage.options),
    })),
    options: rewordAll(options),
  };
}

/** `change` is given the case as each program has it by now. */
const rerunBoth = async ({ rerun, cases }, change) => ({
  release: await rerun("release", change(cases.release)),
  today: await rerun("today", change(cases.today)),
});

function withText(result, change) {
  const changeFile = (name, data) => [[name, Buffer.from(change(data.toString("latin1")), "latin1")]];
  return withFiles(withStdout(result, change), changeFile);
}

/** For --stderr: the messages that are new, gone or reworded. They are for people, and may improve. */
const CHANGED_MESSAGES = [
  /conditions on \w+ choose its records/,
  /records? of \S+ as a side effect/,
  /made an array that is padded with nulls/,
  /a name needs an object to go into/,
  /the baseline \S+ is of version 1/,
  /says only --tz local/,
  /no record has a match in .* another type/,
];

function withoutChangedMessages(result) {
  const messages = result.stderr.split(/^(?=jsontool: )/m);
  return { ...result, stderr: messages.filter((text) => !CHANGED_MESSAGES.some((each) => each.test(text))).join("") };
}

export const ALLOWED = [
  {
    name: "blanks",
    reason: "min and max skip blanks among numbers, :num puts them last, and an empty key from CSV matches nothing.",
    applies: ({ testCase }) =>
      runsOf(testCase).some(
        ({ stages }) =>
          /\b(min|max)\(|:num\b/.test(wordsOf({ stages })) ||
          stages.some(isNamed(["minBy", "maxBy", "fields"])) ||
          stages.some(looksKeysUp),
      ),
    undo: ({ rerunAvoiding }) => rerunAvoiding("blanks"),
  },
  {
    name: "truths",
    reason: "sum and mean take true as 1 and false as 0 where they meet no number.",
    applies: ({ testCase }) =>
      runsOf(testCase).some(
        (run) => /\b(sum|mean)\(/.test(wordsOf(run)) || run.stages.some(isNamed(["sumBy", "meanBy"])),
      ),
    undo: ({ rerunAvoiding }) => rerunAvoiding("truths"),
  },
  {
    name: "normalised keys",
    reason: "The keys of join, --in and --not-in compare text after Unicode normalisation.",
    applies: ({ testCase }) => testCase.stages.some(looksKeysUp),
    undo: ({ rerunAvoiding }) => rerunAvoiding("combining accents"),
  },
  {
    name: "cuts",
    reason: "A cut by slice that falls inside a character moves to that character's end.",
    applies: ({ testCase }) => runsOf(testCase).some((run) => wordsOf(run).includes("slice(")),
    undo: ({ rerunAvoiding }) => rerunAvoiding("surrogate pairs"),
  },
  {
    name: "decimal remainders",
    reason: "% gives the decimal answer, which for a fraction may be far from the binary one.",
    applies: ({ testCase }) => wordsOf(testCase).search(BY_FRACTION) !== -1,
    undo: (found) => rerunBoth(found, (run) => reworded(run, BY_FRACTION, " * ")),
  },
  {
    name: "zone of a log",
    reason: "-o log shows times in the zone of --tz.",
    applies: ({ testCase }) => has(testCase, "tz") && valuesOf(testCase, "output").includes("log"),
    undo: (found) => rerunBoth(found, (run) => ({ options: withValues(run, "output", () => "ndjson").options })),
  },
  {
    name: "days on the clock",
    reason: "Under --tz, adding a literal number of days keeps the time on the clock.",
    applies: ({ testCase }) => has(testCase, "tz") && /[+-] \d+d\b/.test(wordsOf(testCase)),
    undo: (found) => rerunBoth(found, (run) => reworded(run, /(?<=[+-] )(\d+)d\b/g, (_, days) => `${24 * days}h`)),
  },
  {
    name: "versions in formulas",
    reason: "In a formula, an ordering against a version goes as in SemVer.",
    applies: ({ testCase }) => /version [<>]=? /.test(wordsOf(testCase)),
    undo: (found) => rerunBoth(found, (run) => reworded(run, /version [<>]=? /g, "version == ")),
  },
  {
    name: "names of zones",
    reason: "%Z writes the zone's abbreviation where it has one.",
    applies: ({ testCase }) => wordsOf(testCase).includes("%Z"),
    undo: (found) => rerunBoth(found, (run) => reworded(run, /%Z/g, "%z")),
  },
  {
    name: "lone object",
    reason: "A chain that changes records never replaces a file of one object by [].",
    applies: (found) =>
      changesRecords(found.testCase) &&
      stopsEdit(found, /replaced by \[\]/) &&
      /^(one|commented) record$/.test(found.testCase.input.layout) &&
      (found.release.status === 2 || writesEmptyArray(found.release)),
    undo: acceptRefusal,
  },
  {
    name: "slip of type",
    reason: "No edit goes ahead when --in or join matched nothing, but would have but for the type.",
    applies: (found) => found.testCase.stages.some(looksKeysUp) && stopsEdit(found, /another type/),
    undo: acceptRefusal,
  },
  {
    name: "several collections",
    reason: "An edit that would move values from one collection of --at to another is refused, whatever the command.",
    applies: (found) =>
      found.testCase.input.layout === "collections" &&
      found.testCase.stages.some(isNamed(["chunk", "sortBy", "shuffle"])) &&
      stopsEdit(found, /collection/),
    undo: acceptRefusal,
  },
  {
    name: "missing result",
    reason: "A set that reads its own target and gives missing creates no member, and replaces no value unnoticed.",
    applies: ({ testCase }) => testCase.stages.some(readsOwnTarget),
    async undo({ testCase, rerun }) {
      const givingNull = (stage) => withValues(stage, "expr", (formula) => `(${formula}) ?? null`);
      const stages = testCase.stages.map((stage) => (readsOwnTarget(stage) ? givingNull(stage) : stage));
      return { today: await rerun("today", { stages }) };
    },
  },
  {
    name: "literal name",
    reason: "A literal name creates a member, never an element.",
    applies: ({ testCase }) => testCase.stages.some(setsLiteralNumber),
    async undo({ testCase, rerun }) {
      const makingObject = (stage) => ({ ...stage, operands: [stage.operands[0].replace(LITERAL_NUMBER, ""), "{}"] });
      const stages = testCase.stages.flatMap((stage) => [
        ...(setsLiteralNumber(stage) ? [makingObject(stage)] : []),
        stage,
      ]);
      return { release: await rerun("release", { stages }) };
    },
  },
  {
    name: "doubtful shape",
    reason: "A number that pads a new array, or a dotted name that nests beside dotted ones, gets a note about set.",
    applies: (found) => found.testCase.stages.some(isNamed(["set"])) && stopsEdit(found, /\["(\d+|\w+\.\w+)"\]/),
    undo: async ({ testCase, rerun }) => ({
      today: await rerun("today", { options: [...testCase.options, ["no-notes"]] }),
    }),
  },
  {
    name: "comments",
    reason: "Comments stay with their member or element through any chain, and go when it goes.",
    applies: ({ testCase, release, today }) =>
      isEdit(testCase) && /^(jsonc|commented record)$/.test(testCase.input.layout) && release.status === today.status,
    async undo({ testCase, release, today, rerun }) {
      const real = (program) => rerun(program, { options: without(testCase.options, "dry-run") });
      const edits = has(testCase, "dry-run")
        ? { release: await real("release"), today: await real("today") }
        : { release, today };
      // A comment decides where lines break, and where the comma before it stands.
      const bare = (data) =>
        Buffer.from(
          String(data)
            .replace(COMMENT, "")
            .replace(/\s+/g, "")
            .replace(/,([\]}])/g, "$1"),
        );
      return onBoth(edits, (result) =>
        withFiles(result, (name, data) => [[name, /\.bak$/.test(name) ? data : bare(data)]]),
      );
    },
  },
  {
    name: "kept copy",
    reason: "An edit that drops records as a side effect keeps the old file as FILE.bak.",
    applies: ({ testCase }) =>
      isEdit(testCase) &&
      !has(testCase, "no-notes") &&
      ((changesRecords(testCase) && has(testCase, "since")) ||
        testCase.stages.some((stage) => has(stage, "inner") || (isNamed(RESHAPING)(stage) && has(stage, "where")))),
    undo({ testCase, today }) {
      const isCopy = (name, data) =>
        testCase.files.some(
          (file) => name === `${file.name}.bak` && file.name in today.written && data.equals(file.data),
        );
      return { today: withFiles(today, (name, data) => (isCopy(name, data) ? [] : [[name, data]])) };
    },
  },
  {
    name: "gzip",
    reason: "An output file named *.gz is gzip, in the format of the extension before that.",
    applies: ({ testCase }) => valuesOf(testCase, "out").some((name) => name.endsWith(".gz")),
    async undo({ testCase, today, rerun }) {
      const plain = (name) => name.replace(/\.gz$/, "");
      return {
        release: await rerun("release", { options: withValues(testCase, "out", plain).options }),
        today: withFiles(today, (name, data) => [[plain(name), name.endsWith(".gz") ? gunzipSync(data) : data]]),
      };
    },
  },
  {
    name: "baseline written",
    reason: "Version 2 of the baseline knows a schema failure by its place and its keyword too.",
    applies: ({ testCase }) => has(testCase, "update-baseline"),
    undo: (found) =>
      onBoth(found, (result) => {
        // The release does not write a baseline again that is already right.
        const before = found.testCase.files.find(({ name }) => name === "baseline.json")?.data;
        const data = result.written["baseline.json"] ?? before;
        return data ? { ...result, written: { ...result.written, "baseline.json": asFirstBaseline(data) } } : result;
      }),
  },
  {
    name: "baseline read",
    reason: "With a baseline of version 2, a known schema failure hides no new one.",
    applies: ({ testCase }) =>
      has(testCase, "baseline") &&
      testCase.earlier[0].isRepeatedToday &&
      testCase.earlier[0].files.some(({ data }) => !data.equals(testCase.files[0].data)) &&
      (has(testCase.stages[0], "schema") || testCase.files.some(({ data }) => data.includes('"schema.json"'))),
    undo: async ({ releasedFiles, rerun }) => ({ today: await rerun("today", { files: releasedFiles }) }),
  },
  {
    name: "local zone",
    reason: "--tz local is the zone that Node's Date uses, however TZ spells it.",
    applies: ({ testCase }) => isLocal(testCase) && testCase.environment.TZ === "JST-9",
    undo: async ({ testCase, rerun }) => ({
      release: await rerun("release", { environment: { ...testCase.environment, TZ: "Asia/Tokyo" } }),
    }),
  },
  {
    name: "order within a partial result",
    reason: "A partial result may order its keys and spell its sums otherwise. The same must be read from it.",
    applies: ({ testCase, release, today }) => has(testCase, "partial") && release.status === 0 && today.status === 0,
    async undo({ testCase, release, today, combine }) {
      // The release cannot read a line that carries the local zone.
      const reader = isLocal(testCase) ? "today" : "release";
      return {
        release: { ...release, stdout: await combine(release.stdout, reader) },
        today: { ...today, stdout: await combine(today.stdout, reader) },
      };
    },
  },
  {
    name: "zone of a partial result",
    reason: "A partial result made under --tz local carries the zone itself.",
    applies: ({ testCase }) => isLocal(testCase) && has(testCase, "partial"),
    undo: (found) =>
      onBoth(found, (result) =>
        withStdout(result, (line) => line.replace(/"zone":"[^"]+"(,"isLocal":true)?|"checksum":"\w+"/g, "")),
      ),
  },
  {
    name: "sums of integers",
    reason: "A sum of integers is exact at any size.",
    applies: ({ testCase, release, today }) =>
      testCase.stages.some(isNamed(["stats", "sumBy", "countBy", "aggregate", "combine"])) &&
      longIntegersIn(today) > longIntegersIn(release),
    undo: (found) => onBoth(found, (result) => withText(result, (text) => text.replace(LONG_INTEGER, Number))),
  },
  {
    name: "decimal quotients",
    reason: "/ and % give the decimal answer whenever it has at most 15 digits.",
    applies: ({ testCase }) => runsOf(testCase).some((run) => / [/%] /.test(wordsOf(run))),
    undo(found) {
      // Neighbours are rounded alike, also at a tie. A table's padding follows the length of its numbers.
      const seen = [];
      const spell = (digits) => {
        const near = seen.find((other) => Math.abs(other - digits) <= 1e-12 * other);
        if (near === undefined) seen.push(Number(digits));
        return Number((near ?? Number(digits)).toPrecision(12));
      };
      const round = (text) => text.replace(/\d+\.\d{10,}(e-?\d+)?/g, spell).replace(/([ ─-])\1+/g, "$1");
      return onBoth(found, (result) => withText(result, round));
    },
  },
  {
    name: "paths for GitHub",
    reason: "-o github never gives a path with ./ before it.",
    applies: ({ testCase }) => valuesOf(testCase, "output").includes("github") && /^\.\//.test(testCase.inputWords[0]),
    undo({ release }) {
      const mend = (text) => String(text).replace(/( file=|^ {2}- )\.\//gm, "$1");
      return { release: withFiles(withStdout(release, mend), (name, data) => [[name, Buffer.from(mend(data))]]) };
    },
  },
  {
    name: "messages",
    reason: "Some messages have changed.",
    applies: ({ release, today }) => release.stderr !== today.stderr,
    undo: (found) => onBoth(found, withoutChangedMessages),
  },
];
