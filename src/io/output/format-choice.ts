// Chooses how a result is written, from the options, the command, the file's name and whether a terminal shows it.

import { extname } from "node:path";
import { UsageError } from "../../base/failure";
import type { Palette } from "../../base/palette";
import type { Gives } from "../../ops/command";
import { lastStage, type Plan, type Terminal } from "../../run/plan";
import { formatByName } from "../input/names";
import { COMPACT, type JsonStyle, type Layout, PRETTY } from "./json-style";
import type { Outlet } from "./outlet";

const FORMAT_BY_EXTENSION = new Map(
  Object.entries({
    ".json": "json",
    ".ndjson": "ndjson",
    ".jsonl": "ndjson",
    ".csv": "csv",
    ".tsv": "tsv",
    ".md": "md",
  }),
);

export interface OutputTarget {
  readonly outlet: Outlet;
  readonly gives: Gives;
  readonly palette: Palette;
  readonly terminal?: Terminal;
  readonly path?: string;
  /** The layout of an input that is being replaced. */
  readonly layout?: Layout;
}

/** One of the names of -o, "lines" for -r, -0 and --template, or "auto" for records as they came. */
export function chooseFormat(plan: Plan, { gives, terminal, path = "" }: OutputTarget): string {
  const { formats, prefersTable } = lastStage(plan).command;
  const { format, terminator, pretty } = plan.output;
  const byExtension = FORMAT_BY_EXTENSION.get(extname(path).toLowerCase());
  if (formats && gives === "verdict") return format ?? formats.find((name) => name === byExtension) ?? formats[0];
  if (terminator !== undefined) return "lines";
  const forTerminal = terminal && prefersTable && !pretty ? "table" : undefined;
  // A report's format says nothing about a file that an earlier command writes.
  return (formats ? undefined : format) ?? byExtension ?? forTerminal ?? (gives === "groups" ? "json" : "auto");
}

export function chooseStyle({ input, output }: Plan, target: OutputTarget, format: string): JsonStyle {
  const { terminal, palette, path = "", layout = COMPACT } = target;
  if (output.pretty && formatByName(path) === "ndjson") {
    throw new UsageError(
      `--pretty would spread the records of ${path} over several lines`,
      "write a .json file, or leave out --pretty",
    );
  }
  const isOneLineEach = format === "ndjson" || format === "lines";
  const natural = isOneLineEach ? { ...COMPACT, newline: layout.newline } : terminal ? PRETTY : layout;
  const dropsTabs = input.names.some((name) => (input.format ?? formatByName(name)) === "jsonc");
  return { ...(output.pretty ? PRETTY : natural), palette, sortsKeys: output.sortsKeys, dropsTabs };
}
