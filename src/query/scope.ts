import type { BatchCursor } from "./batches/lookahead";
import type { Finding, Occurrences } from "./findings/finding";
import type { Watch } from "./findings/watch";
import type { Formula, FormulaSettings, GroupColumns } from "./formula/contract";
import type { Axis } from "./paths/axis";
import type { Path } from "./paths/path";
import type { Selector } from "./paths/selector";
import type { Digest, SecondInput } from "./second-input";
import type { PathSyntax } from "./syntax/tree";
import type { NoWindows, WindowList } from "./windows/window";

/** What is read of a record, as plain data. */
export interface Projection {
  readonly paths: readonly Pick<Path, "slots">[];
  /** The top-level members in which their values can lie. */
  readonly names: readonly string[];
  /** For each path that some record should have, the names with which it can begin. */
  readonly expected: readonly (readonly string[])[];
}

/** Compiles the paths and formulas of one command, and collects what they notice about its records. */
export interface Scope extends FormulaSettings {
  /** The members that its paths read, unless one of them or the user's code can read any. */
  readonly projection: Projection | undefined;
  /** The position of the current record among the command's records. Whatever reads it must call `requireOrder`. */
  position: number;
  readonly cursor: BatchCursor;
  /** Where the windows go of the formulas that are compiled now. */
  windows: WindowList | NoWindows;
  /** The command, or one that it feeds, may have enough before its input ends. */
  readonly mayStop: boolean;
  /** By the names that stand for them in the place of JavaScript. */
  readonly callbacks: ReadonlyMap<string, Callback>;
  /** A path that some record should have, unless it has a literal name. `remedy` is added to the warning. */
  path(text: string, remedy?: string): Path;
  /** A path that may well be in no record. */
  optionalPath(path: string | PathSyntax): Path;
  /**
   * A Path, or else a formula if the text has parentheses and is one. A field that is named as typed wins over it.
   * `isExpected` picks the paths that some record should have: by default, those without a literal name. One
   * that has the `alternative` needs none of them.
   */
  selector(text: string, isExpected?: (path: Path) => boolean, alternative?: Path): Selector;
  /** A selector among KEYS, where `name=` before it gives its label. That is certain only once a record has come. */
  key(text: string): Selector;
  /** A formula as under -e, where a mistake is a usage error. The caller moves the `held` axes, as `set` does. */
  formula(text: string, held?: readonly Axis[]): Formula;
  /** The columns of `aggregate`, whose groups have these keys. */
  columns(texts: readonly string[], keys: readonly Selector[]): GroupColumns;
  /** Compiles what comes from a rules file, where `env` is refused. */
  withoutEnvironment<Compiled>(compile: () => Compiled): Compiled;
  /** Asks for a warning if no record has the path, or else its `alternative`. */
  expect(path: Path, alternative?: Path): void;
  /** Compiles, and gives the paths that were expected meanwhile. If they are optional, only a likely typo is told. */
  collectingExpected<Compiled>(compile: () => Compiled, areOptional: boolean): [Compiled, Path[]];
  watch(watch: Watch): void;
  /** For a watch on the records that the conditions choose. It is heard also if reading stopped early. */
  watchChosen(watch: Watch): void;
  /** Counts values that could not be used. If there were any, `describe` gives the message. */
  occurrences(describe: (count: number, example: string) => Finding): Occurrences;
  /**
   * Has a second input read into what `create` makes, before the first record comes. That gets a scope for the other
   * input's paths, and is told whether either input lacks types, as CSV does. `purpose` says all that it depends on.
   */
  digest<Built extends Digest>(
    input: SecondInput,
    purpose: string,
    create: (scope: Scope, isUntyped: boolean) => Built,
  ): Built;
  /** Keeps the command on the main thread, where it sees every record in order. */
  requireOrder(): void;
}

/** Whether a formula that has been compiled for its command so far looks at other records. */
export function hasWindows({ windows }: Scope): boolean {
  return "isEmpty" in windows && !windows.isEmpty;
}

/** A function of the program that uses the library. */
export interface Callback {
  /** Its command needs a result for each record that reaches it, so a whole batch can go in one call. */
  readonly seesEveryRecord: boolean;
  /** Takes a line with a JSON array of arguments for each call. Gives the JSON of each result, or "" for none, and stops early at a throw. */
  call(argumentLists: Buffer): readonly string[];
}
