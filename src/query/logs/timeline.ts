// The times by which --interleave orders the records of several logs.

import { counted } from "../../base/wording";
import type { JsonRecord } from "../../json/record";
import { Trait } from "../../kernel/layout";
import type { Occurrences } from "../findings/finding";
import type { Scope } from "../scope";
import { compareInstants, type Instant } from "../time/instant";
import { TimeReader } from "./fields";

const BEFORE_ALL: Instant = { seconds: -Number.MAX_VALUE, nanos: 0 };

export class Timeline {
  private readonly reader: TimeReader;
  /** The last time in each log, by its number. */
  private readonly latest: Instant[] = [];
  private readonly timeless: Occurrences;
  private readonly backwards: Occurrences;

  constructor(path: string | undefined, scope: Scope) {
    this.reader = new TimeReader(path, scope);
    this.timeless = scope.occurrences((count, example) => ({
      text: `--interleave found no readable time in ${counted(count, "record")}; the first has ${example}`,
      hint: "each stayed behind the record before it; name the field with --time PATH",
    }));
    this.backwards = scope.occurrences((count, example) => ({
      text: `the time goes back at ${counted(count, "record")}, first to ${example}, so the result is not all in order`,
      hint: "--interleave keeps the order within each log; sortBy orders everything",
      isNote: true,
    }));
  }

  /** A record that has no time takes that of the record before it. */
  placeOf(record: JsonRecord): Instant {
    const before = this.latest[record.origin.number] ?? BEFORE_ALL;
    if (record.traits & Trait.Text) return before;
    const time = this.reader.timeOf(record);
    if (!time) this.timeless.add(record, this.reader.sourceIn(record));
    else if (compareInstants(time, before) < 0) this.backwards.add(record, this.reader.sourceIn(record));
    this.latest[record.origin.number] = time ?? before;
    return time ?? before;
  }
}
