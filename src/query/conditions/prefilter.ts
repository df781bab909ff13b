// Settles a condition on a path with several values from the record's bytes, so that few records are walked.

import { Selection } from "../../json/batch";
import type { JsonRecord } from "../../json/record";
import { MISSING, type Value } from "../../json/value";
import { kernel } from "../../kernel/heap";
import { Sighting } from "../../kernel/needles-layout";
import { evaluateSelected } from "../batches/evaluation";
import { type Evaluate, FALSE, TRUE, Vector } from "../batches/vector";
import type { Trace } from "../formula/compiling/context";
import { JSON_NUMBER } from "../formula/values/comparing";
import { Path } from "../paths/path";
import type { Selector } from "../paths/selector";
import type { Candidates } from "../scalars/candidates";
import { Needles } from "../scalars/needles";
import { comparableText } from "../scalars/text-matcher";
import { describeWitness } from "./evidence";
import type { ValueTest } from "./value-test";

/** A value that passes `test` holds one of `needles`. */
export interface ValueSearch {
  readonly test: ValueTest;
  readonly needles?: Needles;
  /** No other value passes. */
  readonly candidates?: Candidates;
  /** What to add to a message that shows a value which it has tested. */
  remarkOn?(value: Value): string;
}

/** Whether the path has several values, all of them in the record's own bytes, and nothing watches its walk. */
export function isSearchable(selector: Selector): selector is Path {
  if (!(selector instanceof Path)) return false;
  const { isSingle, syntax, steps } = selector;
  const isComputed = syntax.meta !== undefined || syntax.text.includes("(") || steps.some(({ isLength }) => isLength);
  return !isSingle && !isComputed && steps.every(({ segment }) => segment.kind !== "filter");
}

/** One of them is in any record with a string that equals a text, or differs only in its case, colours or outer space. */
export function needlesForEquality(texts: readonly string[], path: Selector): Needles | undefined {
  // A number has other spellings.
  const canSearch = isSearchable(path) && !texts.some((text) => JSON_NUMBER.test(text));
  return canSearch ? Needles.for(texts.map(comparableText(true)), true, true) : undefined;
}

/**
 * `ifAbsent` is what the condition gives for a record without a needle. `suffices` is given if any scalar of the record
 * that passes it makes the condition hold.
 */
export function prefiltered(
  walked: Evaluate,
  path: Path,
  needles: Needles,
  ifAbsent: boolean,
  trace: Trace,
  suffices?: ValueTest,
): Evaluate {
  const [result, unsettled] = [new Vector(), new Selection()];
  const holdsAt = (sighting: Sighting, record: JsonRecord) => {
    const scalar = suffices && sighting !== Sighting.Unsure ? kernel.scalarAround(sighting, record.start) : MISSING;
    if (scalar === MISSING || !suffices?.(scalar, record)) return false;
    if (trace.isOn) trace.evidence = describeWitness(scalar, path);
    return true;
  };
  return (batch) => {
    const sightings = needles.inRecords(batch);
    const { values } = result.reset(batch.size);
    values.fill(ifAbsent ? TRUE : FALSE, 0, batch.size);
    unsettled.begin(batch);
    for (let position = 0; position < batch.size; position++) {
      const sighting = sightings[position];
      if (sighting === Sighting.Absent && !trace.isOn) continue;
      if (sighting !== Sighting.Absent && holdsAt(sighting, batch.record(position))) values[position] = TRUE;
      else unsettled.add(position);
    }
    return evaluateSelected(unsettled, walked, result);
  };
}
