// The arguments that several commands share.

import { UsageError } from "../base/failure";
import { requireInteger } from "../base/units";
import { readerOf } from "../query/batches/expansion";
import { functionSelector } from "../query/javascript";
import { bucketing } from "../query/keys/bucket";
import { noteLetterCaseOfGroups } from "../query/keys/case-note";
import { Grouping } from "../query/keys/grouping";
import type { Axis } from "../query/paths/axis";
import { axesOf } from "../query/paths/lockstep";
import type { Path } from "../query/paths/path";
import type { Selector } from "../query/paths/selector";
import type { Scope } from "../query/scope";
import { splitList } from "../query/syntax/splitting";
import type { Windows } from "../query/windows/windows";
import type { Arguments, Flag, Operand } from "./arguments";
import type { Command, Context } from "./command";

export const KEYS: Operand = {
  name: "KEYS",
  help: "paths, separated by commas; name=path names one",
  or: ["prop", "expr", "fn"],
};
export const PATHS: Operand = { name: "PATHS", help: "paths, separated by commas", or: ["prop"] };
export const COUNT: Operand = { name: "N", help: "a number of records" };

export const PROP: Flag = {
  name: "prop",
  short: "p",
  value: "PATH",
  help: "give the argument as an option, which can be repeated",
  replacesCondition: true,
};
export const KEY_FN: Flag = {
  name: "fn",
  value: "JS",
  help: "compute the key with a function: 'r => r.age >= 18'",
  replacesCondition: true,
};
export const VALUE_FN: Flag = {
  name: "fn",
  value: "JS",
  help: "compute the value with a function: 'r => r.a + r.b'",
  replacesCondition: true,
};
export const KEY_EXPR: Flag = {
  name: "expr",
  short: "e",
  value: "FORMULA",
  help: "compute the key with a formula: 'age >= 18'",
  replacesCondition: true,
};
export const VALUE_EXPR: Flag = { ...KEY_EXPR, help: "compute the value with a formula: 'price * qty'" };
export const BUCKET: Flag = {
  name: "bucket",
  value: "SIZE",
  help: "round the first key down: 5m or 1mo for times, 100 for numbers",
};
export const FILL_GAPS: Flag = { name: "fill-gaps", help: "add the empty buckets between the first and the last" };
export const BY: Flag = { name: "by", value: "KEYS", help: "do it for each group of these keys" };
export const INTO: Flag = {
  name: "into",
  value: "PATTERN",
  help: "write each group to its own file: 'logs/{service}.ndjson'",
  isSink: true,
};
export const QUIET: Flag = { name: "quiet", short: "q", help: "print nothing; only the exit status tells" };

/** The paths of an operand, or of the --prop options that stand for it. */
export function listed(args: Arguments, operand: Operand): string[] {
  return (args.has("prop") ? args.values("prop") : [args.operand(operand.name)]).flatMap(splitList);
}

/** The keys in the order given, be they paths, formulas or functions. */
export function keysOf<Key>(
  { args, scope }: Context,
  operand: Operand,
  fromPath: (text: string) => Key,
  fromFunction: (selector: Selector) => Key,
): Key[] {
  const given = args.options.filter(({ name }) => ["prop", "expr", "fn"].includes(name));
  if (given.length === 0) return listed(args, operand).map(fromPath);
  return given.flatMap(({ name, value }) =>
    name === "prop" ? splitList(value).map(fromPath) : [fromFunction(computedKey(name, value, scope))],
  );
}

function computedKey(flag: string, text: string, scope: Scope): Selector {
  if (flag === "fn") return functionSelector(text, scope);
  const formula = scope.formula(text);
  const { isSingle, movement, followsAxesIn } = formula;
  return {
    label: "key",
    isSingle,
    movement,
    followsAxesIn,
    get: (record) => formula.get(record),
    all: (record) => formula.all(record),
    reader: () => readerOf(formula),
  };
}

export function selectorsOf(context: Context, operand: Operand): Selector[] {
  return keysOf<Selector>(
    context,
    operand,
    (text) => context.scope.key(text),
    (selector) => selector,
  );
}

export function groupingOf(
  { args, scope }: Pick<Context, "args" | "scope">,
  keys: readonly Selector[],
  followed?: readonly Axis[],
): Grouping {
  if (args.has("fill-gaps") && !args.has("bucket")) {
    throw new UsageError("--fill-gaps needs buckets", "add their size, as in --bucket 5m");
  }
  const grouping = new Grouping(
    keys,
    args.parsed("bucket", (size) => bucketing(size, scope)),
    followed,
  );
  noteLetterCaseOfGroups(scope, keys, grouping.table);
  return grouping;
}

/** The keys of --by. Without any, all records are one group. */
export function keysBy({ args, scope }: Context): Selector[] {
  if (!args.has("by") && args.has("bucket")) {
    throw new UsageError("--bucket needs a key to round", "name one with --by, as in --by time --bucket 5m");
  }
  return typedKeys({ args, scope });
}

export function typedKeys({ args, scope }: Pick<Context, "args" | "scope">): Selector[] {
  return args
    .values("by")
    .flatMap(splitList)
    .map((text) => scope.key(text));
}

/** The groups of --by, whose keys move with the `followed` selectors. */
export function groupingBy(context: Context, followed: readonly Selector[] = []): Grouping {
  const keys = keysBy(context);
  return groupingOf(context, keys, keys.length > 0 ? axesOf(followed) : []);
}

export function countOf(args: Arguments): number {
  return requireInteger(args.operand(COUNT.name), COUNT.name, 0);
}

export function onlyOne<Item>(items: readonly Item[], command: string, hint: string): Item {
  if (items.length === 1) return items[0];
  throw new UsageError(`${command} takes one path, not ${items.length}`, hint);
}

/** A path that is to be changed must name a part of the record. */
export function editable(path: Path): Path {
  if (!path.syntax.meta) return path;
  const hint = `for a field with this name, write '[${JSON.stringify(path.text)}]'`;
  throw new UsageError(`${path.text} is not part of the record, so it cannot be changed`, hint);
}

export const WINDOWS_BY: Flag = {
  name: "by",
  value: "KEYS",
  help: "let prev, running, moving and overall see only the record's own group",
};

/** Gives a command's windows the groups of --by. */
export function groupWindows(
  all: readonly Windows[],
  { name, flags = [] }: Command,
  context: Pick<Context, "args" | "scope">,
): void {
  if (!context.args.has("by")) return;
  if (all.length === 0 && !flags.some((flag) => flag.name === "by")) {
    throw new UsageError(
      `on ${name}, --by gives windows such as prev( ) their groups, and no formula here has one`,
      "for a summary of each group, use aggregate or stats with --by, or countBy KEYS; after = in a condition, write %{prev(x)}",
    );
  }
  for (const windows of all) {
    const keys = typedKeys(context);
    const several = keys.find(({ isSingle }) => !isSingle);
    if (several) {
      throw new UsageError(
        `a window needs one group for each record, and ${several.label} can give several`,
        "put unwind first",
      );
    }
    windows.grouping = flags.includes(BY) ? groupingOf(context, keys) : new Grouping(keys, undefined);
  }
}
