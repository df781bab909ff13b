import { Flow } from "../../base/flow";
import { readAt } from "../../io/descriptors";
import type { FileRange } from "../../io/input/division";
import type { Feed } from "../../io/input/feed";
import { bytes } from "../../kernel/heap";
import type { Cut } from "../../scan/cuts";
import { CutFinder } from "../../scan/cuts";
import type { Crew } from "./crew";
import type { Task } from "./schedule";
import { Schedule } from "./schedule";
import { mergeSpan, spanOf } from "./spans";

/** Each thread reads its own spans of the file. */
export async function readDividedFile(crew: Crew, feed: Feed, { fd, size, end }: FileRange): Promise<Flow> {
  const last = Math.min(size, end);
  const usual = crew.tuning.segmentSize;
  crew.prepareFor(last - feed.offset);
  if (crew.workers === 0 || last - feed.offset < 2 * usual) return feed.readTo(fd, end);

  const cuts = new CutFinder((target, offset, length) => {
    target.reserve(length);
    target.end += readAt(fd, bytes, target.end, Math.min(length, last - offset), offset);
  });
  let planned = feed.offset;
  let start: Cut | undefined;

  const nextTask = (): Task | undefined => {
    const between = feed.framer.likelyCheckpoint?.between;
    // Only reading on can show what the records look like.
    if (last - planned <= usual || (!between && planned > feed.offset)) return undefined;
    // Spans shrink towards the end, so that the threads finish together.
    const wanted = Math.max(Math.min(crew.segmentSize, (last - planned) / schedule.capacity), usual / 4);
    const target = planned + Math.ceil(wanted);
    const cut = between && cuts.find(between, target, usual);
    const span = spanOf(feed, start, cut);
    const [length, needed] = [(cut?.offset ?? target) - planned, cut?.needed ?? target];
    planned += length;
    start = cut;
    return {
      size: length,
      segment: span && { kind: "file", span, fd },
      read: (pause) => feed.readTo(fd, needed, pause),
      merge(work) {
        const flow = span && mergeSpan(crew, feed, span, work);
        if (flow !== undefined) crew.heartbeat.bytesRead += length;
        return flow;
      },
    };
  };
  const schedule: Schedule = new Schedule(crew, nextTask);
  try {
    return (await schedule.finishAll()) === Flow.Enough ? Flow.Enough : await feed.readTo(fd, end);
  } finally {
    cuts.release();
  }
}
