import type { Command } from "./command";
import { aggregate } from "./commands/aggregate";
import { check } from "./commands/check";
import { chunk } from "./commands/chunk";
import { combine } from "./commands/combine";
import { count } from "./commands/count";
import { countBy } from "./commands/count-by";
import { diff } from "./commands/diff";
import { drop } from "./commands/drop";
import { every } from "./commands/every";
import { fields } from "./commands/fields";
import { fill } from "./commands/fill";
import { filter } from "./commands/filter";
import { find } from "./commands/find";
import { flattenKeys } from "./commands/flatten-keys";
import { groupBy } from "./commands/group-by";
import { join } from "./commands/join";
import { keyBy } from "./commands/key-by";
import { map } from "./commands/map";
import { maxBy } from "./commands/max-by";
import { meanBy } from "./commands/mean-by";
import { merge } from "./commands/merge";
import { minBy } from "./commands/min-by";
import { none } from "./commands/none";
import { omit } from "./commands/omit";
import { parse } from "./commands/parse";
import { partition } from "./commands/partition";
import { paths } from "./commands/paths";
import { pick } from "./commands/pick";
import { push } from "./commands/push";
import { reject } from "./commands/reject";
import { rename } from "./commands/rename";
import { sampleSize } from "./commands/sample-size";
import { set } from "./commands/set";
import { shuffle } from "./commands/shuffle";
import { some } from "./commands/some";
import { sortBy } from "./commands/sort-by";
import { sortedIndexOf } from "./commands/sorted-index-of";
import { sortedLastIndexOf } from "./commands/sorted-last-index-of";
import { stats } from "./commands/stats";
import { sumBy } from "./commands/sum-by";
import { take } from "./commands/take";
import { takeRight } from "./commands/take-right";
import { uniqBy } from "./commands/uniq-by";
import { unpivot } from "./commands/unpivot";
import { unwind } from "./commands/unwind";
import { view } from "./commands/view";

/** Every command, under the heading that help gives it. The parser, help, man page and completions read this. */
export const COMMAND_GROUPS: ReadonlyMap<string, readonly Command[]> = new Map([
  ["Test", [every, some, none, check]],
  ["Choose", [filter, reject, find, minBy, maxBy, uniqBy, take, takeRight, drop, sampleSize, partition]],
  ["Summarise", [count, countBy, groupBy, keyBy, sumBy, meanBy, stats, aggregate, fields]],
  ["Reshape", [pick, omit, map, set, push, rename, fill, unwind, unpivot, chunk, parse, flattenKeys, paths, view]],
  ["Combine", [join, diff, merge]],
  ["Order", [sortBy, shuffle, sortedIndexOf, sortedLastIndexOf]],
  ["Scale out", [combine]],
]);

export const COMMANDS: readonly Command[] = [...COMMAND_GROUPS.values()].flat();

/** For a name that a plan holds. */
export function commandNamed(name: string): Command {
  const command = COMMANDS.find((each) => each.name === name);
  if (!command) throw new Error(`there is no command ${name}`);
  return command;
}

/** Finds `groupBy` also as `group-by` or `groupby`. */
export function findCommand(typed: string): Command | undefined {
  const plain = (name: string) => name.replace(/[-_]/g, "").toLowerCase();
  return COMMANDS.find(({ name, aliases = [] }) => [name, ...aliases].some((known) => plain(known) === plain(typed)));
}
