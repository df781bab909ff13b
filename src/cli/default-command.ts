// A command line that names no command: `jsontool FILE` is `view`, and `jsontool .db.host FILE` is `map`.

import { UsageError } from "../base/failure";
import { statsOf } from "../io/input/sources/local";
import { isUrl, STDIN } from "../io/input/sources/names";
import type { Clause } from "../planning/clause";
import { findOutsideBrackets } from "../query/syntax/splitting";
import { splitClauses } from "./words";

/** If there is no such file, reading it says so. */
const FILE_NAME = /^[^(]*([/\\*]|\.(json\w?|ndjson|log|[ct]sv|ya?ml|gz|zst)$)/i;

export function withDefaultCommand(argv: readonly string[]): Clause[] {
  const clauses = splitClauses(argv);
  const command = impliedCommand(clauses[0]);
  return command === undefined ? clauses : splitClauses([command, ...argv]);
}

/** Undefined if the first word is more likely a command that was misspelled. */
function impliedCommand({ name, options }: Clause): string | undefined {
  const command = name === undefined ? "view" : commandFor(name);
  if (command !== undefined && options.some(({ spelling }) => spelling === "-e" || spelling === "--expr")) {
    throw new UsageError(
      "-e needs a command",
      "for a test like jq's -e, write jsontool every -e FORMULA; for a value, jsontool map -e FORMULA",
    );
  }
  if (command === "map") refuseJqProgram(name ?? "");
  return command;
}

function commandFor(word: string): string | undefined {
  const stats = statsOf(word);
  const isDotted = word.startsWith(".") && !/^\.\.?\//.test(word);
  if (isDotted) return stats && !stats.isDirectory() ? "view" : "map";
  return stats || word === STDIN || isUrl(word) || FILE_NAME.test(word) ? "view" : undefined;
}

/** As a path it would be a name that no record has, and give nulls. */
function refuseJqProgram(path: string): void {
  if (
    path !== ".." &&
    findOutsideBrackets(path, (at) => path[at] === "|" && path[at + 1] !== "|" && path[at - 1] !== "|") === -1
  )
    return;
  throw new UsageError(
    `${path} is a jq program, not a path`,
    "chain commands with then, as in filter -w 'age>18' then map name; jsontool help jq has more",
  );
}
