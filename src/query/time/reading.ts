// Reads times in the spellings that cannot be misread.

import { NANOS_PER_SECOND } from "../../base/units";
import { BATCH_SIZE, kernelNumbers, kernelResults, kernelValues } from "../../json/lists";
import { rawTextOf } from "../../json/text";
import { type Numeric, stringOf, type Value } from "../../json/value";
import { TimeKind, TimeShape, TimeState } from "../../kernel/batch-layout";
import { allocateForGood, bytes, doubles, kernel, wordAt } from "../../kernel/heap";
import type { Instant } from "./instant";
import { describeShape, type Parts, parseWrittenTime, placeInZone } from "./spellings";
import { UTC, type Zone } from "./zone";

/** The address of the kernel's TimeState, once a time has been read. */
let reader = 0;
/** By their address, the parts of the shapes that name a zone. */
const zonedShapes = new Map<number, Parts | undefined>();

function timeReader(): number {
  if (reader === 0) {
    const size = TimeState.Shapes + TimeState.ShapeCount * TimeShape.Size;
    reader = allocateForGood(size);
    bytes.fill(0, reader, reader + size);
  }
  return reader;
}

/** Has the kernel read a time, and first describes its shape if that is new. */
function knownKind(value: Value, takesEpochs: boolean): TimeKind {
  const kind = kernel.readTime(timeReader(), value, takesEpochs);
  if (kind !== TimeKind.Unknown) return kind;
  const shape = wordAt(reader + TimeState.Shape);
  zonedShapes.set(shape, describeShape(shape));
  return kernel.readTime(reader, value, takesEpochs);
}

function readTime(value: Value, zone: Zone, takesEpochs: boolean): Instant | undefined {
  const kind = knownKind(value, takesEpochs);
  if (kind === TimeKind.None) return undefined;
  if (kind === TimeKind.Odd) return parseTime(value, zone, takesEpochs);
  const shape = wordAt(reader + TimeState.Shape);
  let seconds = doubles[(reader + TimeState.Seconds) >> 3];
  if (kind === TimeKind.Local) seconds = zone.fromLocal(seconds);
  if (kind === TimeKind.Zoned) seconds = placeInZone(seconds, zonedShapes.get(shape) ?? {}, zone, stringOf(value));
  return Number.isNaN(seconds) ? undefined : { seconds, nanos: wordAt(reader + TimeState.Nanos) };
}

function parseTime(value: Value, zone: Zone, takesEpochs: boolean): Instant | undefined {
  if (takesEpochs) return readTime(value, zone, false) ?? parseEpoch(rawTextOf(value));
  return parseWrittenTime(stringOf(value), zone)?.instant;
}

export function writtenTimeOf(value: Value, zone = UTC): Instant | undefined {
  return readTime(value, zone, false);
}

/** A written time, or an epoch number or numeric string. */
export function timeOf(value: Value, zone = UTC): Instant | undefined {
  return readTime(value, zone, true);
}

/** The times of a batch. A value that is none has NaN for both parts. */
export class TimeColumn {
  readonly seconds = new Float64Array(BATCH_SIZE);
  readonly nanos = new Float64Array(BATCH_SIZE);

  /** `readOther` is asked about the values that the kernel leaves. */
  decode(
    values: Int32Array,
    size: number,
    zone: Zone,
    takesEpochs: boolean,
    readOther: (position: number) => Instant | undefined,
  ): this {
    const { seconds, nanos } = this;
    const lists = [kernelNumbers.address, kernelResults.address] as const;
    // The kernel leaves all times of a shape that it does not know, and the first value is likely to have that shape.
    if (size > 1 && values[0] > 0) knownKind(values[0], takesEpochs);
    const left = kernel.decodeTimes(
      timeReader(),
      kernelValues.put(values, size),
      size,
      takesEpochs,
      zone.isUtc,
      ...lists,
    );
    kernelNumbers.copyNumbersTo(seconds, size);
    kernelResults.copyNumbersTo(nanos, size);
    for (let position = 0; left > 0 && position < size; position++) {
      if (seconds[position] !== Infinity) continue;
      const time = readOther(position);
      seconds[position] = time?.seconds ?? NaN;
      nanos[position] = time?.nanos ?? NaN;
    }
    return this;
  }

  at(position: number): Instant | undefined {
    const seconds = this.seconds[position];
    return Number.isNaN(seconds) ? undefined : { seconds, nanos: this.nanos[position] };
  }
}

/** The start of the year 2287. A later number is more likely an id, or a date without its dashes. */
const END_OF_EPOCHS = 10_003_564_800;

/** Seconds from 1e8, milliseconds from 1e11, microseconds from 1e14, nanoseconds from 1e17. */
export function parseEpoch(text: string): Instant | undefined {
  const [, whole, fraction = "", exponent = "0"] = /^\+?(\d+)(?:\.(\d*))?(?:e([+-]?\d+))?$/i.exec(text) ?? [];
  if (whole === undefined) return undefined;
  const digits = (whole + fraction).replace(/^0+/, "");
  const integerDigits = digits.length - fraction.length + Number(exponent);
  if (digits === "" || integerDigits < 9 || integerDigits > 20) return undefined;
  const secondDigits = 9 + (integerDigits % 3);
  const padded = digits.padEnd(secondDigits + 9, "0");
  const seconds = Number(padded.slice(0, secondDigits));
  return seconds < END_OF_EPOCHS ? { seconds, nanos: Number(padded.slice(secondDigits, secondDigits + 9)) } : undefined;
}

/** As `parseEpoch`, and without text for whole seconds, milliseconds and microseconds. */
export function epochOf(number: Numeric): Instant | undefined {
  if (typeof number === "bigint" || !Number.isSafeInteger(number)) return parseEpoch(String(number));
  const perSecond = number < 1e11 ? 1 : number < 1e14 ? 1e3 : 1e6;
  const seconds = Math.floor(number / perSecond);
  const nanos = (number - seconds * perSecond) * (NANOS_PER_SECOND / perSecond);
  // Close to 2^53 the division may round up.
  if (nanos < 0) return parseEpoch(String(number));
  return number >= 1e8 && seconds < END_OF_EPOCHS ? { seconds, nanos } : undefined;
}
