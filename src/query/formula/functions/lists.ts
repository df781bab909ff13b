// The list functions. Each is an aggregate, so it works within a record, in `aggregate`, on all cores and under --partial.

import { Ends, Extremes } from "../../aggregates/choices";
import { Counts, DistinctCounts, Truths } from "../../aggregates/counts";
import { Joins, Lists, Objects, ReversedLists, SortedLists, UniqueLists } from "../../aggregates/lists";
import { Means, Samples, Sums } from "../../aggregates/numbers";
import { ColumnTest } from "../../batches/vector";
import type { ListFunction } from "./entry";

export function listFunctions(): ListFunction[] {
  const lists = ["list"];
  return [
    {
      name: "count",
      lists,
      help: "how many values are not null, missing or false",
      create: () => new Counts((values) => values.test(ColumnTest.IsNeitherNothingNorFalse)),
    },
    { name: "countDistinct", lists, help: "how many different values there are", create: () => new DistinctCounts() },
    { name: "sum", lists, keepsUnit: true, help: "the sum, which is 0 of nothing", create: () => new Sums() },
    { name: "mean", aliases: ["avg"], lists, keepsUnit: true, help: "the mean", create: () => new Means() },
    { name: "median", lists, keepsUnit: true, help: "the middle number", create: () => new Samples() },
    {
      name: "percentile",
      lists,
      setting: { name: "percent" },
      keepsUnit: true,
      help: "the number that this many percent lie below, interpolated linearly",
      create: () => new Samples(),
    },
    {
      name: "min",
      lists,
      takesSeveral: true,
      keepsUnit: true,
      help: "the least value of a list, or of several arguments",
      create: (zone) => new Extremes(-1, zone),
    },
    {
      name: "max",
      lists,
      takesSeveral: true,
      keepsUnit: true,
      help: "the greatest value of a list, or of several arguments",
      create: (zone) => new Extremes(1, zone),
    },
    { name: "first", lists, keepsUnit: true, help: "the first value", create: () => new Ends("first") },
    { name: "last", lists, keepsUnit: true, help: "the last value", create: () => new Ends("last") },
    { name: "every", lists, help: "whether all values are truthy", create: () => new Truths("every") },
    { name: "some", lists, help: "whether a value is truthy", create: () => new Truths("some") },
    {
      name: "join",
      lists,
      setting: { name: "separator", isOptional: true },
      help: "the values as one text, by default with commas between them",
      create: () => new Joins(),
    },
    { name: "list", lists, givesList: true, help: "the values as an array", create: () => new Lists() },
    {
      name: "uniq",
      lists,
      givesList: true,
      help: "the first of each value",
      create: () => new UniqueLists(),
    },
    {
      name: "sort",
      lists: ["list", "keys"],
      givesList: true,
      help: "the values in the order of sortBy, or in that of their keys",
      create: (zone, listCount) => new SortedLists(zone, listCount > 1),
    },
    {
      name: "reverse",
      lists,
      givesList: true,
      help: "the values from last to first",
      create: () => new ReversedLists(),
    },
    {
      name: "fromPairs",
      aliases: ["fromEntries"],
      lists: ["names", "values"],
      help: "an object with these names and values, or from one list of [name, value] pairs",
      create: (_, listCount) => new Objects(listCount === 1),
    },
  ];
}
