import { FirstTime } from "../../merging/tally";
import type { Finding } from "../findings/finding";
import { otherZoneUsing } from "./abbreviations";
import { Zone } from "./zone";

/** Without --tz, notices a time whose abbreviation has several meanings. */
export class AmbiguityNotice {
  readonly tally = new FirstTime();
  private first: Finding | undefined;

  /** UTC, which tells this notice what it reads. */
  readonly zone = new Zone(undefined, (abbreviation, time) => {
    if (!this.tally.add()) return;
    this.first = {
      text: `${abbreviation} in "${time}" was read as it is in North America, but other zones use it too`,
      hint: `say which zone is meant, as in --tz ${otherZoneUsing(abbreviation)}`,
      isNote: true,
    };
  });

  get finding(): Finding | undefined {
    return this.tally.count > 0 ? this.first : undefined;
  }
}
