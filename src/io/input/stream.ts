import { Flow } from "../../base/flow";
import type { Intake } from "./feed";
import type { Heartbeat } from "./heartbeat";
import type { Pieces } from "./pieces";

/** A stream that is silent for this many milliseconds has paused, and what was put off is done. */
const PAUSE = 10;
/** The silence must be longer the more there is to do, so that catching up takes a small share of the time. */
const BYTES_PER_MILLISECOND = 100_000;

/** Gives a stream's pieces to an intake, and lets it catch up whenever the stream pauses or ends. */
export async function pour(pieces: Pieces, intake: Intake, heartbeat: Heartbeat): Promise<Flow> {
  try {
    for (let next = pieces.next(); ; ) {
      heartbeat.flush();
      const patience = intake.backlog === 0 ? undefined : PAUSE + intake.backlog / BYTES_PER_MILLISECOND;
      let result: IteratorResult<Buffer> | undefined;
      try {
        result = await heartbeat.waitFor(next, patience);
      } catch (error) {
        // What arrived before the fault counts, as it would have had it come more slowly.
        if ((await intake.catchUp()) === Flow.Enough) return Flow.Enough;
        throw error;
      }
      if (result?.done) return await intake.catchUp();
      if ((await (result ? intake.add(result.value) : intake.catchUp())) === Flow.Enough) return Flow.Enough;
      if (!result) continue;
      if (heartbeat.isDue) await heartbeat.tick();
      next = pieces.next();
    }
  } finally {
    // Not awaited: a read that is still under way may never end.
    pieces.return?.().catch(() => {});
  }
}
