// The list functions. Each is an aggregate, so it works within a record, in `aggregate`, on all cores and under --partial.

import { Ends, Extremes } from "../../aggregates/choices";
import { Counts, DistinctCounts, Truths } from "../../aggregates/counts";
import { Joins, Lists, Objects, ReversedLists, SortedLists, UniqueLists } from "../../aggregates/lists";
import { Moments } from "../../aggregates/moments";
import { Samples } from "../../aggregates/numbers";
import { Totals } from "../../aggregates/totals";
import { ColumnTest } from "../../batches/vector";
import { notingFalseText } from "../../findings/false-text";
import { notingBlankWinner, OrderAdvice, type OrderUse } from "../../findings/order-advice";
import { multiply } from "../../scalars/decimal";
import type { ListFunction } from "./entry";

function ordering(numbers?: OrderUse["numbers"]): ListFunction["advise"] {
  return ({ scope, label }) => {
    const advice = new OrderAdvice(scope, { label, numbers });
    return (values, size, at) => advice.seeAll(values, size, at);
  };
}

function extremes(direction: 1 | -1): ListFunction["create"] {
  return ({ scope, over, label }) =>
    new Extremes(direction, scope.zone, over === "groups", notingBlankWinner(scope, label));
}

const takingTruth: ListFunction["advise"] = ({ scope, source }) => notingFalseText(scope, source);

export function listFunctions(): ListFunction[] {
  const lists = ["list"];
  return [
    {
      name: "count",
      lists,
      help: "how many values are not null, missing or false",
      create: () => new Counts((values) => values.test(ColumnTest.IsNeitherNothingNorFalse)),
      advise: takingTruth,
    },
    { name: "countDistinct", lists, help: "how many different values there are", create: () => new DistinctCounts() },
    {
      name: "sum",
      lists,
      keepsUnit: true,
      help: "the sum, which is 0 of nothing; of booleans, how many are true",
      create: ({ scope, source, over }) => new Totals("sum", scope, source, over === "frames"),
    },
    {
      name: "mean",
      aliases: ["avg"],
      lists,
      keepsUnit: true,
      help: "the mean; of booleans, the share that is true",
      create: ({ scope, source, over }) => new Totals("mean", scope, source, over === "frames"),
    },
    { name: "median", lists, keepsUnit: true, help: "the middle number", create: () => new Samples() },
    {
      name: "percentile",
      lists,
      setting: { name: "percent" },
      keepsUnit: true,
      help: "the number that this many percent lie below, interpolated linearly",
      noteOn([, percent]) {
        const share = percent.kind === "json" ? Number(percent.json) : NaN;
        if (!(share > 0 && share < 1)) return undefined;
        return {
          text: `percentile takes a percentage, so ${share} is near the least value`,
          hint: `for ${multiply(share, 100)}%, write ${multiply(share, 100)}`,
        };
      },
      create: () => new Samples(),
    },
    {
      name: "stddev",
      lists,
      keepsUnit: true,
      help: "the standard deviation of a sample",
      create: () => new Moments("stddev"),
    },
    { name: "variance", lists, help: "the variance of a sample", create: () => new Moments("variance") },
    {
      name: "corr",
      lists: ["x", "y"],
      needsAllLists: true,
      help: "Pearson's correlation of the pairs in which both are numbers",
      create: () => new Moments("corr"),
    },
    {
      name: "min",
      lists,
      takesSeveral: true,
      keepsUnit: true,
      help: "the least value of a list, or of several arguments",
      create: extremes(-1),
      advise: ordering("for extremes"),
    },
    {
      name: "max",
      lists,
      takesSeveral: true,
      keepsUnit: true,
      help: "the greatest value of a list, or of several arguments",
      create: extremes(1),
      advise: ordering("for extremes"),
    },
    { name: "first", lists, keepsUnit: true, help: "the first value", create: () => new Ends("first") },
    { name: "last", lists, keepsUnit: true, help: "the last value", create: () => new Ends("last") },
    {
      name: "every",
      lists,
      help: "whether all values are truthy",
      create: () => new Truths("every"),
      advise: takingTruth,
    },
    { name: "some", lists, help: "whether a value is truthy", create: () => new Truths("some"), advise: takingTruth },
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
      create: ({ scope, listCount }) => new SortedLists(scope.zone, listCount > 1),
      advise: ordering(),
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
      create: ({ listCount }) => new Objects(listCount === 1),
    },
  ];
}
