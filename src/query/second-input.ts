// What a command or a condition needs of an input other than the one that its records come from.

import { dirname, isAbsolute, join } from "node:path";
import type { JsonRecord } from "../json/record";
import type { Shareable } from "../merging/shareable";

export interface SecondInput {
  /** A file, a URL, or `-` for stdin. */
  readonly name: string;
  readonly at?: string;
  /** It is another version of the main input, so the options that choose the main input's records apply to it. */
  readonly isCounterpart?: boolean;
  /** Where a rules file names it. */
  readonly place?: string;
}

/** What is known of a second input once it has been read. */
export interface Provenance {
  /** Its name as messages show it. */
  readonly label: string;
  readonly records: number;
  readonly isLoneRecord: boolean;
  /** Its records are the elements of an array. */
  readonly givesElements: boolean;
}

/** What is built from a second input. It is filled before the main input is read. */
export interface Digest {
  add(record: JsonRecord): void;
  /** No record has given it anything. A path that none had is then an error, and not a warning. */
  readonly isEmpty: boolean;
  finish?(provenance: Provenance): void;
  /** Absent if only the main thread needs it. */
  readonly shared?: Shareable;
}

/** Where a rule stands in a rules file. */
export interface RuleSource {
  readonly file: string;
  readonly place: string;
}

/** A name in a rules file is relative to that file. */
export function locate(name: string, source: Pick<RuleSource, "file"> | undefined): string {
  return !source || isAbsolute(name) || /^https?:/i.test(name) ? name : join(dirname(source.file), name);
}
