import { Flow } from "../../base/flow";
import type { Feed, Intake } from "./feed";
import type { Source } from "./source";

/** The part of an open file that is still to be read. */
export interface FileRange {
  readonly fd: number;
  readonly size: number;
  /** Infinity to read to the end, even if the file has grown. */
  readonly end: number;
}

/** How reading is divided among threads. Whichever is used, the framers and the commands end up in the same state. */
export interface Division {
  readFile(feed: Feed, range: FileRange): Promise<Flow>;
  intakeFor(feed: Feed): Intake;
  readSources(sources: readonly Source[], read: (source: Source) => Promise<Flow>): Promise<Flow>;
}

export const UNDIVIDED: Division = {
  readFile: (feed, { fd, end }) => feed.readTo(fd, end),
  intakeFor: (feed) => feed,
  async readSources(sources, read) {
    for (const source of sources) if ((await read(source)) === Flow.Enough) return Flow.Enough;
    return Flow.More;
  },
};
