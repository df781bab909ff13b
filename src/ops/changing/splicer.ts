import { nameOf, skipBlanks } from "../../json/children";
import { type Lineage, type Tracer, tracerOf } from "../../json/lineage";
import { JsonRecord } from "../../json/record";
import { endOf, isContainer, type Value } from "../../json/value";
import { Ascii } from "../../kernel/ascii";
import { Builder } from "../../kernel/builder";
import { bytes } from "../../kernel/heap";
import { Trait } from "../../kernel/layout";
import type { Path } from "../../query/paths/path";

/** For this many, setting up the built-in sort costs far more than an insertion sort does. */
const FEW_PLACES = 12;

/** Every place that any of the paths names, in the order of the record. */
export function occurrencesOf(paths: readonly Path[], record: JsonRecord): Value[] {
  const places: Value[] = [];
  for (let index = 0; index < paths.length; index++) paths[index].addOccurrences(record, places);
  if (places.length > FEW_PLACES) return places.sort((left, right) => left - right);
  for (let sorted = 1; sorted < places.length; sorted++) {
    const place = places[sorted];
    let at = sorted;
    for (; at > 0 && places[at - 1] > place; at--) places[at] = places[at - 1];
    places[at] = place;
  }
  return places;
}

/** Appends the compact JSON that takes a value's place. It returns a lineage if it knows more than that JSON tells. */
type Write = (json: Builder, old: Value, tracer: Tracer | undefined) => Lineage | undefined;

/**
 * Makes changed copies of records. What it does not touch keeps its bytes, less the white space between tokens.
 * Places must be in order, and one inside another is passed over. A copy lasts until the next one is made.
 */
export class Splicer {
  private readonly json = new Builder();
  private readonly view = new JsonRecord();

  remove(record: JsonRecord, places: readonly Value[]): JsonRecord {
    if (places.length === 0) return record;
    const json = this.json.clear();
    let copied = record.start;
    for (const place of places) {
      if (place < copied) continue;
      appendPart(this.json, record, copied, nameOf(place) || place);
      copied = skipBlanks(endOf(place));
      if (bytes[copied] === Ascii.Comma) copied++;
      else if (bytes[json.end - 1] === Ascii.Comma) json.end--;
    }
    appendPart(this.json, record, copied, record.end);
    return this.view.derive(record, json, tracerOf(record)?.with(new Map(places.map((place) => [place, undefined]))));
  }

  replace(record: JsonRecord, places: readonly Value[], write: Write): JsonRecord {
    if (places.length === 0) return record;
    const tracer = tracerOf(record);
    const changes = tracer && new Map<Value, Lineage>();
    const json = this.json.clear();
    let copied = record.start;
    for (const place of places) {
      if (place < copied) continue;
      appendPart(this.json, record, copied, place);
      const offset = json.length;
      const lineage = write(json, place, tracer);
      if (changes && isContainer(place)) changes.set(place, lineage ?? tracer.replaced(place, json.seal(offset)));
      copied = endOf(place);
    }
    appendPart(this.json, record, copied, record.end);
    return this.view.derive(record, json, changes && tracer.with(changes));
  }

  /** Opens a new last member in a record that is an object. The caller appends the value, and then calls `closeMember`. */
  openMember(record: JsonRecord, label: Builder): Builder {
    this.json.clear();
    appendPart(this.json, record, record.start, record.end - 1);
    return this.json.separate().append(label);
  }

  closeMember(record: JsonRecord): JsonRecord {
    return this.view.derive(record, this.json.byte(Ascii.CloseBrace), record.lineage);
  }
}

/** Appends whole tokens of a record, without the white space between them. */
export function appendPart(json: Builder, { traits }: JsonRecord, start: number, end: number): Builder {
  return traits & Trait.Spaced ? json.compact(start, end) : json.copy(start, end);
}
