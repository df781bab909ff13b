import type { Reporter } from "../../base/failure";
import type { Flow } from "../../base/flow";
import type { Batch } from "../../json/batch";
import type { JsonRecord } from "../../json/record";
import type { Mergeable } from "../../merging/mergeable";
import type { ConditionSpec } from "../../query/conditions/lowering";
import type { Scope } from "../../query/scope";
import type { Columns, Gives } from "../../results/result";
import type { MemoryBudget } from "../spill/budget";
import type { JsonStyle, Spacing } from "./json/printer";
import type { Outlet } from "./outlet";

/** One output and its options, as plain data. */
export interface SinkSpec {
  /** Undefined for stdout. */
  readonly path: string | undefined;
  /** Undefined to let the result, the file's name and the terminal decide. */
  readonly format: string | undefined;
  readonly pretty: boolean;
  readonly sortsKeys: boolean;
  /** What ends each line under -r, -0 or --template. */
  readonly terminator: string;
  readonly template: string | undefined;
  readonly columns: readonly string[] | undefined;
  readonly hasHeader: boolean;
  /** The separator of csv, if it is not a comma. */
  readonly delimiter?: string;
  readonly hasBom?: boolean;
  readonly escapesFormulas: boolean;
  readonly colour: ColourChoice;
  /** Only the exit status tells the result. */
  readonly isQuiet: boolean;
  /** The value of --tz. */
  readonly zone?: string;
  readonly timePath: string | undefined;
  readonly levelPath: string | undefined;
  readonly ignoreCase: boolean;
  /** Absent for the files that commands name. */
  readonly onTerminal?: TerminalSpec;
}

export interface TerminalSpec {
  /** The result is a table, unless a format is asked for. */
  readonly isTabular: boolean;
  readonly sourceNames: readonly string[];
  /** What they match is marked. */
  readonly conditions: readonly (ConditionSpec & { readonly ignoreCase: boolean })[];
}

export type ColourChoice = "auto" | "always" | "never";

export function plainSink(path: string): SinkSpec {
  return {
    path,
    format: undefined,
    pretty: false,
    sortsKeys: false,
    terminator: "\n",
    template: undefined,
    columns: undefined,
    hasHeader: true,
    escapesFormulas: true,
    colour: "auto",
    isQuiet: false,
    timePath: undefined,
    levelPath: undefined,
    ignoreCase: false,
  };
}

// What a format's writer is given, and what it does.

/** All that has been decided about how one output is written. It is plain data, so that workers can write alike. */
export interface Rendering {
  readonly sink: SinkSpec;
  readonly gives: Gives;
  /** A name from the table of formats. */
  readonly format: string;
  readonly spacing: Spacing;
  readonly isColoured: boolean;
  /** The width of the terminal, if it goes to one. */
  readonly width: number | undefined;
  readonly dropsTabs: boolean;
}

/** How the records came. Each answer is only right once a record has been read, and the second only at the end. */
export interface InputShape {
  readonly isArray: boolean;
  readonly isLoneRecord: boolean;
}

export interface WriterSetup extends Rendering {
  readonly outlet: Outlet;
  readonly style: JsonStyle;
  readonly scope: Scope;
  /** For paths about which no warning is wanted. */
  readonly createScope: (ignoreCase: boolean) => Scope;
  readonly input: InputShape;
  readonly reporter: Reporter;
  readonly budget: MemoryBudget;
  readonly isWorker: boolean;
  readonly environment: Readonly<Record<string, string | undefined>>;
  /** Set once the commands have started. */
  columns?: Columns;
  /** On a terminal, the sum of all the counts, of which the rows may be only some. */
  total?: number;
}

export interface RecordWriter {
  write(record: JsonRecord): Flow;
  /** A quicker way than `write` for each. Undefined if it declines. */
  writeAll?(batch: Batch): Flow | undefined;
  /** Not called after an error, so that the output does not look whole. Afterwards it can write a result again. */
  end?(): void;
  heading?(text: string): void;
  /** Shows that records were left out here. */
  gap?(): void;
  /** What it keeps between records, beside the bytes in its outlet. */
  readonly state?: Mergeable;
}

export type ReportSetup = Pick<WriterSetup, "outlet" | "style" | "environment">;
