import { Ascii } from "../kernel/ascii";
import type { Builder } from "../kernel/builder";
import { bytes, unaligned } from "../kernel/heap";
import { Trait } from "../kernel/layout";
import { endOf, MISSING, type Value } from "./value";

/** The input that a record came from. */
export interface Origin {
  /** As the user typed it. */
  readonly name: string;
  /** As messages show it. */
  readonly label: string;
  /** Reading began in mid-file, so places are byte offsets and not lines. */
  readonly placesAreOffsets: boolean;
}

/** The origin of rows that a command makes, such as countBy's. */
const COMPUTED: Origin = { name: "", label: "", placesAreOffsets: false };

export function describePlace(origin: Origin, line: number): string {
  return origin.placesAreOffsets ? `${origin.label} at byte ${line}` : `${origin.label}:${line}`;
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
  /** The text before the JSON under --lenient, as a JSON string. */
  prefix: Value = MISSING;

  get isComputed(): boolean {
    return this.origin === COMPUTED;
  }

  get place(): string {
    return this.isComputed ? `row ${this.index + 1}` : describePlace(this.origin, this.line);
  }

  /** Shows the compact JSON in `builder`. */
  show(builder: Builder): this {
    this.start = builder.seal();
    this.end = builder.end;
    this.traits = Trait.None;
    this.row = 0;
    return this;
  }

  /** Shows the compact JSON in `builder` as a changed form of `source`. */
  derive(source: JsonRecord, builder: Builder): this {
    this.origin = source.origin;
    this.line = source.line;
    this.index = source.index;
    this.key = source.key;
    this.prefix = source.prefix;
    return this.show(builder);
  }
}

enum Packed {
  Line = 0,
  Index = 8,
  Origin = 16,
  Traits = 20,
  Header = 21,
}
const HAS_KEY = 0x40;
const HAS_PREFIX = 0x80;

/** Turns records into bytes that can be stored anywhere, with their places, and back. */
export class RecordPacker {
  private readonly origins: Origin[] = [];
  private readonly view = new JsonRecord();

  pack(record: JsonRecord, target: Builder): void {
    const { origin, key, prefix } = record;
    if (this.origins[this.origins.length - 1] !== origin && !this.origins.includes(origin)) this.origins.push(origin);
    target.float64(record.line).float64(record.index).uint32(this.origins.lastIndexOf(origin));
    target.byte(record.traits | (key ? HAS_KEY : 0) | (prefix ? HAS_PREFIX : 0));
    if (key) target.value(key);
    if (prefix) target.value(prefix);
    target.copy(record.start, record.end);
  }

  /** Shows what `pack` wrote, which is all that `source` holds. */
  unpack(source: Builder): JsonRecord {
    const { view } = this;
    const { start, end } = source;
    const traits = bytes[start + Packed.Traits];
    let at = start + Packed.Header;
    view.key = traits & HAS_KEY ? at : MISSING;
    if (view.key) at = endOf(at);
    view.prefix = traits & HAS_PREFIX ? at : MISSING;
    if (view.prefix) at = endOf(at);
    view.start = at;
    view.end = end;
    view.traits = traits & ~(HAS_KEY | HAS_PREFIX);
    view.line = unaligned.getFloat64(start + Packed.Line);
    view.index = unaligned.getFloat64(start + Packed.Index);
    view.origin = this.origins[unaligned.getUint32(start + Packed.Origin)];
    bytes[end] = Ascii.LineFeed;
    return view;
  }
}
