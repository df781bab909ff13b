// The most work that a backtracking engine can need for a pattern, whatever the text.

import { literalOf, type Pattern, type Repeat } from "./syntax";

interface Cost {
  /** In how many ways it can match at one place. What follows it is tried after each. */
  readonly ways: number;
  /** The work of trying them all. */
  readonly steps: number;
}

/** The cost in a text of this length. */
type Estimate = (length: number) => Cost;

/** Gives a bound on the steps of a search through a text of some length. */
export function worstCase(pattern: Pattern, isMultiline = false): (length: number) => number {
  const estimate = estimateFor(pattern);
  const first = pattern.kind === "sequence" ? pattern.parts[0] : undefined;
  const isAnchored = !isMultiline && first?.kind === "assertion" && first.token === "^";
  return (length) => estimate(length).steps * (isAnchored ? 1 : length + 1);
}

function estimateFor(pattern: Pattern, follower?: Pattern): Estimate {
  switch (pattern.kind) {
    case "repeat":
      return repeatEstimate(pattern, follower);
    case "sequence": {
      const parts = pattern.parts.map((part, index) => estimateFor(part, pattern.parts[index + 1]));
      return (length) => parts.map((part) => part(length)).reduce(inSequence, { ways: 1, steps: 1 });
    }
    case "choice": {
      const parts = pattern.parts.map((part) => estimateFor(part));
      return (length) => parts.map((part) => part(length)).reduce(sideBySide);
    }
    default:
      return () => ({ ways: 1, steps: 1 });
  }
}

function inSequence(first: Cost, second: Cost): Cost {
  return { ways: first.ways * second.ways, steps: first.steps + first.ways * second.steps };
}

function sideBySide(first: Cost, second: Cost): Cost {
  return { ways: first.ways + second.ways, steps: first.steps + second.steps };
}

function repeatEstimate({ body, least, most }: Repeat, follower: Pattern | undefined): Estimate {
  const estimate = estimateFor(body);
  const endsInOnePlace = follower !== undefined && excludes(body, follower);
  return (length) => {
    const { ways, steps } = estimate(length);
    const optional = Math.min(most - least, length);
    const rounds = least + optional;
    const paths = ways ** rounds;
    return { ways: endsInOnePlace ? 1 : paths * (optional + 1), steps: 1 + paths * Math.max(1, rounds) * steps };
  };
}

/** As in `\w+@`, where what follows the repeat can match only after all of it. */
function excludes(body: Pattern, follower: Pattern): boolean {
  if (body.kind !== "character" || follower.kind !== "character" || body.flags !== follower.flags) return false;
  const literal = literalOf(follower);
  return literal !== undefined && !new RegExp(body.token, body.flags).test(literal);
}
