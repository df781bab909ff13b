// What is to be read, as plain data.

import type { LogOptions } from "../../query/logs/filter";
import { directoryExtensions, inputFormatOf } from "../formats";
import type { BadLinePolicy } from "./bad-lines";
import { filesOf } from "./file-sets";
import { STDIN } from "./names";
import type { FetchOptions } from "./url";

export interface Source {
  /** A file, a URL, or `-` for stdin. */
  readonly name: string;
  /** A name from the table of formats. Undefined for any sequence of JSON values. */
  readonly format: string | undefined;
  /** Its position in its input, from 1. */
  readonly number: number;
}

/** Sources that are read one after the other as one stream of records. */
export interface InputSpec extends LogOptions, FetchOptions {
  readonly sources: readonly Source[];
  readonly at: string | undefined;
  /** For the names in `at`. */
  readonly ignoreCase: boolean;
  /** The value of --tz. */
  readonly zone: string | undefined;
  readonly encoding: string | undefined;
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
  /** Each source is exactly one document. */
  readonly isWhole?: boolean;
  /** An `at` that no record has is an empty collection. */
  readonly allowsMissing?: boolean;
  /** It is read for `check`, which tells of each source that is no whole document, or gives no record. */
  readonly isChecked?: boolean;
}

/** Directories and globs give their files. Stdin has nothing left when it is named again. */
export function sourcesNamed(names: readonly string[], format: string | undefined): Source[] {
  const extensions = directoryExtensions();
  const firstStdin = names.indexOf(STDIN);
  return names
    .filter((name, position) => name !== STDIN || position === firstStdin)
    .flatMap((name) => filesOf(name, extensions))
    .map((name, position) => ({ name, format: format ?? inputFormatOf(name), number: position + 1 }));
}

/** Another input that a command needs. It takes none of the main input's options, and any fault in it ends the run. */
export function secondInput(main: InputSpec, name: string, at: string | undefined): InputSpec {
  const { strict, allowsEmpty, retries, retryDelay, zone } = main;
  return {
    ...{ sources: sourcesNamed([name], undefined), at, ignoreCase: false, encoding: undefined },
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
    ...{ headers: [], retries, retryDelay, zone },
  };
}

export function readsStdin({ sources }: InputSpec): boolean {
  return sources.some(({ name }) => name === STDIN);
}
