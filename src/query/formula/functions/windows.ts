// The functions that look at other records.
import type { WindowFunction } from "./entry";

export function windowFunctions(): WindowFunction[] {
  const agg = { name: "agg" };
  return [
    {
      name: "prev",
      aliases: ["lag"],
      isWindow: true,
      parameters: [{ name: "x" }, { name: "n", isOptional: true }],
      help: "x in the record before, or n records before",
    },
    {
      name: "running",
      isWindow: true,
      parameters: [agg],
      help: "an aggregate over the records so far: running(sum(amount))",
    },
    {
      name: "moving",
      isWindow: true,
      parameters: [agg, { name: "size" }, { name: "time", isOptional: true }],
      help: "an aggregate over the latest records: moving(mean(ms), 10), moving(count(), 1m, time)",
    },
    {
      name: "overall",
      isWindow: true,
      parameters: [agg],
      help: "an aggregate over all records: n / overall(sum(n))",
    },
  ];
}
