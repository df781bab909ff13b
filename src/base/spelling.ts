/** How many letters must be added, dropped, changed or swapped to turn one word into the other. */
export function editDistance(left: string, right: string): number {
  let beforeLast: number[] = [];
  let last = Array.from({ length: right.length + 1 }, (_, column) => column);
  for (let row = 1; row <= left.length; row++) {
    const current = [row];
    for (let column = 1; column <= right.length; column++) {
      const changed = last[column - 1] + (left[row - 1] === right[column - 1] ? 0 : 1);
      const isSwap =
        row > 1 && column > 1 && left[row - 1] === right[column - 2] && left[row - 2] === right[column - 1];
      const swapped = isSwap ? beforeLast[column - 2] + 1 : changed;
      current.push(Math.min(changed, swapped, last[column] + 1, current[column - 1] + 1));
    }
    [beforeLast, last] = [last, current];
  }
  return last[right.length];
}

/** The candidate that `typed` most likely stands for, if one is close enough to suggest. */
export function nearest(typed: string, candidates: Iterable<string>): string | undefined {
  const wanted = typed.toLowerCase();
  let best: string | undefined;
  let bestDistance = Math.max(1, Math.round(wanted.length / 3)) + 1;
  for (const candidate of candidates) {
    if (Math.abs(candidate.length - wanted.length) >= bestDistance) continue;
    const distance = editDistance(wanted, candidate.toLowerCase());
    if (distance < bestDistance && distance < wanted.length) [best, bestDistance] = [candidate, distance];
  }
  return best;
}

/** A hint for a word that is not one of `choices`. */
export function suggestChoice(typed: string, choices: readonly string[]): string {
  const guess = nearest(typed, choices);
  return guess === undefined ? `the choices are ${choices.join(", ")}` : `did you mean ${guess}?`;
}
