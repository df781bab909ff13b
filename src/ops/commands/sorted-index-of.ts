import { defineCommand } from "../command";
import { SORTED_BY, SOUGHT, sortedSearch } from "../searching/sorted-search";

export const sortedIndexOf = defineCommand({
  name: "sortedIndexOf",
  summary: "Find the first index of a value in sorted records, or -1",
  details: "An NDJSON file is bisected: the order is trusted, and what is skipped is not validated.",
  examples: ["jsontool sortedIndexOf 3 --prop id users.json"],
  operands: [SOUGHT],
  flags: [SORTED_BY],
  memory: "constant",
  gives: "number",
  start: (context) => sortedSearch(context, "first"),
});
