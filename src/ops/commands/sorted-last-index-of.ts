import { defineCommand } from "../command";
import { SORTED_BY, SOUGHT, sortedSearch } from "../searching/sorted-search";

export const sortedLastIndexOf = defineCommand({
  name: "sortedLastIndexOf",
  summary: "Find the last index of a value in sorted records, or -1",
  details: "It uses binary search on an NDJSON file, and checks neither the order nor the lines that it skips.",
  examples: ["jsontool sortedLastIndexOf 3 --prop id users.json"],
  operands: [SOUGHT],
  flags: [SORTED_BY],
  memory: "constant",
  gives: "number",
  start: (context) => sortedSearch(context, "last"),
});
