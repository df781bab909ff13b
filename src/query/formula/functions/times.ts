import { BATCH_SIZE, kernelNumbers, kernelValues } from "../../../json/lists";
import { kernel } from "../../../kernel/heap";
import { Memo } from "../../batches/memo";
import type { Vector } from "../../batches/vector";
import { instantFromMillis, secondsBetween } from "../../time/instant";
import { timeReader, timeWriter } from "../../time/strftime";
import type { Zone } from "../../time/zone";
import { Time, Wrong } from "../values/datum";
import { compiled, type FunctionEntry, scalar, time, type Vectorized, word } from "./entry";

/** More than twice any offset from UTC, in seconds. */
const OFFSET_RANGE = 2 ** 18;

/** Times have the same text if a zone's clocks show them in the same period of `unit` seconds, and with one offset. */
function oncePerPeriod(unit: number, zone: Zone): Vectorized {
  const memo = new Memo();
  const periods = new Float64Array(BATCH_SIZE);
  const periodsOf = (values: Vector, size: number) => {
    const { seconds } = values.times(zone, true);
    if (zone.isFixed && kernel.markNumbers(kernelNumbers.putNumbers(seconds, size), size, kernelValues.address) === 0) {
      kernel.floorAll(kernelNumbers.address, size, zone.offsetAt(0), unit);
      return kernelNumbers.copyNumbersTo(periods, size);
    }
    for (let position = 0; position < size; position++) {
      const time = seconds[position];
      const offset = Number.isNaN(time) ? 0 : zone.offsetAt(time);
      periods[position] = Math.floor((time + offset) / unit) + (zone.isFixed ? 0 : offset / OFFSET_RANGE);
      // A wrong value gets a warning, and a missing one does not.
      if (Number.isNaN(time)) periods[position] = values.isNothing(position) ? -Infinity : Infinity;
    }
    return periods;
  };
  return (values, batch, compute) => memo.get(batch, () => periodsOf(values, batch.size), compute);
}

export function timeFunctions(): FunctionEntry[] {
  return [
    scalar({
      name: "now",
      help: "the time at which the run began",
      isConstant: true,
      parameters: [],
      apply: (_, { now }) => new Time(instantFromMillis(now)),
    }),
    scalar({
      name: "toISO",
      help: "the time in ISO 8601, in UTC",
      parameters: [time("x")],
      apply: ([x]) => new Time(x),
    }),
    scalar({
      name: "toEpoch",
      help: "the seconds since 1970",
      parameters: [time("x")],
      apply: ([x]) => secondsBetween({ seconds: 0, nanos: 0 }, x),
    }),
    scalar({
      name: "formatTime",
      aliases: ["strftime"],
      help: 'the time in a format such as "%Y-%m-%d %H:%M", in the zone of --tz',
      parameters: [time("x"), compiled("format", (format, { zone }) => timeWriter(format, zone))],
      apply: ([x, { write }]) => write(x),
      vectorize: ([{ unit }], { zone }) => (unit > 0 ? oncePerPeriod(unit, zone) : undefined),
    }),
    scalar({
      name: "parseTime",
      aliases: ["strptime"],
      help: 'the time that a text holds in a format such as "%d/%m/%Y"',
      parameters: [
        word("s"),
        compiled("format", (format, { zone, now }) => timeReader(format, zone, new Date(now).getUTCFullYear())),
      ],
      apply([s, read]) {
        const instant = read(s);
        return instant ? new Time(instant) : new Wrong(s, "the whole text must fit the format, and be a real time");
      },
    }),
  ];
}
