// The contract between a command and the rest of the program.

import type { Reporter } from "../base/failure";
import type { Flow } from "../base/flow";
import type { Batch } from "../json/batch";
import type { JsonRecord } from "../json/record";
import type { Builder } from "../kernel/builder";
import type { NameIndex } from "../kernel/name-index";
import type { Mergeable } from "../merging/mergeable";
import type { LogTest } from "../query/conditions/lowering";
import type { Predicate } from "../query/conditions/predicate";
import type { Scope } from "../query/scope";
import type {
  Columns,
  Demand,
  Emit,
  FileSeries,
  Gives,
  InputFacts,
  Quota,
  Result,
  SortedSearch,
} from "../results/result";
import type { RecordList, RecordStore, StoreOptions } from "../results/store";
import type { KeyList } from "../tables/key-list";
import type { Arguments, Flag, Operand } from "./arguments";
import type { Checklist } from "./checks/spec";

export interface Command {
  readonly name: string;
  readonly aliases?: readonly string[];
  readonly summary: string;
  readonly details?: string;
  readonly examples: readonly string[];
  readonly operands?: readonly Operand[];
  /** Beside the conditions, which every command has. */
  readonly flags?: readonly Flag[];
  /** What its memory grows with. Records spill to disk past --memory. */
  readonly memory: "constant" | "keys" | "values" | "records";
  /** By default, conditions choose the records that it sees. A command can apply them itself, or read them as rules. */
  readonly conditions?: "own" | "own, for all values" | "rules";
  /** The log options that are its test, where it is the first command and has no condition. */
  readonly logTests?: (args: Arguments) => readonly LogTest[];
  /** What it gives for a record depends on the others, so it matters whether a log option acts before it or after. */
  readonly comparesRecords?: boolean | ((args: Arguments) => boolean);
  /** By default records. */
  readonly gives?: Gives | ((args: Arguments) => Gives);
  /** It only chooses or orders its records, so a table that it follows stays one. */
  readonly onlyChooses?: boolean;
  /** It reads its records by its paths alone and passes none on, so a reader may leave the other members out. */
  readonly readsOnlyPaths?: boolean;
  /** Where it gives records, each is a changed form of one that it was given. It takes --when. */
  readonly changesRecords?: boolean;
  /** What it gives is no changed form of its records, so --out writes a file anew and does not patch it. */
  readonly replacesRecords?: boolean;
  /** It is a fold whose state is plain data, which --partial writes and `combine` reads. */
  readonly summarises?: boolean;
  /** Throws a UsageError for a wrong argument. No input has been read yet. It is called once on each thread. */
  start(context: Context): Operator;
}

/** A running command. Its kind says how its work can be divided among threads. */
export type Operator = Mapper | Folder | Sequencer;

interface Common {
  /** What is known of the fields of its records. */
  readonly columns?: Columns;
  /** How many records it has dropped on this thread, if that was probably not meant. An edit then keeps a copy. */
  sideEffects?(): number;
  /** It may have enough before its input ends. */
  readonly mayStop?: boolean;
  prepare?(): Promise<void>;
  /** Called when the input has ended and before the warnings are given, for work that may add to them. */
  conclude?(): void;
  /** Called on the main thread when the input has ended. A live view calls it for the result so far. */
  result?(): Result;
}

/** An operator takes whole batches, unless it works on the bytes of each record. The stage then goes through them. */
export type Intake =
  | { pushBatch(batch: Batch): Flow }
  | {
      push(record: JsonRecord): Flow;
      /** A quicker way, which gives undefined for a batch that it leaves to `push`. */
      readonly pushAll?: (batch: Batch) => Flow | undefined;
    };

/** Treats each record by itself, and remembers nothing. It runs on all cores. */
export type Mapper = Common & Intake & { readonly kind: "map" };

/** Gathers its records into a state that can be merged. It runs on all cores. */
export type Folder = Common &
  Intake & {
    readonly kind: "fold";
    readonly state: Mergeable;
    /** What --partial writes, if that is more than the state that `save` gives. */
    export?(): unknown;
  };

/** Needs its records in order, so it runs on the main thread. Its conditions, and a key that it declares, run on all cores. */
export type Sequencer = InOrder &
  (
    | { appendKey?(record: JsonRecord, key: Builder): void; push(record: JsonRecord, key: Builder): Flow }
    | { keysOf?(batch: Batch): KeyList; pushKeyed(batch: Batch, keys: KeyList): Flow }
  );

interface InOrder extends Common {
  readonly kind: "sequence";
  /** The most records that it will take. */
  readonly limit?: number;
  readonly quota?: Quota;
  readonly search?: SortedSearch;
  /** Runs on every thread, and leaves out records that cannot matter. */
  readonly prefilter?: Mergeable & { select(batch: Batch): Batch };
}

export interface Context {
  readonly args: Arguments;
  readonly scope: Scope;
  /** For a command that applies its conditions itself. */
  readonly predicate: Predicate;
  /** The test of --when. The stage applies it to a `map`; a `sequence` must see every record, and applies it itself. */
  readonly when?: Predicate;
  /** For a command that has been given rules. */
  readonly checklist?: Checklist;
  /** Gives a record to the next command, or to the output. */
  readonly emit: Emit;
  readonly emitBatch: (batch: Batch) => Flow;
  /** Says that records were left out before the next. */
  readonly emitGap: () => void;
  /** The names whose values the rows of a batch hold. */
  readonly names: NameIndex;
  readonly demand: Demand;
  readonly reporter: Reporter;

  /** Its records are those of the input. */
  readonly isFirst: boolean;
  /** The chain that it is part of gives a verdict. */
  readonly endsInVerdict: boolean;
  /** The run sees a part of the input, and writes its state for `combine`. */
  readonly givesState: boolean;
  /** They are complete only once the input has ended. */
  readonly inputFacts: () => InputFacts;
  /** Whether the records of the input are the elements of a top-level array. It is known once one has been read. */
  readonly isInputArray: () => boolean;
  readonly createRecordList: () => RecordList;
  readonly createStore: (options?: StoreOptions) => RecordStore;
  /** Writes to the file that one of its options names, if that was given. The file is replaced when the run succeeds. */
  readonly sinkOf: (flag: string) => Emit | undefined;
  /** As `sinkOf`, for an option whose value is a pattern with these names in braces. */
  readonly seriesOf: (flag: string, names: readonly string[]) => FileSeries | undefined;
  readonly readText: (path: string) => string;
}

export function givenBy({ gives = "records" }: Command, args: Arguments): Gives {
  return typeof gives === "function" ? gives(args) : gives;
}

export function defineCommand(command: Command): Command {
  return command;
}
