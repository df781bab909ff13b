// Runs the chain for an edit. Setting a chain up takes longer than a small file does, so small files share one.

import { Failure } from "../../base/failure";
import { KIB } from "../../base/units";
import { Journals } from "../../io/editing/journals";
import type { Original } from "../../io/editing/original";
import type { Source } from "../../io/input/source";
import { inArena } from "../../kernel/heap";
import { Attempt, type Editing, type Limits } from "../attempt";
import type { Host } from "../host";
import { type Plan, Status } from "../plan";

/** Their journals are all in memory at once. */
const MOST_FILES_IN_BATCH = 256;
const MOST_BYTES_IN_BATCH = 512 * KIB;

export interface File {
  readonly source: Source;
  readonly original: Original;
}

export interface Setting {
  readonly plan: Plan;
  readonly host: Host;
  readonly limits: Limits;
}

export interface Outcome {
  readonly status: Status;
  /** How many records were dropped as a side effect. */
  readonly sideEffects: number;
}

export function pass({ plan, host, limits }: Setting, files: readonly File[], editing: Editing): Promise<Outcome> {
  const own: Plan = {
    ...plan,
    input: { ...plan.input, sources: files.map(({ source }) => source) },
    output: { ...plan.output, path: undefined },
    // A journal must see every record, in order.
    threads: 1,
  };
  return inArena(async () => {
    const attempt = new Attempt(own, host, limits, editing);
    return { status: await attempt.run(), sideEffects: attempt.sideEffects };
  });
}

export function batchesOf(files: readonly File[]): File[][] {
  const batches: File[][] = [];
  let bytes = Infinity;
  for (const file of files) {
    bytes += file.original.stats.size;
    if (bytes > MOST_BYTES_IN_BATCH || batches[batches.length - 1].length === MOST_FILES_IN_BATCH) {
      batches.push([]);
      bytes = file.original.stats.size;
    }
    batches[batches.length - 1].push(file);
  }
  return batches;
}

/**
 * The journals of one pass over several files, if that must have done what a pass over each would. It has not if the
 * chain remembers records, has side effects or has anything to say, for that could depend on the other files.
 */
export async function sharedPass(
  { plan, host, limits }: Setting,
  files: readonly File[],
): Promise<Journals | undefined> {
  if (files.length === 1 || plan.stages.some(({ gives }) => gives !== "records")) return undefined;
  const journal = new Journals();
  const report = (): never => {
    throw new Failure("the files must be read one by one");
  };
  try {
    const setting = { plan: { ...plan, showsNotes: true }, host: { ...host, report }, limits };
    const { status, sideEffects } = await pass(setting, files, { journal, isShared: true });
    if (status === Status.Success && sideEffects === 0) return journal;
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
  }
  journal.close();
  return undefined;
}
