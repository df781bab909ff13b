import type { Finding, Misfits } from "./findings/finding";
import type { Watch } from "./findings/watch";
import type { Path } from "./paths/path";
import type { PathSyntax } from "./syntax/path";

/** Compiles the paths of one command, and collects what they notice about its records. */
export interface Scope {
  readonly ignoreCase: boolean;
  /** The position of the current record among the command's records. Whatever reads it must call `requireOrder`. */
  position: number;
  /** A path that some record should have, unless it has a literal name. */
  path(text: string): Path;
  /** A path that may well be in no record. */
  optionalPath(path: string | PathSyntax): Path;
  /** Asks for a warning if no record has the path. */
  expect(path: Path): void;
  watch(watch: Watch): void;
  /** For a watch on the records that the conditions choose. It is heard also if reading stopped early. */
  watchChosen(watch: Watch): void;
  /** Counts values that could not be used. If there were any, `describe` gives the message. */
  misfits(describe: (count: number, example: string) => Finding): Misfits;
  /** Keeps the command on the main thread, where it sees every record in order. */
  requireOrder(): void;
}
