// Texts that the kernel can look for in JSON as it was written, which spares most values being decoded.

import type { Batch } from "../../json/batch";
import { kernelPositions, kernelValues, NO_ROOM, withRoom } from "../../json/lists";
import type { JsonRecord } from "../../json/record";
import type { Value } from "../../json/value";
import { Ascii } from "../../kernel/ascii";
import { Left } from "../../kernel/batch-layout";
import { allocate, bytes, kernel, words } from "../../kernel/heap";
import { NeedleList, type Sighting } from "../../kernel/needles-layout";

/** Each takes a pass over the bytes, so more would cost more than decoding does. */
export const MOST_NEEDLES = 16;
const LONGEST_NEEDLE = 255;
/** Runs of the characters that JSON can write as one byte. */
const PLAIN_RUNS = new RegExp(String.raw`[ !#-[\]-~]{1,${LONGEST_NEEDLE}}`, "g");
/** Normalisation makes these out of the kelvin sign, the Greek question mark and the Greek varia. */
const MADE_BY_NORMALISING = /[K;`]/;

/** The longest part of a text that can be a needle. It may be empty. */
export function needleIn(text: string): string {
  return (text.match(PLAIN_RUNS) ?? []).reduce((longest, run) => (run.length > longest.length ? run : longest), "");
}

export class Needles {
  private readonly list: number;
  private sightings = NO_ROOM;

  /** Needles of which one is in any text that holds one of `texts`, if there are such. */
  static for(texts: readonly string[], ignoreCase: boolean): Needles | undefined {
    const needles = [...new Set(texts.map(needleIn))];
    return needles.includes("") || needles.length > MOST_NEEDLES ? undefined : new Needles(needles, ignoreCase);
  }

  private constructor(needles: readonly string[], ignoreCase: boolean) {
    const all = needles.join("");
    this.list = allocate(NeedleList.Texts + needles.length + all.length);
    const set = (field: NeedleList, word: number) => words.set([word], (this.list + field) >> 2);
    set(NeedleList.Count, needles.length);
    set(NeedleList.CaseBit, ignoreCase ? Ascii.CaseBit : 0);
    set(NeedleList.ForeignBit, ignoreCase || MADE_BY_NORMALISING.test(all) ? Ascii.FirstNonAscii : 0);
    set(NeedleList.Escape, all.includes("/") ? Ascii.Slash : Ascii.LowerU);
    let at = this.list + NeedleList.Texts;
    for (const needle of needles) {
      bytes[at++] = needle.length;
      at += bytes.write(ignoreCase ? needle.toLowerCase() : needle, at, needle.length, "latin1");
    }
  }

  inValue(value: Value): Sighting {
    return kernel.search(this.list, value, 0);
  }

  /** The Sighting of each record. They last until the next call. */
  inRecords(batch: Batch): Int32Array {
    const { size, rows } = batch;
    kernel.searchRows(this.list, kernelPositions.put(rows, size), size, kernelValues.address);
    this.sightings = kernelValues.copyTo(withRoom(this.sightings, size), size);
    const sightings = this.sightings.subarray(0, size);
    for (let at = sightings.indexOf(Left.ToProgram); at !== -1; at = sightings.indexOf(Left.ToProgram, at + 1)) {
      sightings[at] = this.inRecord(batch.record(at));
    }
    return sightings;
  }

  /** A view on a child, as a condition in brackets gets, has no end; the kernel then finds it. */
  inRecord({ start, end }: JsonRecord): Sighting {
    return kernel.search(this.list, start, end);
  }
}
