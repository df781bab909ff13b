// Tells most values from a few texts without decoding, folding or normalising them: strings by their first characters,
// and numbers by their doubles.

import { type Batch, Selection } from "../../json/batch";
import { kernelPositions, kernelResults, kernelValues } from "../../json/lists";
import { MISSING, type Value } from "../../json/value";
import { Sought } from "../../kernel/batch-layout";
import { CharacterTable } from "../../kernel/character-table";
import { allocate, bytes, doubles, kernel, unaligned } from "../../kernel/heap";
import { foldCase, NOT_INERT } from "./normalising";

/** Up to this many texts are compared one by one sooner than a string is decoded and looked up. */
export const SHORT_LIST = 16;

/**
 * The letters of a text in one case and without accents, and of a Korean syllable only the first. Texts that are equal
 * in any sense here have the same.
 */
function skeletonOf(text: string): string {
  if (!/[^\0-\x7f]/.test(text)) return text.toLowerCase();
  // Twice, because the capital ẞ folds to ß, and only that to ss.
  const letters = foldCase(foldCase(text)).normalize("NFD");
  return letters.replace(/\p{M}|[\u1160-\u11ff]/gu, "").replaceAll("ς", "σ");
}

const skeletons = new CharacterTable((character) =>
  NOT_INERT.test(character) || character.trim() === "" ? undefined : skeletonOf(character),
);

/** The values that may equal one of some texts, if letter case, colour codes and outer white space do not count. */
export class Candidates {
  private readonly sought: number;
  private readonly chosen = new Selection();

  /** A number is a candidate only if it may be one of `numbers`. */
  constructor(texts: readonly string[], numbers: readonly number[] = []) {
    const isAnything = texts.length > SHORT_LIST;
    const listed = isAnything ? [] : texts.map(skeletonOf);
    const size = listed.reduce((sum, { length }) => sum + 2 * length + 6, Sought.Lists + 8 * numbers.length);
    this.sought = allocate(size);
    const set = (field: Sought, word: number) => unaligned.setInt32(this.sought + field, word, true);
    set(Sought.Map, skeletons.address);
    set(Sought.IsAnything, Number(isAnything));
    set(Sought.NumberCount, numbers.length);
    set(Sought.TextCount, listed.length);
    doubles.set(numbers, (this.sought + Sought.Lists) >> 3);
    let at = this.sought + Sought.Lists + 8 * numbers.length;
    for (const skeleton of listed) {
      unaligned.setInt32(at, skeleton.length, true);
      at += 4 + bytes.write(`${skeleton}\0`, at + 4, 2 * skeleton.length + 2, "utf16le");
    }
  }

  has(scalar: Value): boolean {
    const isCandidate = kernel.isCandidate(this.sought, scalar);
    skeletons.learn();
    return Boolean(isCandidate);
  }

  /** Arrays and computed values are always among them. The selection lasts until the next call. */
  among(batch: Batch, values: Int32Array): Selection {
    return this.amongUnsettled(batch, values, values, MISSING);
  }

  /** The same, less the scalars at whose positions `results` holds `settled`. */
  amongUnsettled(batch: Batch, values: Int32Array, results: Int32Array, settled: Value): Selection {
    const { size } = batch;
    const found = kernel.findCandidates(
      this.sought,
      kernelValues.put(values, size),
      size,
      kernelResults.put(results, size),
      settled,
      kernelPositions.address,
    );
    skeletons.learn();
    return this.chosen.listed(batch, found);
  }
}
