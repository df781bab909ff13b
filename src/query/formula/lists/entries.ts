import type { ListFunction } from "../functions/entry";
import type { Datum } from "../values/datum";
import { limitText } from "../values/limits";
import { textOf } from "../values/writing";
import { Count, DistinctCount, Extreme, First, Last, Search, Sum } from "./accumulators";
import { Collector, Members, Percentile, Sorter, UniqueCollector } from "./collectors";

function join(values: readonly Datum[], separator: Datum = ","): string {
  const [texts, between] = [values.map(textOf), textOf(separator)];
  limitText(texts.reduce((length, text) => length + text.length + between.length, 0));
  return texts.join(between);
}

export function listFunctions(): ListFunction[] {
  const lists = ["list"];
  return [
    { name: "count", lists, help: "how many values are not null, missing or false", start: () => new Count() },
    { name: "countDistinct", lists, help: "how many different values there are", start: () => new DistinctCount() },
    { name: "sum", lists, keepsUnit: true, help: "the sum, which is 0 of nothing", start: () => new Sum(false) },
    { name: "mean", aliases: ["avg"], lists, keepsUnit: true, help: "the mean", start: () => new Sum(true) },
    { name: "median", lists, keepsUnit: true, help: "the middle number", start: () => new Percentile() },
    {
      name: "percentile",
      lists,
      setting: { name: "percent" },
      keepsUnit: true,
      help: "the number that this many percent lie below, interpolated linearly",
      start: () => new Percentile(),
    },
    {
      name: "min",
      lists,
      takesSeveral: true,
      keepsUnit: true,
      help: "the least value of a list, or of several arguments",
      start: (surroundings) => new Extreme(surroundings, -1),
    },
    {
      name: "max",
      lists,
      takesSeveral: true,
      keepsUnit: true,
      help: "the greatest value of a list, or of several arguments",
      start: (surroundings) => new Extreme(surroundings, 1),
    },
    { name: "first", lists, keepsUnit: true, help: "the first value", start: (around) => new First(around) },
    { name: "last", lists, keepsUnit: true, help: "the last value", start: (around) => new Last(around) },
    { name: "every", lists, takesNothing: true, help: "whether all values are truthy", start: () => new Search(false) },
    { name: "some", lists, takesNothing: true, help: "whether a value is truthy", start: () => new Search(true) },
    {
      name: "join",
      lists,
      setting: { name: "separator", isOptional: true },
      help: "the values as one text, by default with commas between them",
      start: (surroundings) => new Collector(surroundings, join),
    },
    { name: "list", lists, givesList: true, help: "the values as an array", start: (around) => new Collector(around) },
    {
      name: "uniq",
      lists,
      givesList: true,
      help: "the first of each value",
      start: (surroundings) => new UniqueCollector(surroundings),
    },
    {
      name: "sort",
      lists: ["list", "keys"],
      givesList: true,
      help: "the values in the order of sortBy, or in that of their keys",
      start: (surroundings, listCount) => new Sorter(surroundings, listCount > 1),
    },
    {
      name: "reverse",
      lists,
      givesList: true,
      help: "the values from last to first",
      start: (surroundings) => new Collector(surroundings, (values) => values.toReversed()),
    },
    {
      name: "fromPairs",
      aliases: ["fromEntries"],
      lists: ["names", "values"],
      help: "an object with these names and values, or from one list of [name, value] pairs",
      start: (surroundings, listCount) => new Members(surroundings, listCount === 1),
    },
  ];
}
