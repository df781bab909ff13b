import type { ConditionSpec } from "../../query/conditions/lowering";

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
