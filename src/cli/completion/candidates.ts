// What may come next on a command line.

import { loadOs } from "../../base/libraries";
import { escapeControls } from "../../base/wording";
import { statsOf } from "../../io/input/local";
import { STDIN } from "../../io/input/names";
import { COMMANDS } from "../../ops/registry";
import { run } from "../../run/run";
import { flagsOf, RUN_FLAGS, reportFormatsOf } from "../flags";
import { makePlan } from "../plan";
import { type Clause, neededOperands, splitClauses } from "../words";
import { SHELLS } from "./scripts";
import { quoteForBash, splitShellLine } from "./shell-words";

interface Offer {
  readonly kind: "words" | "fields" | "files";
  readonly candidates: readonly string[];
}

const FILES: Offer = { kind: "files", candidates: [] };
const TAKES_FIELDS = ["PATH", "PATHS", "KEYS", "COND", "PATH=FILE:PATH"];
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
  const fields = () => fieldOffer(splitClauses([...earlier, current, ...later]), current);
  const words = (candidates: readonly string[]): Offer => ({ kind: "words", candidates });

  const pending = clause.options.at(-1);
  if (pending?.flag?.value && pending.value === undefined) {
    const { name: flagName, value, choices } = pending.flag;
    if (choices) return words(flagName === "output" ? ((command && reportFormatsOf(command)) ?? choices) : choices);
    if (TAKES_FIELDS.includes(value)) return fields();
    return value === "FILE" ? FILES : words([]);
  }
  if (current.startsWith("-"))
    return words([...(command ? flagsOf(command) : []), ...RUN_FLAGS].map((flag) => `--${flag.name}`));
  if (name === undefined)
    return words([...COMMANDS.map((each) => each.name), ...(clauses.length === 1 ? ["help", "completion"] : [])]);
  if (name === "help") return words(COMMANDS.map((each) => each.name));
  if (name === "completion") return words(SHELLS);

  const operand = neededOperands(clause).at(operands.length);
  if (operand) return TAKES_FIELDS.includes(operand.name) ? fields() : words([]);
  return current.length > 2 && "then".startsWith(current) ? words(["then"]) : FILES;
}

/** The paths in the first records of the first file on the line. Only a local file is read. */
async function fieldOffer(clauses: readonly Clause[], current: string): Promise<Offer> {
  const names = clauses
    .flatMap(({ operands }) => operands)
    .map((name) => name.replace(/^~(?=\/)/, () => loadOs().homedir()));
  const file = names.find((name) => name !== STDIN && statsOf(name)?.isFile());
  if (file === undefined) return { kind: "fields", candidates: [] };
  const inputOptions = clauses
    .flatMap(({ options }) => options)
    .flatMap(({ flag, value }) =>
      flag && value && value !== current && ["at", "from", "encoding"].includes(flag.name)
        ? [`--${flag.name}=${value}`]
        : [],
    );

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
  const paths = new Set(leaves.filter((path) => path === escapeControls(path)).flatMap(withParents));
  const listSoFar = current.slice(0, current.lastIndexOf(",") + 1);
  return { kind: "fields", candidates: [...paths].map((path) => listSoFar + path) };
}

function withParents(path: string): string[] {
  const plainPart = path.split('["')[0];
  return [...[...plainPart.matchAll(/(?<=.)[.[]/g)].map(({ index }) => path.slice(0, index)), path];
}
