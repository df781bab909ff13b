// The plain texts in a pattern, which can be looked for without running it.

import { MOST_NEEDLES, needleIn } from "../scalars/needles";
import { literalOf, type Pattern } from "./syntax";

export interface Literals {
  /** Every match holds one of these. */
  readonly texts: readonly string[];
  /** They are the very texts that the pattern matches. */
  readonly areExact: boolean;
}

const NOTHING_KNOWN: Literals = { texts: [""], areExact: false };
const EMPTY: Literals = { texts: [""], areExact: true };

/** The texts are to be compared under `flags`, which are those of the whole pattern. */
export function literalsOf(pattern: Pattern, flags: string): Literals {
  switch (pattern.kind) {
    case "character": {
      const literal = pattern.flags === flags ? literalOf(pattern) : undefined;
      return literal === undefined ? NOTHING_KNOWN : { texts: [literal], areExact: true };
    }
    case "assertion":
      return NOTHING_KNOWN;
    case "repeat":
      return pattern.least === 0 ? NOTHING_KNOWN : { texts: literalsOf(pattern.body, flags).texts, areExact: false };
    case "choice": {
      const branches = pattern.parts.map((part) => literalsOf(part, flags));
      const texts = branches.flatMap((branch) => branch.texts);
      const areExact = branches.every((branch) => branch.areExact);
      return texts.length > MOST_NEEDLES ? NOTHING_KNOWN : { texts, areExact };
    }
    case "sequence":
      return inSequence(pattern.parts.map((part) => literalsOf(part, flags)));
  }
}

/** Joins neighbours that are exact. If more than one stretch remains, the best is that with the longest needles. */
function inSequence(parts: readonly Literals[]): Literals {
  const stretches = [EMPTY];
  for (const part of parts) {
    const last = stretches[stretches.length - 1];
    if (last.areExact && part.areExact && last.texts.length * part.texts.length <= MOST_NEEDLES) {
      const texts = last.texts.flatMap((start) => part.texts.map((rest) => start + rest));
      stretches[stretches.length - 1] = { texts, areExact: true };
    } else stretches.push(part);
  }
  const worth = ({ texts }: Literals) => Math.min(...texts.map((text) => needleIn(text).length));
  const best = stretches.reduce((leader, stretch) => (worth(stretch) > worth(leader) ? stretch : leader));
  return { texts: best.texts, areExact: stretches.length === 1 };
}
