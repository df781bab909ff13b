// What a format's writer is given, and what it does.

import type { Reporter } from "../../base/failure";
import type { Flow } from "../../base/flow";
import type { JsonRecord } from "../../json/record";
import type { Mergeable } from "../../merging/mergeable";
import type { Scope } from "../../query/scope";
import type { Gives } from "../../results/gives";
import type { Columns } from "../../results/result";
import type { MemoryBudget } from "../spill/budget";
import type { JsonStyle, Spacing } from "./json/style";
import type { Outlet } from "./outlet";
import type { SinkSpec } from "./sink";

/** All that has been decided about how one output is written. It is plain data, so that lanes can write alike. */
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
  readonly isInLane: boolean;
  readonly environment: Readonly<Record<string, string | undefined>>;
  /** Set once the commands have started. */
  columns?: Columns;
  /** On a terminal, the sum of all the counts, of which the rows may be only some. */
  total?: number;
}

export interface RecordWriter {
  write(record: JsonRecord): Flow;
  /** Not called after an error, so that the output does not look whole. Afterwards it can write a result again. */
  end?(): void;
  heading?(text: string): void;
  /** What it keeps between records, beside the bytes in its outlet. */
  readonly state?: Mergeable;
}

export type ReportSetup = Pick<WriterSetup, "outlet" | "style" | "environment">;
