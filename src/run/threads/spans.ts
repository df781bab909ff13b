import { Flow } from "../../base/flow";
import type { Feed } from "../../io/input/feed";
import type { Cut } from "../../scan/cuts";
import type { Crew } from "./crew";
import type { Span, Work } from "./protocol";

/** Undefined if no lane can begin at `start`. */
export function spanOf(
  { source, origin, framer }: Feed,
  start: Cut | undefined,
  end: Cut | undefined,
): Span | undefined {
  const checkpoint = framer.likelyCheckpoint;
  return start && end && checkpoint && { source, origin, start: { offset: start.offset, checkpoint }, end };
}

/** A lane has guessed the state in which its span begins. Its work counts only if the main framer is in that state. */
export function mergeSpan(crew: Crew, feed: Feed, { start }: Span, work: Work): Flow | undefined {
  if (feed.catchUp() === Flow.Enough) return Flow.Enough;
  const { framer, origin } = feed;
  const actual = framer.checkpointAt(start.offset);
  const { between, followsLoneRecord } = start.checkpoint;
  if (!work.passage || actual?.between !== between || actual.followsLoneRecord !== followsLoneRecord) return undefined;
  const flow = crew.merge(work, origin.placesAreOffsets ? 0 : framer.window.line - 1);
  if (flow !== undefined) framer.passOver(work.passage);
  return flow;
}
