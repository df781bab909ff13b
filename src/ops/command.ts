// The contract between a command and the rest of the program.

import type { Reporter } from "../base/failure";
import type { Flow } from "../base/flow";
import type { Palette } from "../base/palette";
import type { JsonRecord } from "../json/record";
import type { Value } from "../json/value";
import type { Builder } from "../kernel/builder";
import type { Predicate } from "../query/conditions/predicate";
import type { Scope } from "../query/scope";
import type { Arguments, Flag, Operand } from "./arguments";

export type Gives = "records" | "one record" | "groups" | "number" | "verdict" | "nothing";

export interface Command {
  readonly name: string;
  readonly aliases?: readonly string[];
  readonly summary: string;
  readonly details?: string;
  readonly examples: readonly string[];
  readonly operands?: readonly Operand[];
  /** One named `prop` or `fn` takes that option's place as a condition. */
  readonly flags?: readonly Flag[];
  /** What its memory grows with. Records spill to disk past --memory. */
  readonly memory: "constant" | "keys" | "values" | "records";
  /** By default, conditions choose the records that it sees. A command can apply them itself, or read them as rules. */
  readonly conditions?: "own" | "own, for all values" | "rules";
  /** By default records. */
  readonly gives?: Gives | ((args: Arguments) => Gives);
  /** The formats of a command that writes a report, the default first. */
  readonly formats?: readonly string[];
  /** `finish` leaves its state as it is, so a terminal can show the result so far. */
  readonly isLive?: boolean;
  /** It is shown as a table on a terminal. Figures that it has computed are rounded there. */
  readonly prefersTable?: "of data" | "of figures";
  /** The most records that it will take, if there is such a number. */
  readonly appetite?: (args: Arguments) => number;
  /** Throws a UsageError for a wrong argument. No input has been read yet. */
  start(context: Context): Operator;
}

/** A running command. */
export interface Operator {
  prepare?(): Promise<void>;
  push(record: JsonRecord): Flow;
  /** Returns false for the exit status 1. */
  finish?(): boolean | undefined;
  /** For a search in sorted records, which lets a file be bisected. */
  readonly search?: {
    /** The search can start at this record and miss nothing. */
    canSkipTo(record: JsonRecord): boolean;
    skipped(count: number): void;
  };
}

export interface Context {
  readonly args: Arguments;
  readonly scope: Scope;
  /** For a command that applies its conditions itself. */
  readonly predicate: Predicate;
  /** Gives a record to the next command, or to the output. */
  readonly emit: (record: JsonRecord) => Flow;
  /** The most records that the next command will take. */
  readonly wanted: number;
  readonly output: Destination;
  readonly reporter: Reporter;
  readonly allowsEmpty: boolean;
  /** Whether the input has held any JSON at all. */
  readonly hasInput: () => boolean;
  /** Only the first `limit` records in order are kept. */
  readonly createStore: (limit?: number) => RecordStore;
  /** Returns the function that writes a record there. The file is replaced when the run succeeds. */
  readonly createFile: (path: string) => (record: JsonRecord) => void;
  readonly readText: (path: string) => string;
  readonly readRecords: (path: string, visit: (record: JsonRecord) => void) => Promise<void>;
}

/** Where a result that is more than a stream of records goes. */
export interface Destination {
  readonly format: string;
  /** How groups are wanted: in lodash's shape, as a row each, or as records under headings. */
  readonly layout: "nested" | "rows" | "sections";
  readonly sortsKeys: boolean;
  readonly palette: Palette;
  /** Takes the nested shape, or each row. */
  readonly document: DocumentWriter;
  line(text: string): void;
  heading(text: string): void;
  /** Names the leading columns, which the first rows may lack. A terminal shows `sharesOf` as shares and bars. */
  expectColumns(names: readonly string[], sharesOf?: string): void;
}

/** Writes JSON a piece at a time, so that its size has no limit. */
export interface DocumentWriter {
  open(bracket: "[" | "{"): void;
  close(): Flow;
  name(name: string | Value): void;
  value(value: Value): void;
  /** A scalar of JavaScript's. */
  scalar(value: string | number | bigint | boolean | null): void;
  record(record: JsonRecord): void;
}

/** Holds records, in memory or on disk, and gives them back in the order of their keys, then of their arrival. */
export interface RecordStore {
  /** The bytes that it holds. */
  readonly size: number;
  add(record: JsonRecord, key?: Builder): void;
  /** Leaves the store empty. */
  drain(visit: (record: JsonRecord, key: () => Builder) => Flow): Flow;
  clear(): void;
}

export function resultOf({ gives = "records" }: Command, args: Arguments): Gives {
  return typeof gives === "function" ? gives(args) : gives;
}

export function defineCommand(command: Command): Command {
  return command;
}
