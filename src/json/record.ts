import type { Builder } from "../kernel/builder";
import { Trait } from "../kernel/layout";
import { type Lineage, tracerOf } from "./lineage";
import { MISSING, type Value } from "./value";

/** The input that a record came from. */
export interface Origin {
  /** The position of its source among the inputs, from 1. */
  readonly number: number;
  /** As the user typed it. */
  readonly name: string;
  /** As messages show it. */
  readonly label: string;
  /** Reading began in mid-file, so places are byte offsets and not lines. */
  readonly placesAreOffsets: boolean;
  /** Its JSON was made from another format. The lines are those of the source, but the columns and the text are not. */
  readonly isConverted?: boolean;
  /** Its values are the cells of CSV or TSV. */
  readonly hasCells?: boolean;
}

/** The origin of rows that a command makes, such as countBy's. */
const COMPUTED: Origin = { number: 0, name: "", label: "", placesAreOffsets: false };

export function describePlace(origin: Origin, line: number): string {
  return origin.placesAreOffsets ? `${origin.label} at byte ${line}` : `${origin.label}:${line}`;
}

export function describeRow(index: number): string {
  return `row ${index + 1}`;
}

/**
 * A view on one record in the heap. Its producer reuses both the view and the bytes for the next record, so a
 * receiver that wants to keep it must pack it.
 */
export class JsonRecord {
  start: Value = MISSING;
  end = 0;
  traits: number = Trait.None;
  /** The kernel's row with the values of the indexed names, or 0. */
  row = 0;
  origin = COMPUTED;
  line = 0;
  /** The position among all input records. */
  index = 0;
  /** The position in its own collection. Only the framer sets it. */
  position = 0;
  /** The member's name, under --at over an object. */
  key: Value = MISSING;
  /** Where it stands in its document, as a JSON string. Only a run that asks for this has it. */
  path: Value = MISSING;
  /** The text before the JSON under --lenient, as a JSON string. */
  prefix: Value = MISSING;
  /** Only during an edit: where its parts stood in the file. */
  lineage: Lineage | undefined = undefined;

  get isComputed(): boolean {
    return this.origin === COMPUTED;
  }

  /** It has nothing beside its text and its place. */
  get isOnlyText(): boolean {
    return !this.key && !this.path && !this.prefix && !this.lineage;
  }

  get place(): string {
    return this.isComputed ? describeRow(this.index) : describePlace(this.origin, this.line);
  }

  /** Whether a value lies in its own bytes, as one that was computed does not. */
  contains(value: Value): boolean {
    return value >= this.start && value < this.end;
  }

  /** Shows the compact JSON in `builder`. */
  show(builder: Builder): this {
    this.start = builder.seal();
    this.end = builder.end;
    this.traits = Trait.None;
    this.row = 0;
    return this;
  }

  /** Shows the compact JSON in `builder` as a changed form of `source`. Without a `lineage`, it is given whole. */
  derive(source: JsonRecord, builder: Builder, lineage?: Lineage): this {
    this.lineage =
      source.lineage && (lineage ?? tracerOf(source)?.replaced(source.start, builder.seal()) ?? source.lineage);
    this.origin = source.origin;
    this.line = source.line;
    this.index = source.index;
    this.key = source.key;
    this.path = source.path;
    this.prefix = source.prefix;
    return this.show(builder);
  }
}
