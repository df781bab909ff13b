import type { Flow } from "../../base/flow";
import { KIB, MIB } from "../../base/units";
import { UNDIVIDED } from "../../io/input/division";
import { statsOf } from "../../io/input/local";
import { STDIN, withoutCompression } from "../../io/input/names";
import type { Source } from "../../io/input/source";
import type { Crew } from "./crew";
import type { Task } from "./schedule";
import { Schedule } from "./schedule";

/** Opening and closing a file takes as long as scanning this much. */
const COST_OF_A_FILE = 32 * KIB;
const COST_OF_A_COMPRESSED_BYTE = 16;
/** A larger file is better divided itself. A compressed one cannot be, so it may be larger. */
const LARGEST_PLAIN = 4 * MIB;
const LARGEST_COMPRESSED = 64 * MIB;

/** The work of reading a source, in bytes of plain JSON. Undefined if it is not for a lane to read whole. */
export function weightOf({ name }: Source): number | undefined {
  // A pipe gives its bytes only once, so a lane that gave up would have lost them.
  const stats = name === STDIN ? undefined : statsOf(name);
  if (!stats?.isFile()) return undefined;
  const isCompressed = withoutCompression(name) !== name;
  if (stats.size > (isCompressed ? LARGEST_COMPRESSED : LARGEST_PLAIN)) return undefined;
  return COST_OF_A_FILE + stats.size * (isCompressed ? COST_OF_A_COMPRESSED_BYTE : 1);
}

/** Lanes take small files whole, in batches. The first file of a batch stands for the size of the others. */
export function readDividedSources(
  crew: Crew,
  sources: readonly Source[],
  read: (source: Source) => Promise<Flow>,
): Promise<Flow> {
  let planned = 0;
  const nextTask = (): Task | undefined => {
    if (planned === sources.length) return undefined;
    const weight = weightOf(sources[planned]);
    const remaining = (weight ?? 0) * (sources.length - planned);
    crew.prepareFor(remaining);
    const count = weight ? Math.ceil(Math.min(crew.segmentSize, remaining / schedule.capacity) / weight) : 1;
    const batch = sources.slice(planned, planned + count);
    const isFirst = planned === 0;
    planned += batch.length;
    return {
      size: (weight ?? 0) * batch.length,
      segment: weight === undefined || isFirst ? undefined : { kind: "sources", sources: batch },
      merge: (work) => crew.merge(work, 0),
      read: (pause) =>
        UNDIVIDED.readSources(batch, (source) => {
          pause();
          return read(source);
        }),
    };
  };
  const schedule: Schedule = new Schedule(crew, nextTask);
  return schedule.finishAll();
}
