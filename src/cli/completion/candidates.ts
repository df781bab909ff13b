// What may come next on a command line.

import { loadOs } from "../../base/libraries";
import { escapeControls } from "../../base/wording";
import { statsOf } from "../../io/input/sources/local";
import { STDIN } from "../../io/input/sources/names";
import { COMMANDS } from "../../ops/registry";
import type { Clause } from "../../planning/clause";
import { neededOperands } from "../../planning/clause";
import { CONDITION_FLAGS, flagsOf, RUN_FLAGS, reportFormatsOf } from "../../planning/flags";
import { makePlan } from "../../planning/make-plan";
import { functionsByKind } from "../../query/formula/functions/table";
import { run } from "../../run/run";
import { TOPICS } from "../help/topics";
import { splitClauses } from "../words";
import { SHELLS } from "./scripts";

interface Offer {
  readonly kind: "words" | "fields" | "files";
  readonly candidates: readonly string[];
}

const FILES: Offer = { kind: "files", candidates: [] };
const TAKES_FIELDS = ["PATH", "PATHS", "KEY", "KEYS", "KEPT", "COND", "PATH=FILE:PATH", "OLD=NEW"];
const TAKES_FORMULA = ["FORMULA", "COLUMNS"];
const TAKES_FILE = ["FILE", "OLD"];
/** The options that decide which fields the records of a file have. */
const SHAPES_RECORDS = ["at", "from", "encoding", "delimiter", "names", "ragged", "whole"];
const RECORDS_SAMPLED = "1000";

/** The answer to a completion script. `replaced` is the part of the current word that bash will replace. */
export async function complete(shell: string, before: string, after: string, replaced: string): Promise<string> {
  const { words, openQuote } = splitShellLine(before);
  const current = words[words.length - 1];
  // The quote that is open at the cursor may or may not have been closed yet.
  const ifClosed = splitShellLine(`${openQuote ?? ""}x${after}`);
  const later = (ifClosed.openQuote ? splitShellLine(`x${after}`) : ifClosed).words.slice(1);
  const { kind, candidates } = await offer(words.slice(1, -1), current, later);
  const matching = candidates.filter((candidate) => candidate.startsWith(current));
  const kept = current.length - (splitShellLine(`${openQuote ?? ""}${replaced}`).words.at(-1)?.length ?? 0);
  const lines =
    shell === "bash" ? matching.map((candidate) => quoteForBash(candidate.slice(kept), openQuote)) : matching;
  return `${[kind, ...lines].join("\n")}\n`;
}

async function offer(earlier: readonly string[], current: string, later: readonly string[]): Promise<Offer> {
  const clauses = splitClauses(earlier);
  const clause = clauses[clauses.length - 1];
  const { name, command, operands } = clause;
  const valueFor = (placeholder: string) =>
    valueOffer(placeholder, splitClauses([...earlier, current, ...later]), current);

  const pending = clause.options.at(-1);
  if (pending?.flag?.value && pending.value === undefined) {
    const { name: flagName, value, choices } = pending.flag;
    if (choices) return words(flagName === "output" ? ((command && reportFormatsOf(command)) ?? choices) : choices);
    return valueFor(value);
  }
  if (current.startsWith("-"))
    return words([...(command ? flagsOf(command) : CONDITION_FLAGS), ...RUN_FLAGS].map((flag) => `--${flag.name}`));
  if (name === undefined && /^\.(?![./])/.test(current)) return valueFor("PATH");
  if (name === undefined) {
    const names = [...COMMANDS.map((each) => each.name), ...(clauses.length === 1 ? ["help", "completion"] : [])];
    return names.some((each) => each.startsWith(current)) ? words(names) : FILES;
  }
  if (name === "help") return words([...new Set([...COMMANDS.map((each) => each.name), ...TOPICS.keys()])]);
  if (name === "completion") return words(SHELLS);

  const operand = neededOperands(clause).at(operands.length);
  if (operand) return valueFor(operand.name);
  return current.length > 2 && "then".startsWith(current) ? words(["then"]) : FILES;
}

function words(candidates: readonly string[]): Offer {
  return { kind: "words", candidates };
}

/** `placeholder` is what help calls the value. Only its last path or function is completed. */
async function valueOffer(placeholder: string, clauses: readonly Clause[], current: string): Promise<Offer> {
  if (TAKES_FILE.includes(placeholder)) return FILES;
  if (placeholder === "ZONE") return words(["local", "UTC", ...Intl.supportedValuesOf("timeZone")]);
  const isInTemplate = placeholder === "TEXT" && /\{[^}]*$/.test(current);
  const isFormula = TAKES_FORMULA.includes(placeholder) || isInTemplate || current.includes("(");
  if (!isFormula && !TAKES_FIELDS.some((each) => placeholder.startsWith(each))) return words([]);
  const before = (isFormula ? /^(.*[^\w$@.[\]])?\.?/s : /^(.*,)?\.?/s).exec(current)?.[0] ?? "";
  const functions = isFormula ? Object.values(functionsByKind()).flat() : [];
  const names = [...(await pathsIn(clauses, current)), ...functions.map(({ name }) => `${name}(`)];
  return { kind: "fields", candidates: names.map((name) => before + name) };
}

/** The paths in the first records of the first file on the line. Only a local file is read. */
async function pathsIn(clauses: readonly Clause[], current: string): Promise<string[]> {
  const names = clauses
    .flatMap(({ name = "", command, operands }) => (command ? operands : [name, ...operands]))
    .map((name) => name.replace(/^~(?=\/)/, () => loadOs().homedir()));
  const file = names.find((name) => name !== STDIN && statsOf(name)?.isFile());
  if (file === undefined) return [];
  const inputOptions = clauses
    .flatMap(({ options }) => options)
    .flatMap(({ flag, value }) => {
      if (!flag || !SHAPES_RECORDS.includes(flag.name)) return [];
      if (!flag.value) return [`--${flag.name}`];
      return value && value !== current ? [`--${flag.name}=${value}`] : [];
    });

  let output = "";
  const ignore = () => {};
  const argv = [
    "take",
    RECORDS_SAMPLED,
    "then",
    "fields",
    "then",
    "map",
    "path",
    "-o",
    "ndjson",
    "--lenient",
    "--timeout=2s",
  ];
  await run(makePlan(splitClauses([...argv, ...inputOptions, "--", file])), {
    stdout(data) {
      output += data.toString();
      return true;
    },
    terminal: undefined,
    environment: {},
    wantsColour: () => false,
    report: ignore,
    progress: ignore,
    clearProgress: ignore,
    holdingSignals: (work) => work(async () => {}),
    onInterrupt: () => ignore,
  });
  const leaves: string[] = output
    .split("\n")
    .slice(0, -1)
    .map((line) => JSON.parse(line));
  return [...new Set(leaves.filter((path) => path === escapeControls(path)).flatMap(withParents))];
}

function withParents(path: string): string[] {
  const plainPart = path.split('["')[0];
  return [...[...plainPart.matchAll(/(?<=.)[.[]/g)].map(({ index }) => path.slice(0, index)), path];
}

interface ShellLine {
  /** Without their quotes. The last is empty if the line ends in a space. */
  readonly words: string[];
  /** The quote that the last word has left open. */
  readonly openQuote: string | undefined;
}

/** Splits a command line as a POSIX shell does, but expands nothing. */
export function splitShellLine(line: string): ShellLine {
  const words = [""];
  let openQuote: string | undefined;
  let isInWord = false;
  for (let at = 0; at < line.length; at++) {
    const character = line[at];
    const isSpace = !openQuote && /\s/.test(character);
    if (isSpace) {
      if (isInWord) words.push("");
    } else if (character === openQuote) openQuote = undefined;
    else if (!openQuote && (character === "'" || character === '"')) openQuote = character;
    else words[words.length - 1] += character === "\\" && openQuote !== "'" ? (line[++at] ?? "") : character;
    isInWord = !isSpace;
  }
  return { words, openQuote };
}

/** Bash inserts a completion as it is, so it must come quoted for the place where it goes. */
function quoteForBash(text: string, openQuote: string | undefined): string {
  if (openQuote === "'") return text.replaceAll("'", String.raw`'\''`);
  if (openQuote === '"') return text.replace(/[\\$`"]/g, "\\$&").replaceAll("!", String.raw`"\!"`);
  return text.replace(/[^\w@%+=:,./\u0080-\uffff-]/g, "\\$&");
}
