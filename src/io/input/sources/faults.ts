import type { Message } from "../../../base/failure";
import { withCommas } from "../../../base/wording";
import { Tally } from "../../../merging/tally";
import type { Finding } from "../../../query/findings/finding";
import type { InvalidSource } from "../../../results/result";
import { labelOf } from "./names";
import type { Source } from "./source";

const NAMED = 10;

/** The sources of a check that gave it nothing to test, which the others must not hide. */
export class SourceFaults {
  readonly invalid: InvalidSource[] = [];
  readonly empty = new Tally(NAMED);
  private readonly emptyLabels: string[] = [];

  addInvalid({ name }: Source, fault: Message): void {
    this.invalid.push({ origin: { name, label: labelOf(name) }, fault });
  }

  addEmpty({ name }: Source): void {
    if (this.empty.add()) this.emptyLabels.push(labelOf(name));
  }

  findings(): Finding[] {
    const { empty, emptyLabels } = this;
    if (empty.count === 0) return [];
    const more = empty.count > NAMED ? ` and ${withCommas(empty.count - NAMED)} more` : "";
    const hint = "with --whole, each file is one record, and an empty file fails";
    return [{ text: `no record came from ${emptyLabels.join(", ")}${more}`, hint, isNote: true }];
  }
}
