// The two uses of bisection: each narrows a file to the range that must be read.

import type { TimeReader } from "../../query/logs/fields";
import type { TimeRange } from "../../query/syntax/tree";
import { compareInstants, type Instant } from "../../query/time/instant";
import type { Search } from "../../results/result";
import { bisect } from "./bisect";
import type { SeekableFile } from "./seekable-file";

export type Narrowing = (file: SeekableFile) => { start: number; end: number | undefined };

export function narrowToSearch(search: Search): Narrowing {
  return (file) => {
    const start = bisect(file, (record) => search.canSkipTo(record))?.lastBefore ?? 0;
    search.skipped(file.countLinesBefore(start));
    return { start, end: undefined };
  };
}

export function narrowToTimes(range: TimeRange, times: TimeReader): Narrowing {
  return (file) => {
    const around = (moment: Instant | undefined) =>
      moment &&
      bisect(file, (record) => {
        const time = times.timeOf(record);
        return time && compareInstants(time, moment) < 0;
      });
    const start = around(range.since)?.afterLastBefore ?? 0;
    const end = around(range.until)?.firstAfter;
    return { start, end: end === undefined ? undefined : Math.max(start, end) };
  };
}
