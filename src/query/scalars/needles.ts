// Texts that the kernel can look for in JSON as it was written, which spares most values being decoded.

import { unicodeEscape } from "../../base/wording";
import type { Batch } from "../../json/batch";
import { kernelPositions, kernelValues, NO_ROOM, withRoom } from "../../json/lists";
import type { JsonRecord } from "../../json/record";
import type { Value } from "../../json/value";
import { Ascii, LONGEST_ESCAPE } from "../../kernel/ascii";
import { Left } from "../../kernel/batch-layout";
import { allocate, allocateForGood, bytes, kernel, words } from "../../kernel/heap";
import { Inert, NeedleList, type Sighting } from "../../kernel/needles-layout";
import { INERT_RANGES, NOT_INERT } from "./normalising";

/** Each takes a pass over the bytes, so more would cost more than decoding does. */
export const MOST_NEEDLES = 16;
const LONGEST_NEEDLE = 255;
/** Runs of the characters that JSON can write as one byte. */
const PLAIN_RUNS = new RegExp(String.raw`[ !#-[\]-~]{1,${LONGEST_NEEDLE}}`, "g");
/** Normalisation makes these out of the kelvin sign, the Greek question mark and the Greek varia. */
const MADE_BY_NORMALISING = /[K;`]/;

/** The same with characters beyond ASCII, of which each may take two escapes. */
const FOREIGN_RUNS = new RegExp(
  String.raw`[^\0-\x1f"\\]{1,${Math.floor(LONGEST_NEEDLE / (2 * LONGEST_ESCAPE))}}`,
  "gu",
);

/** The longest part of a text that can be a needle. It may be empty. */
export function needleIn(text: string, ignoreCase: boolean): string {
  const inertParts = ignoreCase ? [] : text.split(NOT_INERT).filter((part) => part.isWellFormed());
  const runs = [...(text.match(PLAIN_RUNS) ?? []), ...inertParts.flatMap((part) => part.match(FOREIGN_RUNS) ?? [])];
  return runs.reduce((longest, run) => (run.length > longest.length ? run : longest), "");
}

/** As Python writes it. */
function escapedBeyondAscii(text: string): string {
  return text.replace(/[^\0-\x7f]/g, unicodeEscape);
}

let inert: number | undefined;

function inertTable(): number {
  const table = allocateForGood(Inert.Size);
  const units = bytes.subarray(table + Inert.Units, table + Inert.Size);
  bytes.fill(0, table, table + Inert.Size);
  for (const [first, last] of INERT_RANGES) units.fill(1, first, last + 1);
  for (let lead = 0; lead < 64; lead++) {
    // The first 32 begin characters of two bytes, the next 16 those of three, and the others those of two units.
    const [first, count] = lead < 32 ? [lead * 64, 64] : [(lead - 32) * 4096, 4096];
    if (lead >= 48 || units.subarray(first, first + count).includes(0))
      bytes[table + Inert.DoubtfulLeads + (lead >> 3)] |= 1 << (lead & 7);
  }
  return table;
}

export class Needles {
  private readonly list: number;
  private sightings = NO_ROOM;

  /** Needles of which one is in any text that holds one of `texts`, if there are such. */
  static for(texts: readonly string[], ignoreCase: boolean, seesThroughColours = false): Needles | undefined {
    const needles = [...new Set(texts.map((text) => needleIn(text, ignoreCase)))];
    return needles.includes("") || needles.length > MOST_NEEDLES
      ? undefined
      : new Needles(needles, ignoreCase, seesThroughColours);
  }

  private constructor(needles: readonly string[], ignoreCase: boolean, seesThroughColours: boolean) {
    const all = needles.join("");
    const spellings = [...new Set([...needles, ...needles.map(escapedBeyondAscii)])];
    this.list = allocate(NeedleList.Texts + spellings.length + Buffer.byteLength(spellings.join("")));
    const isForeign = spellings.length > needles.length;
    if (isForeign) inert ??= inertTable();
    const set = (field: NeedleList, word: number) => words.set([word], (this.list + field) >> 2);
    set(NeedleList.Count, spellings.length);
    set(NeedleList.Inert, (isForeign && inert) || 0);
    set(NeedleList.SeesThroughColours, Number(seesThroughColours));
    set(NeedleList.CaseBit, ignoreCase ? Ascii.CaseBit : 0);
    set(NeedleList.ForeignBit, ignoreCase || MADE_BY_NORMALISING.test(all) ? Ascii.FirstNonAscii : 0);
    set(NeedleList.Escape, all.includes("/") ? Ascii.Slash : Ascii.LowerU);
    let at = this.list + NeedleList.Texts;
    for (const spelling of spellings) {
      bytes[at] = bytes.write(ignoreCase ? spelling.toLowerCase() : spelling, at + 1, Buffer.byteLength(spelling));
      at += 1 + bytes[at];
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
