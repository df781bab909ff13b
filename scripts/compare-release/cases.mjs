// A case is an input and a command line, which follow from the seed, the case's kind and its number alone.
// Its `earlier` runs write the stored formats that the command line then reads.
import { checkStage } from "./checks.mjs";
import { makeStages, stage } from "./commands.mjs";
import { editStages } from "./edits.mjs";
import { expand } from "./grammar.mjs";
import { anyInput, inputOf, revisedInput, soundInput } from "./inputs.mjs";
import { inputOptions, logOptions, mistakenOptions, outputOptions, resourceOptions, zoneOptions } from "./options.mjs";
import { aggregateStages, conditionStages, formulaStages, summaryStage, unwindStages } from "./queries.mjs";
import { Random } from "./random.mjs";
import { secondInputStages } from "./second-inputs.mjs";

const TABLE_LAYOUTS = ["csv", "csv", "tsv", "spreadsheet csv", "spreadsheet csv", "spreadsheet tsv", "untidy csv"];
const EDITED_LAYOUTS = [
  ...["ndjson", "ndjson", "spaced CRLF", "UTF-16", "documents", "one-line array", "pretty array", "jsonc", "wrapper"],
  ...["wrapped object", "collections", "one record", "commented record", "commented record"],
];
/** For `--tz local`. */
const LOCAL_ZONES = ["Asia/Kolkata", "America/New_York", "Europe/Berlin", "UTC", ":Asia/Tokyo"];
/** The release misreads it, so it is kept from the runs that write stored formats. */
const POSIX_ZONE = "JST-9";

const namesOf = ({ files }) => files.map(({ name }) => name);
const checkStages = (random) => [checkStage(random)];

function plainOptions(random, input, isPiped = false) {
  return [...inputOptions(random, input, isPiped), ...zoneOptions(random), ...resourceOptions(random, input)];
}

/** A chain that reads `input`, from its files or from a pipe. */
function reading(random, input, stages, moreOptions = []) {
  // Documents and tables cannot be joined end to end.
  const isPiped = random.chance(input.files.length === 1 || input.layout === "ndjson" ? 0.25 : 0.03);
  const options = [...plainOptions(random, input, isPiped), ...outputOptions(random, stages.at(-1)), ...moreOptions];
  const folder = random.chance(0.05) ? "./" : "";
  const inputWords = isPiped ? random.maybe(0.3, "-") : namesOf(input).map((name) => folder + name);
  return { input, stages, options, inputWords, piped: isPiped ? namesOf(input) : [] };
}

const asking =
  (makeChain) =>
  (random, input = soundInput(random)) =>
    reading(random, input, makeChain(random, input));

/** Any command, on input that may be faulty and with options that may be wrong. */
function command(random, input = anyInput(random)) {
  const at = random.maybe(0.02, ["at", random.pick(["items", "tags[]", "deps.*"])]);
  const draft = reading(random, input, makeStages(random), [...at, ...logOptions(random), ...mistakenOptions(random)]);
  return { ...draft, inputWords: [...draft.inputWords, ...random.maybe(0.02, "absent.json")] };
}

function template(random, input = soundInput(random)) {
  const options = [["template", expand(random, "{id}: {(#formula)} {{{(#text)}}}")], ...plainOptions(random, input)];
  return { input, stages: [stage("view")], options, inputWords: namesOf(input) };
}

function csv(random) {
  const input = inputOf(random, random.pick(TABLE_LAYOUTS));
  const view = () => [stage("view")];
  const chains = [view, makeStages, conditionStages, formulaStages, aggregateStages, secondInputStages, checkStages];
  return asking(random.pick(chains))(random, input);
}

function edit(random) {
  const isInPlace = random.chance(0.8);
  const layout = random.pick(isInPlace ? EDITED_LAYOUTS : ["ndjson", "pretty array", "one record", "jsonc", "csv"]);
  const input = inputOf(random, layout, { isCompressed: false });
  const options = [
    ...inputOptions(random, input),
    ...(isInPlace ? [["in-place"], ...random.maybe(0.25, ["dry-run"])] : [["out", input.files[0].name]]),
    ...random.maybe(0.15, ["no-notes"]),
    ...random.maybe(0.04, ["since", "2026-03-01T10:00:10Z"]),
  ];
  return { input, stages: editStages(random, input), options, inputWords: namesOf(input) };
}

/** The release writes a line for each file, but today's build writes some of those that it combines itself. */
function partial(random, input = inputOf(random, "ndjson", { fileCount: random.integer(2, 3) })) {
  const stages = [summaryStage(random, input)];
  const options = [["partial"], ...plainOptions(random, input)];
  if (input.files.length > 3 || random.chance(0.15)) return { input, stages, options, inputWords: namesOf(input) };
  const isMixed = random.chance(0.6);
  const earlier = namesOf(input).map((name, index) => ({
    stages,
    options,
    inputWords: [name],
    stdoutName: `part${index}`,
    isRepeatedToday: isMixed && index % 2 === (input.files.length + 1) % 2,
  }));
  return {
    input,
    earlier,
    stages: [stage("combine")],
    options: random.chance(0.15) ? [["partial"]] : outputOptions(random, stages[0]),
    inputWords: earlier.map(({ stdoutName }) => stdoutName),
  };
}

/** The baseline is written for an earlier state of the input. */
function baseline(random) {
  const input = inputOf(random, random.pick(["ndjson", "pretty array", "wrapped object", "csv"]), { fileCount: 1 });
  const [stages, inputWords] = [checkStages(random), namesOf(input)];
  const options = [["baseline", "baseline.json"], ...inputOptions(random, input)];
  const update = {
    options: [...options, ["update-baseline"]],
    files: (random.chance(0.7) ? revisedInput(random, input) : input).files,
    isRepeatedToday: random.chance(0.25),
  };
  const last = random.chance(0.15) ? [["update-baseline"]] : outputOptions(random, stages[0]);
  return { input, earlier: [update], stages, options: [...options, ...last], inputWords };
}

/** Each takes a large input in place of its own. */
const QUERIES = {
  command,
  condition: asking(conditionStages),
  formula: (random, input) => (random.chance(0.05) ? template : asking(formulaStages))(random, input),
  aggregate: asking(aggregateStages),
  unwind: asking(unwindStages),
  "second-input": asking(secondInputStages),
  check: asking(checkStages),
  partial,
};

function threads(random, largeInputs) {
  const kind = random.pick([...Object.keys(QUERIES), "command", "formula", "aggregate", "aggregate"]);
  return QUERIES[kind](random, largeInputs.pick(random));
}

const SMALL_KINDS = { ...QUERIES, csv, edit, baseline };
export const KINDS = [...Object.keys(SMALL_KINDS), "threads"];

/** The kinds take turns, so that a short run meets them all. */
const TURNS = [...KINDS, "command", "formula", "aggregate", "edit", "command", "formula", "aggregate", "condition"];
export const kindOf = (number) => TURNS[(number - 1) % TURNS.length];

export function makeCase(seed, kind, number, largeInputs, avoided = []) {
  const random = new Random(`${seed} ${kind} ${number}`, avoided);
  const draft = kind === "threads" ? threads(random, largeInputs) : SMALL_KINDS[kind](random);
  const files = [...draft.input.files, ...draft.stages.flatMap((each) => each.files)];
  const environment = { TZ: random.pick(draft.earlier ? LOCAL_ZONES : [...LOCAL_ZONES, POSIX_ZONE]), STAGE: "tést 1" };
  const spelling = `${seed} words ${number}`;
  const avoiding = (name) => makeCase(seed, kind, number, largeInputs, [...avoided, name]);
  return { piped: [], earlier: [], ...draft, kind, number, files, environment, spelling, avoiding };
}
