import { instantFromMillis, secondsBetween } from "../../time/instant";
import { timeReader, timeWriter } from "../../time/strftime";
import { Time, Wrong } from "../values/datum";
import { type FunctionEntry, scalar } from "./entry";
import { compiled, time, word } from "./parameters";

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
      apply: ([x, write]) => write(x),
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
