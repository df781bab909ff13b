// The types of what the library takes and gives. The options are those of the command line, in camel case.
import type { Warning } from "./error";

/** A record about which nothing is known. */
export type UnknownRecord = Record<string, unknown>;

export type Name = string | URL;

/** A file, directory, glob or URL, a list of those, or bytes. The body of a response may be null, which is an error. */
export type Source = Name | readonly Name[] | Uint8Array | AsyncIterable<Uint8Array | string> | WebStream | null;

/** Not every version of TypeScript knows that a web stream is an async iterable. */
export interface WebStream {
  getReader(): unknown;
}

export type Many<Item> = Item | readonly Item[];

/** Milliseconds, or a text such as "30s". */
export type Duration = number | string;

/** Under `at` over an object, `index` is the member's name. A promise that it returns is waited for. */
export type Iteratee<T, Result = unknown> = (record: T, index: number) => Result;

/** A path or a formula as on the command line, or a function. */
export type Key<T> = PathIn<T> | Iteratee<T>;

/** A value, which is never read as a formula, or a function that gives one for each record. */
export type NewValue<T> = Iteratee<T> | NonNullable<unknown> | null | undefined;

/** Any string, but an editor offers the names of `T`. */
export type PathIn<T> = (keyof T & string) | (string & {});

export type MatchPattern<T> = T extends readonly (infer Element)[]
  ? readonly MatchPattern<Element>[]
  : T extends object
    ? { readonly [Member in keyof T]?: MatchPattern<T[Member]> }
    : T;

/** A function, an object to match, `[path, value]`, or the path of a value that must be truthy. */
export type Predicate<T> =
  | Iteratee<T>
  | (unknown extends T ? UnknownRecord : MatchPattern<T> & object)
  | readonly [path: PathIn<T> | readonly (string | number)[], value: unknown]
  | PathIn<T>;

export interface RunOptions {
  /** Ends the query, which then rejects with the signal's reason. */
  readonly signal?: AbortSignal;
  /** Hears of what the command line would print as a warning or a note. */
  readonly onWarning?: (warning: Warning) => void;
  readonly threads?: number;
  /** How much of the records is held before they spill to disk: bytes, or a text such as "64M". */
  readonly memory?: number | string;
  readonly timeout?: Duration;
  /** Makes warnings errors, and refuses NaN, Infinity and bytes that are not UTF-8. */
  readonly strict?: boolean;
  readonly allowEmpty?: boolean;
  readonly noNotes?: boolean;
  readonly since?: Date | string;
  readonly until?: Date | string;
  readonly time?: string;
  readonly tz?: string;
  readonly level?: string;
  readonly levelFrom?: string;
}

export interface InputOptions extends RunOptions {
  /** The path of the array or object that holds the records. */
  readonly at?: string;
  readonly from?: "json" | "ndjson" | "jsonl" | "jsonc" | "csv" | "tsv" | "yaml" | "logfmt" | "access" | "lines";
  readonly delimiter?: string;
  readonly infer?: boolean;
  readonly names?: readonly string[];
  readonly na?: readonly string[];
  readonly decimal?: "," | ".";
  readonly ragged?: boolean;
  readonly encoding?: string;
  /** Skips bad lines. Without it, the first one ends the query. */
  readonly lenient?: boolean;
  readonly keepText?: boolean;
  readonly whole?: boolean;
  readonly allowMissing?: boolean;
  readonly assumeSorted?: boolean;
  readonly last?: number;
  readonly interleave?: boolean;
  readonly follow?: boolean;
  readonly header?: Readonly<Record<string, string>> | Many<string>;
  readonly retries?: number;
  readonly retryDelay?: Duration;
  readonly wait?: Duration;
}

export type OutputFormat = "json" | "ndjson" | "jsonl" | "csv" | "tsv" | "table" | "md" | "yaml" | "log";

export interface OutputOptions {
  /** By default that of the file's name, or else an array if the input was one and NDJSON if it was not. */
  readonly output?: OutputFormat;
  /** Another name for `output`. */
  readonly format?: OutputFormat;
  readonly compactOutput?: boolean;
  readonly pretty?: boolean;
  readonly sortKeys?: boolean;
  readonly raw?: boolean;
  readonly null?: boolean;
  readonly template?: string;
  readonly columns?: Many<string>;
  readonly noHeader?: boolean;
  readonly noEscapeFormulas?: boolean;
  readonly outDelimiter?: string;
  readonly bom?: boolean;
  readonly noNotes?: boolean;
  readonly color?: "always" | "never";
  readonly partial?: boolean;
}

/** Every command takes conditions, as on the command line. A list repeats the option. */
export interface CommandOptions {
  readonly where?: Many<string>;
  readonly every?: Many<string>;
  readonly not?: Many<string>;
  readonly match?: object;
  readonly in?: Many<string>;
  readonly notIn?: Many<string>;
  readonly any?: boolean;
  readonly ignoreCase?: boolean;
  /** The groups of the command, or of the windows in its formulas. */
  readonly by?: Many<string>;
}

export interface TestOptions extends CommandOptions {
  readonly prop?: Many<string>;
  readonly expr?: Many<string>;
}

export interface FilterOptions extends TestOptions {
  readonly rules?: Many<string>;
  readonly context?: number;
  readonly afterContext?: number;
  readonly beforeContext?: number;
}

export interface ChangeOptions extends CommandOptions {
  /** Changes only the records that meet this condition, and keeps the others. */
  readonly when?: Many<string>;
}

export interface ValueOptions extends ChangeOptions {
  /** A formula that gives the value. The argument is then `undefined`. */
  readonly expr?: string;
}

export interface SetOptions extends ValueOptions {
  readonly create?: boolean;
  readonly start?: number;
  readonly end?: number;
}

export interface BucketOptions extends CommandOptions {
  /** Rounds the first key down: "5m" for times, 100 for numbers. */
  readonly bucket?: string | number;
  readonly fillGaps?: boolean;
}

export interface PartitionOptions extends TestOptions {
  readonly rules?: Many<string>;
  readonly ratio?: number;
  readonly seed?: number;
}

export interface JoinOptions extends CommandOptions {
  readonly on: Many<string>;
  readonly inner?: boolean;
  readonly left?: boolean;
  readonly outer?: boolean;
  readonly as?: string;
  readonly otherAt?: string;
}

export interface DiffOptions extends CommandOptions {
  readonly pairBy?: Many<string>;
  readonly ignore?: Many<string>;
}

export interface CheckOptions extends Omit<TestOptions, "any"> {
  readonly unique?: Many<string>;
  readonly sorted?: Many<string>;
  /** The name of a file. */
  readonly schema?: Name | readonly string[];
  readonly noDuplicateKeys?: boolean;
  readonly minRecords?: number;
  readonly maxRecords?: number;
  readonly rules?: Name | readonly string[];
  readonly ref?: Many<string>;
  readonly label?: string;
  readonly all?: boolean;
  readonly baseline?: Name;
  readonly updateBaseline?: boolean;
}

/** What `check -o json` writes. */
export interface CheckReport {
  ok: boolean;
  records: number;
  rules: RuleReport[];
  warnings?: string[];
}

export interface RuleReport {
  name: string;
  /** The name of its section in a rules file. */
  check?: string;
  ok: boolean;
  failed: number;
  /** How many failures the baseline knows. */
  known?: number;
  skipped?: true;
  severity?: "warn";
  examples: {
    file: string | null;
    line: number | null;
    valueLine?: number;
    index: number | null;
    label?: string;
    message: string;
  }[];
}
