import type { Division } from "../../io/input/division";
import type { Crew } from "./crew";
import { readDividedFile } from "./divided-file";
import { readDividedSources } from "./divided-sources";
import { DividedStream } from "./divided-stream";

export function divisionFor(crew: Crew): Division {
  return {
    readFile: (feed, range) => readDividedFile(crew, feed, range),
    intakeFor: (feed) => new DividedStream(crew, feed),
    readSources: (sources, read) => (sources.length === 1 ? read(sources[0]) : readDividedSources(crew, sources, read)),
  };
}
