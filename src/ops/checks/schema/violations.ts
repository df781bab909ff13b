// Lists all that is wrong with a record, so that a baseline can know each fault by itself.

import type { Value } from "../../../json/value";
import { pathFinder } from "../../../query/paths/location";
import { appendName } from "../../../query/syntax/path";
import type { Violation } from "../examiner";
import type { Fault } from "./check";
import { explainFault, mostTelling } from "./explanation";

/** A failure of `anyOf` or `oneOf` stands for the faults of the branches that the value may have been meant for. */
export function violationsOf(whole: Fault, record: Value): Violation[] {
  const pathOf = pathFinder(record);
  const violations = new Map<string, Violation>();
  // A set is iterated while it grows, and takes a fault that several branches share only once.
  const faults = new Set([whole]);
  for (const fault of faults) {
    const parts = fault.both ?? likelyBranches(fault);
    for (const part of parts) faults.add(part);
    if (parts.length > 0) continue;
    const { value, keyword, lacking, text } = fault;
    const path = lacking === undefined ? pathOf(value) : appendName(pathOf(value), lacking);
    violations.set(`${value} ${text}`, { path, keyword, explain: () => explainFault(fault, record) });
  }
  return [...violations.values()];
}

/** As for a message, but by all the faults of each branch, so the order of members does not count. */
function likelyBranches({ value, branches = [] }: Fault): Fault[] {
  const rivals = branches.map((branch) => {
    const faults = partsOf(branch).map((part) => (part.value === value ? mostTelling(part) : part));
    return { branch, mismatches: faults.filter(({ mismatch }) => mismatch) };
  });
  const near = rivals.filter(({ mismatches }) => mismatches.every((fault) => fault.value !== value));
  const meant = near.filter(({ mismatches }) => mismatches.every(({ mismatch }) => mismatch !== "constant"));
  return (meant.length > 0 ? meant : near).map(({ branch }) => branch);
}

function partsOf(whole: Fault): Fault[] {
  const faults = new Set([whole]);
  for (const { both = [] } of faults) for (const part of both) faults.add(part);
  return [...faults].filter(({ both }) => !both);
}
