import type { Readable } from "node:stream";
import { finished } from "node:stream/promises";
import type { CallChain } from "./call-chain";
import type {
  BucketOptions,
  ChangeOptions,
  CheckOptions,
  CheckReport,
  CommandOptions,
  DiffOptions,
  FilterOptions,
  Iteratee,
  JoinOptions,
  Key,
  Many,
  Name,
  NewValue,
  OutputOptions,
  PartitionOptions,
  PathIn,
  Predicate,
  SetOptions,
  TestOptions,
  UnknownRecord,
  ValueOptions,
} from "./options";
import { collect, ValueIterator } from "./results";
import { inputName } from "./sources";
import type { Call } from "./steps";
import {
  callOf,
  keyArguments,
  pairsOf,
  pathArguments,
  requireText,
  settingsOf,
  testArguments,
  valueAsJson,
  withLastOptions,
  withValue,
} from "./steps";

type Keys<T, Options> = [...keys: Many<Key<T>>[]] | [...keys: Many<Key<T>>[], options: Options];
type Paths<Path, Options> = [...paths: Many<Path>[]] | [...paths: Many<Path>[], options: Options];
/** The members of a union stay apart. */
type OmitFromEach<T, Removed extends PropertyKey> = T extends unknown ? Omit<T, Removed> : never;
type OrNull<Value> = Value extends undefined ? null : Value;
type Grouped = { readonly by: Many<string> };

/**
 * A question about records. It is immutable, and reads nothing until it is iterated or a method gives a promise. Each
 * method is the command of the same name, and the last argument holds that command's options.
 */
export class Query<T = UnknownRecord> implements AsyncIterable<T> {
  /** @internal */
  constructor(private readonly chain: CallChain) {}

  /** Keeps the records that meet a condition of the command line, such as `age>=18`. */
  where(condition: string, options?: FilterOptions): Query<T> {
    return this.with(() =>
      callOf("filter", [{ name: "where", value: requireText(condition, "a condition") }], options),
    );
  }

  /** Keeps the records for which a formula is truthy, such as `price * qty > 100`. */
  expr(formula: string, options?: FilterOptions): Query<T> {
    return this.with(() => callOf("filter", [{ name: "expr", value: requireText(formula, "a formula") }], options));
  }

  filter<Kept extends T>(predicate: (record: T, index: number) => record is Kept): Query<Kept>;
  filter(predicate?: Predicate<T>, options?: FilterOptions): Query<T>;
  filter(predicate?: unknown, options?: unknown): Query<T> {
    return this.testing("filter", predicate, options);
  }

  reject(predicate?: Predicate<T>, options?: TestOptions & Pick<FilterOptions, "rules">): Query<T> {
    return this.testing("reject", predicate, options);
  }

  /** Keeps the first record for each key. */
  uniqBy(...keys: Keys<T, CommandOptions>): Query<T> {
    return this.byKeys("uniqBy", ...withLastOptions(keys));
  }

  take(count = 1, options?: CommandOptions): Query<T> {
    return this.counted("take", count, options);
  }

  takeRight(count = 1, options?: CommandOptions): Query<T> {
    return this.counted("takeRight", count, options);
  }

  drop(count = 1, options?: CommandOptions): Query<T> {
    return this.counted("drop", count, options);
  }

  /** Chooses records at random, and keeps their order. */
  sampleSize(count = 1, options?: CommandOptions & { readonly seed?: number }): Query<T> {
    return this.counted("sampleSize", count, options);
  }

  /** With `into`, it writes files and gives no records. */
  chunk(size: number, options?: CommandOptions & { readonly into?: string }): Query<T[]> {
    return this.counted("chunk", size, options);
  }

  /** A path can end in `:desc`. Ties keep their order. */
  sortBy(...keys: Keys<T, CommandOptions & { readonly desc?: boolean }>): Query<T> {
    return this.byKeys("sortBy", ...withLastOptions(keys));
  }

  shuffle(options?: CommandOptions & { readonly seed?: number }): Query<T> {
    return this.plain("shuffle", options);
  }

  /** Gives the records as they are. */
  view(options?: CommandOptions): Query<T> {
    return this.plain("view", options);
  }

  pick<Kept extends keyof T & string>(
    ...names: Many<Kept>[]
  ): Query<string extends keyof T ? UnknownRecord : Pick<T, Kept>>;
  pick(...paths: Paths<string, ChangeOptions>): Query;
  pick(...paths: unknown[]): object {
    return this.byPaths("pick", ...withLastOptions(paths));
  }

  omit<Removed extends keyof T & string>(...names: Many<Removed>[]): Query<OmitFromEach<T, Removed>>;
  omit(...paths: Paths<string, ChangeOptions>): Query;
  omit(...paths: unknown[]): object {
    const [omitted, options] = withLastOptions(paths);
    return omitted.flat().length === 0 ? this : this.byPaths("omit", omitted, options);
  }

  /** The result of a function goes on as JSON, so a Date becomes a string, and `undefined` becomes null. */
  map<Result>(iteratee: Iteratee<T, Result>, options?: CommandOptions): Query<OrNull<Awaited<Result>>>;
  map<Member extends keyof T & string>(name: Member, options?: CommandOptions): Query<OrNull<T[Member]>>;
  map<Result = unknown>(path: string, options?: CommandOptions): Query<Result>;
  map(key: unknown, options?: unknown): object {
    return this.byKeys("map", key, options);
  }

  set<Result = T>(paths: Many<PathIn<T>>, value: NewValue<T>, options?: SetOptions): Query<Result> {
    return this.with(() => withValue("set", pathArguments(paths), value, options));
  }

  /** Appends a value to an array in each record. */
  push(path: PathIn<T>, value: NewValue<T>, options?: ValueOptions & { readonly ifAbsent?: boolean }): Query<T> {
    return this.with(() => withValue("push", pathArguments(path), value, options));
  }

  /** Replaces the records, or the paths of the option `prop`. */
  fill<Result = unknown>(value: NewValue<T>, options?: SetOptions & { readonly prop?: Many<string> }): Query<Result> {
    return this.with(() => withValue("fill", [], value, options));
  }

  /** Takes `{ path: "new name" }`, or the command line's `old=new`. */
  rename<Result = UnknownRecord>(
    names: Readonly<Record<string, string>> | string,
    options?: ChangeOptions,
  ): Query<Result> {
    const spell = (path: string, name: string) => `${path}=${JSON.stringify(name)}`;
    return this.with(() => callOf("rename", [], options, [pairsOf(names, spell)]));
  }

  /** Copies each record once for every element of an array in it. */
  unwind<Result = UnknownRecord>(
    path: PathIn<T>,
    options?: ChangeOptions & { readonly keepEmpty?: boolean },
  ): Query<Result> {
    return this.byPaths("unwind", path, options);
  }

  /** Keeps these paths, and turns each other member into a row of its own. */
  unpivot<Result = UnknownRecord>(...paths: Paths<PathIn<T>, CommandOptions>): Query<Result> {
    return this.byPaths("unpivot", ...withLastOptions(paths));
  }

  /** Turns strings that hold a JSON object or array into that value. */
  parse<Result = UnknownRecord>(...paths: Paths<PathIn<T>, ChangeOptions>): Query<Result> {
    return this.byPaths("parse", ...withLastOptions(paths));
  }

  flattenKeys(options?: ChangeOptions): Query {
    return this.plain("flattenKeys", options);
  }

  /** Gives a record for each leaf. */
  paths(options?: CommandOptions): Query<{ path: string; value: unknown }> {
    return this.plain("paths", options);
  }

  /** Lists every path in the records, with its types. */
  fields(options?: CommandOptions & { readonly stats?: boolean }): Query {
    return this.plain("fields", options);
  }

  stats(...paths: Paths<PathIn<T>, BucketOptions>): Query {
    return this.byPaths("stats", ...withLastOptions(paths));
  }

  /** Takes `{ name: "formula" }`, or the command line's `name=formula,…`. */
  aggregate<Result = UnknownRecord>(
    columns: Readonly<Record<string, string>> | string,
    options?: BucketOptions,
  ): Query<Result> {
    const spell = (name: string, formula: string) => `${JSON.stringify(name)}=${formula}`;
    return this.with(() => callOf("aggregate", [], options, [pairsOf(columns, spell)]));
  }

  /** Adds to each record the members of its match in another file. */
  join<Result = T & UnknownRecord>(file: Name, options: JoinOptions): Query<Result> {
    return this.with(() => callOf("join", [], options, [inputName(file)]));
  }

  /** Lists what has changed from another file to the input. */
  diff(old: Name, options?: DiffOptions): Query {
    return this.with(() => callOf("diff", [], options, [inputName(old)]));
  }

  /** Joins the results of runs with the option `partial`. */
  combine(): Query {
    return this.plain("combine", undefined);
  }

  every(predicate?: Predicate<T>, options?: TestOptions): Promise<boolean> {
    return this.testing("every", predicate, options).result();
  }

  some(predicate?: Predicate<T>, options?: TestOptions): Promise<boolean> {
    return this.testing("some", predicate, options).result();
  }

  none(predicate?: Predicate<T>, options?: TestOptions): Promise<boolean> {
    return this.testing("none", predicate, options).result();
  }

  /** Runs many rules in one pass. A rule that fails is in the report, and is no error. */
  check(options?: CheckOptions): Promise<CheckReport> {
    return this.plain("check", options).result();
  }

  find<Found extends T>(predicate: (record: T, index: number) => record is Found): Promise<Found | undefined>;
  find(predicate?: Predicate<T>, options?: TestOptions): Promise<T | undefined>;
  find(predicate?: unknown, options?: unknown): Promise<unknown> {
    return this.testing("find", predicate, options).result();
  }

  count(predicate?: Predicate<T>, options?: TestOptions): Promise<number> {
    return this.testing("count", predicate, options).result();
  }

  /** A side that has a file goes there, and the promise gives the records of the other. */
  partition(predicate?: Predicate<T>, options?: PartitionOptions): Promise<[pass: T[], fail: T[]]>;
  partition(
    predicate: Predicate<T> | undefined,
    options: PartitionOptions & { readonly pass: Name; readonly fail: Name },
  ): Promise<undefined>;
  partition(
    predicate: Predicate<T> | undefined,
    options: PartitionOptions & { readonly pass?: Name; readonly fail?: Name },
  ): Promise<T[]>;
  partition(predicate?: unknown, options?: unknown): Promise<unknown> {
    return this.testing("partition", predicate, options).result();
  }

  /** Several keys give nested objects. */
  countBy(key: Key<T>, options?: BucketOptions & { readonly weight?: string }): Promise<Record<string, number>>;
  countBy(...keys: Keys<T, BucketOptions & { readonly weight?: string }>): Promise<UnknownRecord>;
  countBy(...keys: unknown[]): Promise<unknown> {
    return this.byKeys("countBy", ...withLastOptions(keys)).result();
  }

  /** Several keys give nested objects. With `into`, each group goes to a file. */
  groupBy(key: Key<T>, options?: BucketOptions): Promise<Record<string, T[]>>;
  groupBy(...keys: Keys<T, BucketOptions>): Promise<UnknownRecord>;
  groupBy(...keys: Keys<T, BucketOptions & { readonly into: string }>): Promise<undefined>;
  groupBy(...keys: unknown[]): Promise<unknown> {
    return this.byKeys("groupBy", ...withLastOptions(keys)).result();
  }

  /** The last record for a key wins. */
  keyBy(key: Key<T>, options?: CommandOptions): Promise<Record<string, T>> {
    return this.byKeys("keyBy", key, options).result();
  }

  /** The sum is exact in decimal. With `by`, it gives a row for each group. */
  sumBy(key: Key<T>, options: BucketOptions & Grouped): Promise<UnknownRecord[]>;
  sumBy(key: Key<T>, options?: CommandOptions): Promise<number | bigint>;
  sumBy(key: unknown, options?: unknown): Promise<unknown> {
    return this.byKeys("sumBy", key, options).result();
  }

  /** NaN if there is no number. With `by`, it gives a row for each group. */
  meanBy(key: Key<T>, options: BucketOptions & Grouped): Promise<UnknownRecord[]>;
  meanBy(key: Key<T>, options?: CommandOptions): Promise<number>;
  async meanBy(key: unknown, options?: unknown): Promise<unknown> {
    const mean = await this.byKeys("meanBy", key, options).result();
    return Array.isArray(mean) ? mean : Number(mean ?? NaN);
  }

  /** With `by`, it gives a record for each group. */
  minBy(keys: Many<Key<T>>, options: CommandOptions & Grouped): Promise<T[]>;
  minBy(keys: Many<Key<T>>, options?: CommandOptions): Promise<T | undefined>;
  minBy(keys: unknown, options?: unknown): Promise<unknown> {
    return this.byKeys("minBy", keys, options).result();
  }

  /** With `by`, it gives a record for each group. */
  maxBy(keys: Many<Key<T>>, options: CommandOptions & Grouped): Promise<T[]>;
  maxBy(keys: Many<Key<T>>, options?: CommandOptions): Promise<T | undefined>;
  maxBy(keys: unknown, options?: unknown): Promise<unknown> {
    return this.byKeys("maxBy", keys, options).result();
  }

  /** Merges all the records deeply into one, or the document of the option `with` into each. */
  merge(options: ChangeOptions & { readonly with: Name | readonly string[] }): Promise<T[]>;
  merge(options?: CommandOptions): Promise<T>;
  merge(options?: unknown): Promise<unknown> {
    return this.plain("merge", options).result();
  }

  /** The first index of a value in records that are sorted by the option `prop`, or -1. */
  sortedIndexOf(value: unknown, options?: CommandOptions & { readonly prop?: string }): Promise<number> {
    return this.with(() => callOf("sortedIndexOf", [], options, [valueAsJson(value)])).result();
  }

  sortedLastIndexOf(value: unknown, options?: CommandOptions & { readonly prop?: string }): Promise<number> {
    return this.with(() => callOf("sortedLastIndexOf", [], options, [valueAsJson(value)])).result();
  }

  /** Leaving the loop ends the run. */
  [Symbol.asyncIterator](): Required<AsyncIterableIterator<T>> {
    return new ValueIterator(this.chain.open());
  }

  toArray(): Promise<T[]> {
    return collect(this.chain.open());
  }

  /** Replaces the file once the query has succeeded. It may be the input, which then keeps its layout. */
  async toFile(name: Name, options?: OutputOptions): Promise<void> {
    await finished(this.chain.open(() => ({ file: inputName(name), settings: settingsOf(options) })).resume());
  }

  /** The bytes that the command line would print. Destroying the stream ends the run. */
  toStream(options?: OutputOptions): Readable {
    return this.chain.open(() => ({ file: undefined, settings: settingsOf(options) }));
  }

  private with<Result>(call: () => Call): Query<Result> {
    return new Query(this.chain.with(call));
  }

  private plain<Result>(command: string, options: unknown): Query<Result> {
    return this.with(() => callOf(command, [], options));
  }

  private testing(command: string, predicate: unknown, options: unknown): Query<T> {
    return this.with(() => callOf(command, testArguments(predicate), options));
  }

  private counted<Result>(command: string, count: number, options: unknown): Query<Result> {
    return this.with(() =>
      callOf(command, [], options, [String(count === Infinity ? Number.MAX_SAFE_INTEGER : count)]),
    );
  }

  private byKeys(command: string, keys: unknown, options: unknown): Query<T> {
    return this.with(() => callOf(command, keyArguments(keys), options));
  }

  private byPaths<Result>(command: string, paths: unknown, options: unknown): Query<Result> {
    return this.with(() => callOf(command, pathArguments(paths), options));
  }

  private async result<Result>(): Promise<Result> {
    const run = this.chain.open();
    const values = await collect(run);
    return (run.ending?.isList ? values : values[0]) as Result;
  }
}
