// What is to be read, as plain data.

import type { LogOptions } from "../../../query/logs/filter";
import { directoryExtensions, inputFormatOf, isConverted, readingOf } from "../../formats";
import type { CellOptions } from "../converting/conversion";
import { isJsonFile } from "../converting/really-json";
import type { FetchOptions } from "../http/url";
import type { BadLinePolicy } from "./bad-lines";
import { filesOf } from "./file-sets";
import { extensionOf, STDIN } from "./names";

export interface Source {
  /** A file, a URL, or `-` for stdin. */
  readonly name: string;
  /** A name from the table of formats. Undefined for any sequence of JSON values. */
  readonly format: string | undefined;
  /** Only its name says that it is CSV or YAML, so its text has the last word. */
  readonly mayBeJson?: boolean;
  /** Its position in its input, from 1. */
  readonly number: number;
}

/** Sources that are read one after the other as one stream of records. */
export interface InputSpec extends LogOptions, FetchOptions {
  readonly sources: readonly Source[];
  /** What the sources were made from, if they are to be listed again for each attempt of --wait. */
  readonly named?: { readonly names: readonly string[]; readonly format: string | undefined };
  readonly at: string | undefined;
  /** For the names in `at`. */
  readonly ignoreCase: boolean;
  /** The value of --tz. */
  readonly zone: string | undefined;
  readonly encoding: string | undefined;
  readonly cells?: CellOptions;
  readonly badLines: BadLinePolicy;
  readonly lenient: boolean;
  readonly strict: boolean;
  readonly allowsEmpty: boolean;
  /** A source that cannot be read ends the run. Otherwise it is reported, and the others are still read. */
  readonly needsEverySource: boolean;
  readonly follow: boolean;
  readonly assumeSorted: boolean;
  readonly keepsText?: boolean;
  /** How many lines at the end of each source are read, if not all. */
  readonly last?: number;
  readonly interleaves?: boolean;
  /** It is read for an edit, which keeps what JSON cannot hold. */
  readonly isEdited?: boolean;
  /** Each source is exactly one document. */
  readonly isWhole?: boolean;
  /** An `at` that no record has is an empty collection. */
  readonly allowsMissing?: boolean;
  /** It is read for `check`, which tells of each source that is no whole document, or gives no record. */
  readonly isChecked?: boolean;
}

/** Directories and globs give their files. Stdin has nothing left when it is named again. */
export function sourcesNamed(names: readonly string[], format: string | undefined): Source[] {
  const extensions = directoryExtensions(format);
  const firstStdin = names.indexOf(STDIN);
  return names
    .filter((name, position) => name !== STDIN || position === firstStdin)
    .flatMap((name) => filesOf(name, extensions))
    .map((name, position) =>
      format ? { name, format, number: position + 1 } : guessed(name, inputFormatOf(name), position + 1),
    );
}

/** With the files that its directories and globs hold now. */
export function listedAgain(spec: InputSpec): InputSpec {
  return spec.named ? { ...spec, sources: sourcesNamed(spec.named.names, spec.named.format) } : spec;
}

function guessed(name: string, format: string | undefined, number: number): Source {
  if (!isConverted(format) || readingOf(format).isLog) return { name, format, number };
  return isJsonFile(name) ? { name, format: undefined, number } : { name, format, number, mayBeJson: true };
}

/** A name that does not tell its format, such as that of a pipe, is read like a main input of CSV or YAML. */
function secondSources(main: InputSpec, name: string): Source[] {
  const format = main.sources.at(0)?.format;
  const saysJson = (source: Source) => directoryExtensions(undefined).includes(extensionOf(source.name));
  return sourcesNamed([name], undefined).map((source) =>
    isConverted(format) && !source.format && !saysJson(source) ? guessed(source.name, format, source.number) : source,
  );
}

/** Another input that a command needs. It takes few of the main input's options, and any fault in it ends the run. */
export function secondInput(main: InputSpec, name: string, at: string | undefined): InputSpec {
  const { strict, allowsEmpty, retries, retryDelay, zone, cells } = main;
  return {
    ...{ sources: secondSources(main, name), at, ignoreCase: false, encoding: undefined },
    ...{ badLines: "stop", lenient: false, strict, allowsEmpty, needsEverySource: true },
    ...{
      follow: false,
      assumeSorted: false,
      since: undefined,
      until: undefined,
      time: undefined,
      level: undefined,
      levelFrom: undefined,
    },
    ...{ headers: [], retries, retryDelay, zone, cells: { ...cells, names: undefined } },
  };
}

export function readsStdin({ sources }: InputSpec): boolean {
  return sources.some(({ name }) => name === STDIN);
}
